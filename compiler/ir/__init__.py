"""The circuit of gates, which is the intermediate representation."""

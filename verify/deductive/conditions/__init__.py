"""From a statement to its verification conditions, by the rules of Hoare logic."""

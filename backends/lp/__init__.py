"""LP relaxations, solved exactly, with separation of lazy rows."""

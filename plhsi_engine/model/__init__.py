"""From a table or arrays to the design of a regression."""

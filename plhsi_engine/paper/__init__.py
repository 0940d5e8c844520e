"""The paper's experiments, and which of its claims hold."""

"""A response that runs in time: its seasons, its level and its steps."""

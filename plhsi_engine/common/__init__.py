"""Words, checks and limits that all packages share."""

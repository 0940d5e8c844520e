"""The Cleaned model page."""

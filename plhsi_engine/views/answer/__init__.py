"""The Analyze page: who is flagged, and who is confirmed."""

"""What is taken away: the report, exports, the snippet and a terminal's text."""

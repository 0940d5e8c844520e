"""A study as words, tables and figures, page by page."""

"""Parts of the pages that analyse a table."""

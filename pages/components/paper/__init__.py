"""Components of the Paper page."""

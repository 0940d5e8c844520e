"""Selective inference for outliers flagged by a robust regression."""

"""Tails of truncated distributions, in log space."""

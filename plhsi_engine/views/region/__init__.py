"""The Truncation region page: one test's line, region and density."""

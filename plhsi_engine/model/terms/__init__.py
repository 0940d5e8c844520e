"""The terms that are built on predictors. Each file holds one kind."""

"""Simulations as words, tables and figures. Workers never load this."""

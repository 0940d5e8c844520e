"""Streamlit code that the pages share. It computes no statistics."""

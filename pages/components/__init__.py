"""Streamlit code that the pages share. It computes no statistics."""

# Each visitor runs in a thread, and two threads that enter one package by different modules can
# see it half imported. Every page imports this package first, so the others wait here meanwhile.
import plhsi_engine.lesson
import plhsi_engine.public
import plhsi_engine.simulation
import plhsi_engine.study  # noqa: F401

from . import sidebar  # noqa: F401

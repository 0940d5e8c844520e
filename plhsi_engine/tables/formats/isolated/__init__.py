"""The parsers that run in a child process.

A damaged file can make a compiled library abort or fill the memory, which no `except` catches.
These modules import nothing from the rest of the engine, in order to start fast. Each has a
`parse` that yields messages, which go to the parent as lines of JSON.
"""

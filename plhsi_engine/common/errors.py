"""The errors that the engine raises on purpose."""


class InputError(ValueError):
    """Input that cannot be analysed. The message names the value, the cause and the remedy."""

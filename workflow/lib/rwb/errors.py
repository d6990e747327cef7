"""The exception for bad input, which is reported in one line and without a traceback."""


class InputError(ValueError):
    """The caller's data, files or options are at fault, and the message says how."""

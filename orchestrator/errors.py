"""The two ways in which a command fails."""


class InputError(Exception):
    """The input is at fault. Each line of the message names a file, a key and a cause."""


class RunError(Exception):
    """The run started and could not finish."""

"""The two ways in which work stops short without a fault in the program."""


class InputError(ValueError):
    """A mistake in a file or a setting. The message names the file, the cause and the remedy."""


class Cancelled(Exception):
    """The user stopped the work."""

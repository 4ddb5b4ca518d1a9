"""The one error, and the one warning, that users are meant to see."""


class InputError(ValueError):
    """Bad input or options. The message names the place, what was found and what to do."""


class InputWarning(UserWarning):
    """The work goes on, but on an assumption or a fallback that the user should know of."""

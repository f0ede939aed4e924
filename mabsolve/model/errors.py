"""What is raised when a problem cannot be taken."""


class InputError(ValueError):
    """A file or a model is wrong. The message is one line, "place: cause"."""


class UnsupportedError(InputError):
    """A file or a model may be right, but it uses a feature or passes a limit that is not supported."""

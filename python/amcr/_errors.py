"""What a call raises, and what it warns with."""


class InputError(ValueError):
    """The data or the settings are wrong. Nothing was changed."""

    __module__ = "amcr"


class JobError(RuntimeError):
    """The job could not be finished. With `out`, the same call goes on from where it was."""

    __module__ = "amcr"


class AmcrWarning(UserWarning):
    """Something was left out, filled in or guessed."""

    __module__ = "amcr"


class CheckWarning(AmcrWarning):
    """The data break the model in a way that makes false findings."""

    __module__ = "amcr"

    code: str
    """The check's name, such as `related_samples`."""
    samples: list[str]
    variables: list[str]

"""Errors that are shown to the user as one line, without a traceback."""

import errno

# Of a network, a share, or a file that another program holds for a moment.
_PASSING = (
    "EIO",
    "EAGAIN",
    "EBUSY",
    "ESTALE",
    "ENETDOWN",
    "ENETUNREACH",
    "EHOSTDOWN",
    "EHOSTUNREACH",
)
# Windows: a sharing or lock violation, and a network name that is lost.
_PASSING_ON_WINDOWS = (32, 33, 53, 59, 64)


class PumpbookError(Exception):
    """The data was refused or the job cannot be done. Exit status 1."""


class NotFoundError(PumpbookError):
    """No such catalog, model, release or curve. Exit status 1."""


class InputError(PumpbookError, ValueError):
    """The call itself is wrong. Exit status 2. `field` names the argument, where one is to blame."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


def is_passing_fault(error: object) -> bool:
    """Whether waiting may mend it. Bad data, a full disk and a missing permission are not such."""
    return isinstance(error, OSError) and (
        isinstance(error, ConnectionError | TimeoutError)
        or error.errno in {getattr(errno, name) for name in _PASSING if hasattr(errno, name)}
        or getattr(error, "winerror", None) in _PASSING_ON_WINDOWS
    )

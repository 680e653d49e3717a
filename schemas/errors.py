"""Errors that are shown to the user as one line, without a traceback."""


class PumpbookError(Exception):
    """The data was refused or the job cannot be done. Exit status 1."""


class NotFoundError(PumpbookError):
    """No such catalog, model, release or curve. Exit status 1."""


class InputError(PumpbookError, ValueError):
    """The call itself is wrong. Exit status 2. `field` names the argument, where one is to blame."""

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field

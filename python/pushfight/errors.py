"""The exceptions of pushfight. A file that cannot be opened or written raises Python's own `OSError`."""


class Error(Exception):
    """The base of the exceptions below."""

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(Error, ValueError):
    """A text, file or argument that cannot be used. `line` and `column` count from 1, or are None for no place."""

    def __init__(self, message: str, line: int | None = None, column: int | None = None) -> None:
        super().__init__(message, line, column)
        self.line = line
        self.column = column


class Rejected(Error, RuntimeError):
    """A result failed its check and is withheld, such as a wrong value in a table."""


class Unfinished(Error, RuntimeError):
    """Work with no partial result to give was cut short. `reason` says why, such as "timeout" or "memory"."""

    def __init__(self, message: str, reason: str | None = None) -> None:
        super().__init__(message, reason)
        self.reason = reason

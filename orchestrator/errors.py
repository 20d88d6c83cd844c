"""The two ways in which a command fails."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class CommandError(Exception):
    """A failure that is told to the user without a traceback.

    `warnings` are those given before the failure, and often hold its cause.
    """

    warnings: Sequence[str] = ()

    @property
    def message(self) -> str:
        """Without the warnings."""
        return super().__str__()


class InputError(CommandError):
    """The input is at fault. Each line of the message names a file, a key and a cause."""


class RunError(CommandError):
    """The run started and could not finish."""

    def __str__(self) -> str:
        return "\n".join([self.message, *(f"warning: {warning}" for warning in self.warnings)])


@contextmanager
def with_warnings(warnings: Sequence[str]) -> Iterator[None]:
    """A failure inside takes these along."""
    try:
        yield
    except CommandError as error:
        error.warnings = list(dict.fromkeys([*warnings, *error.warnings]))
        raise

"""Failures that a model can explain to its user."""


class ModelError(Exception):
    """The model cannot go on, for the reason given."""


class DesignError(ModelError):
    """No structure meets the design. `field` is the dotted path of the datum to change."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(f"{field} {cause}".strip())
        self.field = field
        self.cause = cause

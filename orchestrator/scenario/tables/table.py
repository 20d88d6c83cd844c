"""A table that has been read, with the place of each row for messages."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...master.system import Floats
from ..notices import warn
from .header import Heading

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """The declared columns that a file has, by their keys and in their units.

    A column of lists also has its `texts`. `others` are the headings that were passed over.
    """

    path: Path
    header_line: int
    lines: NDArray[np.int32]
    headings: dict[str, Heading]
    others: list[Heading]
    numbers: dict[str, Floats] = field(default_factory=dict)
    texts: dict[str, list[str]] = field(default_factory=dict)
    lists: dict[str, list[list[float]]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def __iter__(self) -> Iterator[str]:
        return iter(self.headings)

    def __getitem__(self, key: str) -> Floats:
        return self.numbers[key]

    def place(self, row: int | None = None) -> str:
        """Such as masts.csv:14, or the header's place."""
        return f"{self.path}:{self.header_line if row is None else self.lines[row]}"

    def refuse(self, wrong: Mask, cause: str) -> None:
        """One error for all the rows that are `wrong`, each of which has `cause`."""
        if wrong.any():
            raise InputError(f"{self.place(int(wrong.argmax()))} has {cause}{also(wrong.sum())}")

    def doubt(self, doubtful: Mask, cause: str) -> None:
        """Likewise, one warning."""
        if doubtful.any():
            self.warn(f"has {cause}{also(doubtful.sum())}", int(doubtful.argmax()))

    def warn(self, text: str, row: int | None = None) -> None:
        warn(f"{self.path.name}:{self.header_line if row is None else self.lines[row]} {text}")

    def rows(self, chosen: slice | Mask) -> Self:
        """With those rows alone."""
        picked = np.arange(len(self))[chosen].tolist() if self.texts else []
        return replace(
            self,
            lines=self.lines[chosen],
            numbers={key: values[chosen] for key, values in self.numbers.items()},
            texts={key: [cells[i] for i in picked] for key, cells in self.texts.items()},
            lists={key: [cells[i] for i in picked] for key, cells in self.lists.items()},
        )

    def changed(self, key: str, values: Floats) -> Self:
        return replace(self, numbers=self.numbers | {key: values})


def also(count: int | np.integer) -> str:
    """Ends a message about the first of so many rows."""
    return f" (likewise in {count - 1} more row{'s' * int(count > 2)})" if count > 1 else ""

"""A mast schedule as wire runs along a line of masts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from ...errors import InputError
from ..origin import listed
from ..tables.names import KINDS
from .flaws import Flaw
from .rows import Row, read_rows
from .stationing import Stationing

# In metres. Two wire runs share a mast if they meet it so near each other, or so near under one
# name, as on a pair of cantilevers.
_SAME_PLACE, _SAME_MAST = 0.05, 3.0
_SHORTEST_SPAN = 0.2
_LONGEST_ROUTE = 2e6


@dataclass(frozen=True)
class ScheduledRun:
    """The rows of one wire run by rising chainage, and the line's mast for each, from 0."""

    name: str
    equipment: str
    rows: tuple[Row, ...]
    masts: tuple[int, ...]
    insulators: tuple[Row, ...]

    @property
    def x(self) -> list[float]:
        return [row.x for row in self.rows]


@dataclass(frozen=True)
class Schedule:
    """Wire runs in the order in which they begin, and one row for each of the line's masts.

    `origin` is the first mast's distance by the `stationing`. Rows that cannot be used are left
    out, and named in the `flaws`, so that the rest can still be checked. `running` has the first
    and the last mast at which a wire is in running.
    """

    path: Path
    runs: tuple[ScheduledRun, ...]
    masts: tuple[Row, ...]
    stationing: Stationing
    origin: float
    flaws: tuple[Flaw, ...]
    running: tuple[int, int]

    def x(self, chainage: float) -> float:
        """The distance from the first mast. Raises ValueError at a jump of the chainage."""
        return round(self.stationing.distance(chainage) - self.origin, 6)

    def chainage(self, x: float) -> float:
        return self.stationing.chainage(x + self.origin)


def read_schedule(path: Path, stationing: Stationing) -> Schedule:
    flaws: list[Flaw] = []
    rows = _with_run_names(list(_usable(read_rows(path), stationing, flaws)))
    grouped: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row.x):
        grouped.setdefault(row.wire_run, []).append(row)
    supports = {name: _supports(own, flaws) for name, own in grouped.items()}
    supports = {name: own for name, own in supports.items() if own}
    if not supports:
        raise listed([f"{path}:{flaw.row} {flaw}" for flaw in flaws])
    origin = min(own[0].x for own in supports.values())

    def placed(own: list[Row]) -> tuple[Row, ...]:
        return tuple(replace(row, x=round(row.x - origin, 6)) for row in own)

    held = {name: placed(own) for name, own in supports.items()}
    masts, numbers = _line_of_masts([row for own in held.values() for row in own])
    if masts[-1].x > _LONGEST_ROUTE:
        raise InputError(
            f"{path}:{masts[-1].line} has a mast {masts[-1].x / 1e3:.0f} km from the one in row "
            f"{masts[0].line}: check their chainage and its unit"
        )
    runs = tuple(
        ScheduledRun(
            name,
            _equipment(grouped[name], flaws),
            own,
            tuple(numbers[row.line] for row in own),
            placed([row for row in grouped[name] if row.kind == "insulator"]),
        )
        for name, own in sorted(held.items(), key=lambda item: (item[1][0].x, item[1][-1].x))
    )
    return Schedule(path, runs, tuple(masts), stationing, origin, tuple(flaws), (0, len(masts) - 1))


def neighbours(runs: Sequence[ScheduledRun]) -> list[list[ScheduledRun]]:
    """For each wire run, the others that share some track with it."""
    found: list[list[ScheduledRun]] = [[] for _ in runs]
    for index, run in enumerate(runs):
        for later in range(index + 1, len(runs)):
            if runs[later].rows[0].x > run.rows[-1].x:
                break
            found[index].append(runs[later])
            found[later].append(run)
    return found


def _usable(rows: list[Row], stationing: Stationing, flaws: list[Flaw]) -> Iterator[Row]:
    kinds = list(dict.fromkeys(KINDS.values()))
    for row in rows:
        if row.kind not in kinds:
            text = f"its kind is {row.kind!r}, but must be one of {', '.join(kinds)}"
            flaws.append(row.flaw("error", "schedule", text))
        try:
            x = stationing.distance(row.chainage)
        except ValueError as error:
            flaws.append(row.flaw("error", "schedule", f"its chainage {error}"))
        else:
            yield replace(row, x=x, kind=row.kind if row.kind in kinds else "support")


def _with_run_names(rows: list[Row]) -> list[Row]:
    """Without names, wire runs count from 1, and may follow each other from anchor to anchor."""
    if any(row.wire_run for row in rows):
        return rows
    is_several, anchors, named = sum(row.is_anchor for row in rows) > 2, 0, []
    for row in rows:
        named.append(replace(row, wire_run=str(1 + is_several * (anchors // 2))))
        anchors += row.is_anchor
    return named


def _supports(rows: list[Row], flaws: list[Flaw]) -> list[Row]:
    """The rows at which one wire run is held; or none, if they make no span."""
    kept: list[Row] = []
    for row in (row for row in rows if row.kind != "insulator"):
        if kept and row.x - kept[-1].x < _SHORTEST_SPAN:
            text = (
                f"the wire run is held here already, in row {kept[-1].line}: remove one of the "
                "two, or give each its own `wire run`"
            )
            flaws.append(row.flaw("error", "schedule", text))
        else:
            kept.append(row)
    if len(kept) < 2:
        text = "its wire run has no other mast: is the run's name misspelt?"
        flaws.append(rows[0].flaw("error", "schedule", text))
        return []
    for row in kept[1:-1]:
        if row.is_anchor:
            text = "is an anchor, but its wire run goes on to both sides: check the chainages"
            flaws.append(row.flaw("error", "anchor", text))
    for row in kept[0], kept[-1]:
        if row.kind == "midpoint":
            flaws.append(row.flaw("error", "anchor", "is a midpoint, but its wire run ends here"))
    for first, second in pairwise(row for row in kept[1:-1] if row.kind == "midpoint"):
        text = f"is a second midpoint of its wire run, after mast {first.mast}"
        flaws.append(second.flaw("error", "anchor", text))
    return kept


def _equipment(rows: list[Row], flaws: list[Flaw]) -> str:
    named = [row for row in rows if row.equipment]
    for row in named:
        if row.equipment.casefold() != named[0].equipment.casefold():
            text = (
                f"has the equipment {row.equipment!r}, but its wire run has "
                f"{named[0].equipment!r} at mast {named[0].mast}, and can have only one"
            )
            flaws.append(row.flaw("error", "equipment", text))
            break
    return named[0].equipment if named else ""


def _line_of_masts(rows: list[Row]) -> tuple[list[Row], dict[int, int]]:
    """A row for each mast, and by each row's line the number of its mast."""
    masts, numbers, served = list[Row](), dict[int, int](), set[str]()
    for row in sorted(rows, key=lambda row: (row.x, row.is_anchor, row.wire_run)):
        reach = _SAME_MAST if masts and row.mast == masts[-1].mast else _SAME_PLACE
        if not masts or row.x - masts[-1].x > reach or row.wire_run in served:
            masts.append(row)
            served = set()
        served.add(row.wire_run)
        numbers[row.line] = len(masts) - 1
    # The line ends where its last wire does.
    masts[-1] = max(rows, key=lambda row: (row.x, row is masts[-1]))
    return masts, numbers

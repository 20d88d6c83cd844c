"""The rows of a mast schedule, as its table has them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..notices import collecting
from ..tables import names
from ..tables.chainage import chainage_text
from ..tables.columns import Column
from ..tables.matching import match
from ..tables.reader import open_sheet, read_table
from ..tables.table import Table
from .flaws import Flaw, Severity

# In metres: no two supports of a real line are mostly closer.
_SHORTEST_USUAL_SPAN = 1.0


def _length(key: str, most: float, *usual: str, least: float | None = None) -> Column:
    bounds = -most if least is None else least, most
    return Column(key, "m", names=usual, blank="allowed", plausible=bounds, sided=least is None)


COLUMNS = (
    Column("wire run", kind="text", names=names.WIRE_RUN),
    Column("mast", kind="text", names=names.MAST),
    Column("chainage", "m", "chainage", names.CHAINAGE, required=True, blank="allowed"),
    Column("kind", kind="text", names=names.KIND),
    Column("equipment", kind="text", names=names.EQUIPMENT),
    _length("stagger", 15, *names.STAGGER),
    _length("height", 12, *names.WIRE_HEIGHT, least=2.5),
    _length("encumbrance", 10, *names.ENCUMBRANCE, least=0),
    Column("radius", "m", names=names.RADIUS, blank="allowed", sided=True, zeros=names.STRAIGHT),
    _length("cant", 0.3, *names.CANT),
    Column("arm angle", "rad", names=("steady arm angle",), blank="allowed", plausible=(0, 1.2)),
    Column("droppers", "m", "list", names.DROPPERS, blank="allowed"),
    Column("sag", "m", "list", ("dropper sag",), blank="allowed"),
    _length("presag", 1, "Vordurchhang", least=-1),
    Column("dropper lengths", "m", "list", blank="allowed"),
    Column("insulator mass", "kg", blank="allowed", plausible=(0.1, 500)),
    _length("insulator length", 20, least=0.1),
)


@dataclass(frozen=True)
class Row:
    """One wire run at one mast, from that `line` of the file. None stands for an empty cell.

    The droppers, their sag and their lengths are those of the span towards rising chainage.
    `x`, the distance from the route's first mast, and `in_running` are filled in later.
    """

    line: int
    wire_run: str
    mast: str
    chainage: float
    kind: str
    equipment: str
    stagger: float | None
    height: float | None
    encumbrance: float | None
    radius: float | None
    cant: float | None
    arm_angle: float | None
    droppers: int | tuple[float, ...] | None
    sag: tuple[float, ...] | None
    presag: float | None
    lengths: tuple[float, ...] | None
    insulator_mass: float | None
    insulator_length: float | None
    x: float = 0.0
    in_running: bool = True

    @property
    def is_anchor(self) -> bool:
        return self.kind in ("anchor", "fixed anchor")

    def flaw(
        self,
        severity: Severity,
        check: str,
        text: str,
        value: float | None = None,
        limit: float | None = None,
    ) -> Flaw:
        place = self.wire_run, self.mast, self.chainage, self.line
        return Flaw(severity, check, *place, text, value, limit)


def is_schedule(path: Path) -> bool:
    """Whether a table places masts by their chainage, and not spans by their length."""
    place, length = COLUMNS[2], Column("length", "m", names=names.SPAN_LENGTH)
    try:
        with collecting([]):
            sheet = open_sheet(path, [*COLUMNS, length])
            return list(match(sheet.place, sheet.header.headings, [place, length])) == [place]
    except InputError:
        return False


def read_rows(path: Path) -> list[Row]:
    """In the file's order. A kind that is not known stays as it was written."""
    table = _placed(read_table(path, COLUMNS))
    blank = [""] * len(table)
    runs, masts, kinds, equipments = (
        [_text(cell) for cell in table.texts.get(key, blank)]
        for key in ("wire run", "mast", "kind", "equipment")
    )
    is_date = np.array([bool(re.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?", x)) for x in masts])
    table.doubt(is_date, "a date for a mast's name: give that column the format Text")
    if any(runs):
        cause = "no wire run, so it is taken to go on with that of the row above"
        table.refuse(np.array([not runs[0]]), "no wire run, though other rows have one")
        table.doubt(np.array([not name for name in runs]), cause)
        for index in range(1, len(runs)):
            runs[index] = runs[index] or runs[index - 1]
    return [
        Row(
            int(table.lines[i]),
            runs[i],
            masts[i] or chainage_text(chainage),
            chainage,
            names.KINDS.get(names.folded(kinds[i]), kinds[i] or "support"),
            equipments[i],
            stagger=_number(table, "stagger", i),
            height=_number(table, "height", i),
            encumbrance=_number(table, "encumbrance", i),
            radius=_number(table, "radius", i),
            cant=_number(table, "cant", i),
            arm_angle=_number(table, "arm angle", i),
            droppers=_droppers(table, i),
            sag=_numbers(table, "sag", i),
            presag=_number(table, "presag", i),
            lengths=_numbers(table, "dropper lengths", i),
            insulator_mass=_number(table, "insulator mass", i),
            insulator_length=_number(table, "insulator length", i),
        )
        for i, chainage in enumerate(np.round(table["chainage"], 6).tolist())
    ]


def _placed(table: Table) -> Table:
    """Without the subheadings, which have one cell and no chainage."""
    unplaced = np.isnan(table["chainage"])
    filled = sum((~np.isnan(values)).astype(int) for values in table.numbers.values())
    texts = sum(np.array([bool(x) for x in cells], dtype=int) for cells in table.texts.values())
    table.refuse(unplaced & (2 * filled + texts > 1), "no chainage")
    table.doubt(unplaced, "no chainage, and is passed over")
    table = table.rows(~unplaced)
    steps = np.diff(np.unique(table["chainage"]))
    if not len(steps):
        raise InputError(f"{table.place()} needs rows for two masts or more")
    if steps.max() < _SHORTEST_USUAL_SPAN:
        raise InputError(
            f"{table.place()} has masts only {np.median(steps):.3g} m apart: if the chainage is in "
            "kilometres, write `chainage [km]`"
        )
    return table


def _text(cell: str) -> str:
    return "" if cell in ("-", "\N{EN DASH}", "\N{EM DASH}") else " ".join(cell.split())


def _number(table: Table, key: str, row: int) -> float | None:
    value = float(table[key][row]) if key in table else math.nan
    return None if math.isnan(value) else round(value, 12)


def _numbers(table: Table, key: str, row: int) -> tuple[float, ...] | None:
    return tuple(round(x, 12) for x in table.lists[key][row]) or None if key in table else None


def _droppers(table: Table, row: int) -> int | tuple[float, ...] | None:
    """A whole number alone, in a column without a unit, is their count."""
    has_counts = "droppers" in table and not table.headings["droppers"].unit
    if has_counts and (count := re.fullmatch(r"(\d{1,3})([.,]0+)?", table.texts["droppers"][row])):
        return int(count[1])
    return _numbers(table, "droppers", row)

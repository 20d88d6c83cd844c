"""Reads a pantograph's apparent mass, as a test rig measures it: force over acceleration."""

from pathlib import Path

import numpy as np

from ....models.pantograph.identification import FREQUENCIES, Response
from ...errors import InputError
from ...master.system import Floats
from ...scenario.files import split_sheet
from ...scenario.tables.columns import Column
from ...scenario.tables.matching import match
from ...scenario.tables.reader import open_sheet, read_columns
from ...scenario.tables.series import without_dropouts
from ...scenario.tables.table import Table

_SUFFIXES = ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"
_SIZE_NAMES = "dynamic mass", "magnitude", "amplitude", "modulus", "abs", "mass", "Betrag"
_COLUMNS = (
    Column("frequency", "Hz", names=("freq", "f", "Frequenz"), required=True, plausible=(0, 1e6)),
    Column("apparent mass", "kg", names=_SIZE_NAMES, blank="dropout"),
    Column("phase", "rad", names=("angle", "phase angle"), blank="dropout"),
    Column("real", "kg", names=("re", "real part"), blank="dropout"),
    Column("imaginary", "kg", names=("im", "imag", "imaginary part"), blank="dropout"),
    Column("coherence", names=("Kohärenz",), blank="allowed", plausible=(0, 1.001)),
)
_FEWEST_ROWS, _LEAST_COHERENCE = 12, 0.8
# The median size of any pantograph's, in kg. Its inverse, the accelerance, lies below.
_USUAL = 0.5, 500.0


def is_table(source: str) -> bool:
    return split_sheet(Path(source))[0].suffix.lower() in _SUFFIXES


def read_apparent_mass(path: Path) -> Response:
    table = _rows_to_fit(_read(path))
    if "real" in table and "imaginary" in table:
        mass, has_phase = table["real"] + 1j * table["imaginary"], True
    else:
        size, has_phase = table["apparent mass"], "phase" in table
        table.refuse(size < 0, "a negative apparent mass: if it is in dB, say so in the header")
        phase = table["phase"] if has_phase else np.zeros(len(size))
        if has_phase and not table.headings["phase"].unit:
            table.refuse(abs(phase) > 2 * np.pi, "a phase beyond a turn: write `phase [deg]`")
        mass = size * np.exp(1j * phase)
    table.refuse(mass == 0, "an apparent mass of 0")
    if not _USUAL[0] <= (usual := np.median(abs(mass))) <= _USUAL[1]:
        raise InputError(
            f"{table.place()} has an apparent mass of about {usual:.3g} kg, which no pantograph "
            "has: give its unit, and force over acceleration rather than the inverse"
        )
    mass = _with_our_signs(table, mass) if has_phase else mass
    frequencies = table["frequency"]
    return Response(frequencies, -1 / (mass * (2 * np.pi * frequencies) ** 2), has_phase)


def _read(path: Path) -> Table:
    sheet = open_sheet(path, _COLUMNS)
    found = match(sheet.place, sheet.header.headings, _COLUMNS)
    keys, size = {column.key for column in found}, _COLUMNS[1]
    if "frequency" not in keys or not (size.key in keys or {"real", "imaginary"} <= keys):
        raise InputError(
            f"{sheet.place} needs the columns frequency and apparent mass, or frequency, real and "
            f"imaginary; it has {', '.join(map(str, sheet.header.headings[:12]))}"
        )
    if size not in found or found[size].unit.lower() not in ("db", "db re 1 kg"):
        return read_columns(sheet, found)
    table = read_columns(sheet, found | {size: found[size]._replace(unit="")})
    return table.changed(size.key, 10 ** (table[size.key].clip(-200, 200) / 20))


def _rows_to_fit(table: Table) -> Table:
    table = table.rows((table["frequency"] > 0) & (table["frequency"] <= FREQUENCIES[-1] + 1e-6))
    if "coherence" in table:
        poor = table["coherence"] < _LEAST_COHERENCE
        table.doubt(poor, f"a coherence below {_LEAST_COHERENCE}, and is left out")
        table = table.rows(~poor)
    if len(table) >= _FEWEST_ROWS:
        table = without_dropouts(table, *(x.key for x in _COLUMNS[1:-1] if x.key in table))
    if (count := len(set(table["frequency"]))) < _FEWEST_ROWS:
        raise InputError(
            f"{table.path} has {count} usable frequencies up to {FREQUENCIES[-1]:g} Hz, "
            f"and a fit needs {_FEWEST_ROWS}"
        )
    return table


def _with_our_signs(table: Table, mass: Floats) -> Floats:
    """A pantograph is more a mass than a spring above its resonances, and it absorbs energy.

    So on the whole the real part is positive, and the imaginary one negative.
    """
    direction = mass / abs(mass)
    upper = table["frequency"] >= np.median(table["frequency"])
    if direction[upper].real.mean() < 0 and direction[~upper].real.mean() < 0:
        table.warn("has a phase that is half a turn from a mass's, so the force's sign is turned")
        mass, direction = -mass, -direction
    if direction.imag.mean() > 0:
        table.warn("has a phase that leads where a pantograph's lags, so its sign is turned")
        mass = mass.conj()
    return mass

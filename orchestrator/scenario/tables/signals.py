"""A table of any signals in time, as a component of a system."""

from pathlib import Path

import numpy as np

from ...errors import InputError
from ...master import system
from ..units import parse_unit
from .columns import Column
from .header import Heading
from .matching import written_unit
from .reader import open_sheet, read_columns
from .sentinels import sentinels
from .series import warn_of_gaps

# A shorter table is a schedule, whose rows stand wherever something changes.
_SHORTEST_RECORD = 20


def read_signals(path: Path, hold: bool) -> system.Table:
    """The first column is the time. The others keep their own names and units."""
    sheet = open_sheet(path)
    headings: dict[str, Heading] = {}
    for heading in sheet.header.headings:
        if heading.name in headings or (headings and not heading.name):
            raise InputError(f"{sheet.place} has a column without a name of its own: {heading}")
        if heading.name:
            headings[heading.name] = heading
    units = {name: written_unit(sheet.place, heading) for name, heading in headings.items()}
    time, *names = headings
    if (unit := units.pop(time)) and unit.powers != parse_unit("s").powers:
        raise InputError(f"{sheet.place} must start with the time, not with {time}")
    columns = [Column(time, "s", "time"), *map(Column, names)]
    table = read_columns(sheet, {x: headings[x.key] for x in columns}, as_written=True)
    is_early = np.diff(table[time], prepend=-np.inf) <= 0
    table.refuse(is_early, "a time that is not later than the one before")
    values = np.empty((len(table), len(names)))
    for index, name in enumerate(names):
        values[:, index] = table[name]
        if (codes := sentinels(table[name], 1.0)).any():
            code = table[name][codes.argmax()]
            table.doubt(codes, f"{code:g} for {name}, which is used, but looks like a dropout")
    if len(table) >= _SHORTEST_RECORD and not hold:
        warn_of_gaps(table, time, "s")
    return system.Table(table[time], values, units, hold)

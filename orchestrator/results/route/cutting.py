"""The tables of the line at rest, by wire run, mast and chainage."""

from typing import Any

from ....models.catenary.structure.line import Line
from ...parts.route import Route
from ..table_files import Table
from .places import Names

_POSITION = "position [m]"


def cutting_table(droppers: Table, line: Line, route: Route, names: Names) -> Table:
    """The droppers by wire run and rising chainage, each measured from the mast before it."""
    rows = [dict(zip(droppers, row, strict=True)) for row in zip(*droppers.values(), strict=True)]
    step = -1 if route.is_backward else 1
    rows.sort(key=lambda row: (step * row["section"], step * row[_POSITION]))

    def named(row: dict[str, Any]) -> dict[str, Any]:
        run, x = line.runs[row["section"] - 1], row[_POSITION]
        after = int(run.supports.x.searchsorted(x).clip(1, len(run.supports.x) - 1))
        low, high = (after - 1, after)[::step]
        label = (
            {"span label": names.span(int(line.masts.searchsorted(x)))} if any(names.spans) else {}
        )
        return label | {
            "wire run": run.name,
            "from mast": str(run.supports.names[low]),
            "to mast": str(run.supports.names[high]),
            "chainage [m]": route.chainage(x),
            "from the mast [m]": abs(x - float(run.supports.x[low])),
        }

    # Programs may read the table of a line without a schedule by its columns' order.
    rows = [named(row) | row if names.is_scheduled else row | named(row) for row in rows]
    return {title: [row[title] for row in rows] for title in (rows[0] if rows else droppers)}


def named_tables(
    tables: dict[str, Table], line: Line, route: Route, names: Names
) -> dict[str, Table]:
    """Those of `statics`. On a route, a position gains its chainage and the nearest mast."""
    named = tables | {"droppers": cutting_table(tables["droppers"], line, route, names)}
    arms = tables["steady-arms"]
    masts = [names.masts[route.nearest_mast(x)] for x in arms[_POSITION]]
    named["steady-arms"] = arms | {"mast" if names.is_scheduled else "mast name": masts}
    for name, table in named.items() if names.is_scheduled else ():
        if _POSITION in table and name != "droppers":
            first: Table = {title: table[title] for title in ("wire run", "mast") if title in table}
            first["chainage [m]"] = [route.chainage(x) for x in table[_POSITION]]
            if "mast" not in table:
                first["near mast"] = [names.masts[route.nearest_mast(x)] for x in table[_POSITION]]
            named[name] = first | table
    return named

"""The heights of the contact wire and the loads on the masts, for each design case."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ...models.catenary.contact.track_frame import over_track, wire_points
from ...models.catenary.statics.shape_finding import NoShapeError
from ...models.catenary.statics.support_loads import in_wind, support_loads
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.catenary.structure.wire_run import WireRun
from ...models.numerics.arrays import Floats
from ...models.wind.loads import wire_loads
from ..parts.catenary.line import erected_line, wire_height
from ..parts.wind import wire_coefficients
from ..scenario.origin import Problem
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.defects import Defects, Ice, Wear
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from ..scenario.schema.wire_runs import DesignCase

Table = dict[str, list[Any]]
Row = dict[str, Any]

# The air's velocity along y, for each metre a second of a wind from that side.
SIDES = {"left": -1.0, "right": 1.0}
_POINTS_IN_SPAN = 241


def stacked(parts: list[dict[str, Any]]) -> Table:
    """One table from several with the same columns, in which a single value fills its column."""
    filled = [np.broadcast_arrays(*map(np.atleast_1d, part.values())) for part in parts]
    columns = zip(parts[0], zip(*filled, strict=True), strict=True)
    return {name: [x for piece in pieces for x in piece.tolist()] for name, pieces in columns}


def crosswind_loads(scenario: RailwayScenario, air: Wind, across: float) -> Floats:
    """For each role of wire, the load per length along y and z in air that moves along y."""
    wires = wire_coefficients(scenario, air)
    loads, still = np.zeros((2, len(wires.values), 2))
    wire_loads(
        air.density, np.array([[0.0, across, 0.0]]), wires.angles, wires.values, still, loads
    )
    return loads


def design_tables(
    scenario: RailwayScenario, spec: Catenary, air: Wind, line: Line
) -> dict[str, Table]:
    """`line` is as it stands, and `air` gives the density and the wires' coefficients."""
    cases = list(_cases(scenario, spec, air)) or [("as it stands", line)]
    runs, height = [(name, run) for name, own in cases for run in own.runs], wire_height(spec)
    return {
        "supports": stacked([{"case": name} | _supports(run, height) for name, run in runs]),
        "heights": stacked(
            [{"case": name} | row for name, run in runs for row in _spans(run, height)]
        ),
    }


def _cases(scenario: RailwayScenario, spec: Catenary, air: Wind) -> Iterator[tuple[str, Line]]:
    for index, case in enumerate(spec.design_cases or ()):
        key = "catenary", "design_cases", index
        try:
            line = erected_line(_in_case(spec, case))
            if not case.wind:
                yield case.name, line
            for side, sign in SIDES.items() if case.wind else ():
                loads = crosswind_loads(scenario, air, sign * case.wind)
                yield f"{case.name}, wind from the {side}", in_wind(line, loads)
        except Problem as error:
            raise Problem(key, error.cause) from None
        except NoShapeError as error:
            raise Problem(key, f"cannot be met: in its wind {error}") from None


def _in_case(spec: Catenary, case: DesignCase) -> Catenary:
    own, heat = spec.defects or Defects(), case.temperature_change
    added = {
        "ice": own.ice + [Ice(mass=case.ice)] * bool(case.ice),
        "wear": own.wear + [Wear(share=case.wear)] * bool(case.wear),
    }
    heat = spec.temperature_change if heat is None else heat
    return spec.model_copy(
        update={"defects": own.model_copy(update=added), "temperature_change": heat}
    )


def _supports(run: WireRun, height: float) -> Row:
    points = over_track(run, run.network.coordinates[run.at_masts()].mean(axis=1))
    carrying, steadying = support_loads(run)
    total = carrying + steadying
    return {
        "wire run": run.name,
        "mast": run.supports.names,
        "position [m]": run.supports.x,
        "height [m]": height + points[:, Z],
        "stagger [m]": points[:, Y],
        "downward [N]": -total[:, Z],
        "to the left [N]": total[:, Y],
        "forward [N]": total[:, X],
        "arm downward [N]": -steadying[:, Z],
        "arm to the left [N]": steadying[:, Y],
    }


def _spans(run: WireRun, height: float) -> Iterator[Row]:
    masts = zip(run.supports.names, run.supports.x, strict=True)
    for (left, start), (right, end) in pairwise(masts):
        x = np.linspace(start, end, _POINTS_IN_SPAN)
        points = np.array([wire_points(run, wire, x) for wire in run.contact_wires])
        heights = height + points[:, :, Z]
        yield {
            "wire run": run.name,
            "from mast": left,
            "to mast": right,
            "lowest [m]": heights.min(),
            "at mid-span [m]": heights[:, _POINTS_IN_SPAN // 2].min(),
            "highest [m]": heights.max(),
            "off centre [m]": np.abs(points[:, :, Y]).max(),
        }

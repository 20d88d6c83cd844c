"""The content of statics.json. A table is a dict of columns, named with their units."""

from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

import numpy as np

from ...models.catenary.contact.law import ContactLaw
from ...models.catenary.contact.track_frame import over_track
from ...models.catenary.design.equipment import Role
from ...models.catenary.dynamics.plain import Catenary, Strip
from ...models.catenary.statics import response as statics
from ...models.catenary.structure import assembly
from ...models.catenary.structure.line import Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.catenary.structure.wire_run import WireRun, rows_of
from ...models.numerics.arrays import Flags, Floats
from ..parts.catenary.advice import advise_on_line, in_running
from ..parts.catenary.fmu_data import catenary_data
from ..parts.route import Route, route_of
from ..scenario.origin import Problem
from ..scenario.schema import catenary, wind
from ..scenario.schema.scenario import Analysis, RailwayScenario, Scenario
from . import criteria
from .design_tables import SIDES, crosswind_loads, design_tables, stacked
from .design_tables import Table as Table
from .line_checks import LineChecks
from .route.cutting import named_tables
from .route.places import Names
from .stretches import Section
from .verdict import Check, Place, judge

FORMAT = 1
_SPACING = 0.5
_PROBE_STIFFNESS = 1e6
# Long enough for any wire in running, and short of those that go off to their anchors.
_PROBE_LENGTH = 2.0
_USUAL_WIND = 25.0
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Statics:
    """A line at rest: the content of statics.json, and what its plots need.

    `route` is set where its masts have names.
    """

    summary: dict[str, Any]
    line: Line
    modes: list[statics.Mode]
    route: Route | None = None


def line_statics(scenario: Scenario, force: float, modes: int) -> Statics:
    if not isinstance(scenario, RailwayScenario) or not isinstance(
        scenario.catenary, catenary.Catenary
    ):
        raise Problem("catenary", "must be one of Pantolink's own lines for `statics`")
    spec, spans = scenario.catenary, list(scenario.analysis_spans)
    tunnels = [(own.start, own.end) for own in route_of(scenario, None).tunnels]
    if scenario.direction == "backward":
        spans = [spec.spans + 1 - span for span in reversed(spans)]
        tunnels = [(scenario.masts[-1] - end, scenario.masts[-1] - start) for start, end in tunnels]
    forward = {"direction": "forward", "analysis": Analysis(spans=spans)}
    scenario = scenario.model_copy(update=forward)
    probed = replace(
        catenary_data(scenario, spec, 0),
        contact=ContactLaw(_PROBE_STIFFNESS),
        strips=(Strip("probe", _PROBE_LENGTH),),
        transition=1e-9,
    )
    air = scenario.wind if isinstance(scenario.wind, wind.Wind) else None
    is_assumed = not (air and air.speed)
    given_air = air
    air = air if air and air.speed else wind.Wind(speed=_USUAL_WIND)
    line, lowest = probed.line, statics.modes(probed, modes)
    elasticity = _elasticity(scenario, probed, force)
    blow_off = _blow_off(scenario, probed, air, tunnels)
    stiffness = np.array(elasticity["stiffness [N/m]"])
    blown = np.array([blow_off[f"wind from the {side} [m]"] for side in SIDES])
    running = np.concatenate([in_running(line, run, _contact_points(run)) for run in line.runs])
    offsets = np.abs(blown).max(axis=0) * running
    names = Names.of(scenario, route := route_of(scenario, None))
    tensioned = [run for run in line.runs if not run.is_rail] or line.runs
    summary: dict[str, Any] = {
        "format": FORMAT,
        "pantolink": version("pantolink"),
        "name": scenario.name,
        "analysis_spans": list(scenario.analysis_spans),
        "wave_speed": line.wave_speed(),
        "tensions": {
            role.label: np.percentile(
                np.concatenate([run.pulls(role) for run in tensioned if run.wires_of(role)]),
                [0, 100],
            ).tolist()
            for role in line.roles
        },
        "force": force,
        "min_stiffness": float(stiffness.min()),
        "max_stiffness": float(stiffness.max()),
        "stiffness_variation": float(np.ptp(stiffness) / (stiffness.max() + stiffness.min())),
        "wind_speed": air.speed,
        "wind_assumed": is_assumed,
        "speed": scenario.speed,
        "max_blow_off": float((np.abs(blown - blow_off["at rest [m]"]) * running).max()),
        "max_lateral_offset": float(offsets.max()),
        "verdict": _verdict(scenario, line, names, blow_off["position [m]"], offsets),
        "warnings": list(advise_on_line(spec, line, route)),
        "tables": {
            "droppers": dropper_table(line),
            "steady-arms": stacked([_steady_arms(run) for run in line.runs]),
            "elasticity": elasticity,
            "modes": _modes(line, lowest),
            "mode-shapes": _mode_shapes(line, lowest),
            "blow-off": blow_off,
            **design_tables(scenario, spec, given_air or air, line),
        },
    }
    if names:
        summary["tables"] = named_tables(summary["tables"], line, route, names)
    return Statics(summary, line, lowest, route if names else None)


def _verdict(
    scenario: RailwayScenario, line: Line, names: Names | None, places: list[float], offsets: Floats
) -> dict[str, Any]:
    """Of the whole line. `offsets` are those of the wires in running, in the worse wind."""
    x, at = np.array(places), offsets.argmax()
    place = Place(float(x[at]), int(line.masts.searchsorted(x[at]).clip(1, len(line.masts) - 1)))
    limit = scenario.limits.max_lateral_offset
    findings = [
        Check("catenary", criteria.LATERAL_OFFSET, float(offsets[at]), None, limit, place),
        *LineChecks(scenario, line).worst_gradients(1, [scenario.speed] * scenario.catenary.spans),
    ]
    judged = criteria.LATERAL_OFFSET, criteria.GRADIENT, criteria.GRADIENT_CHANGE
    verdict = judge(scenario.limits, findings)
    verdict = names.placed(verdict, names.route(scenario.masts)) if names else verdict
    return verdict.as_data(judged)


def _contact_points(run: WireRun) -> Floats:
    return over_track(run, run.network.coordinates[np.concatenate(run.chains())])


def _listed(columns: dict[str, Any]) -> Table:
    return {name: np.asarray(values).tolist() for name, values in columns.items()}


def dropper_table(line: Line) -> Table:
    """The cutting table. Where there are twin wires it says which each dropper holds."""
    parts = []
    for section, run in enumerate(line.runs, start=1):
        own, owners = rows_of(run.droppers, run.droppers.is_first), run.droppers.owners
        x, legs = run.dropper_x[run.droppers.is_first], np.bincount(owners)
        part = {
            "span": own.spans + 1,
            "dropper": own.numbers + 1,
            "section": section,
            "position [m]": x,
            "in span [m]": x - line.masts[own.spans],
            "length [m]": np.bincount(owners, run.dropper_lengths) / legs,
            "force [N]": np.bincount(owners, run.dropper_forces),
        }
        if any(other.roles.count(Role.CONTACT) > 1 for other in line.outlines):
            feet, chains = (
                run.network.bars.nodes[run.dropper_bars[run.droppers.is_first], 0],
                run.chains(),
            )
            sides = [
                legs > 1,
                *(np.isin(feet, chain) & (len(chains) > 1) for chain in (chains[0], chains[-1])),
            ]
            part["holds"] = np.select(sides, ["both", "left", "right"], "the wire")
        parts.append(part)
    table = stacked(parts)
    order = np.lexsort([table["dropper"], table["span"]])
    return {name: [values[row] for row in order] for name, values in table.items()}


def _steady_arms(run: WireRun) -> dict[str, Any]:
    force = assembly.bar_tensions(run.network)[run.arms.bars]
    along = assembly.bar_geometry(run.network)[1][run.arms.bars, 1]
    return {
        "mast": run.supports.masts[run.arms.supports],
        "position [m]": run.supports.x[run.arms.supports],
        "force [N]": force,
        "to the left [N]": force * along[:, Y],
        "upward [N]": force * along[:, Z],
        "slope [deg]": np.degrees(np.arcsin(along[:, Z].clip(-1.0, 1.0))),
        "wire run": run.name,
    }


def _elasticity(scenario: RailwayScenario, probed: Catenary, force: float) -> Table:
    first, last = scenario.analysis_spans
    x = np.union1d(
        np.arange(*scenario.analysis_range, _SPACING), scenario.masts[first - 1 : last + 1]
    )
    # The wires' ends are held, and have no elasticity.
    first_run = probed.line.runs[0]
    x = x[(x > first_run.x(first_run.wires[0])[0] + 0.1) & (x < scenario.line_length - 0.9)]
    uplift = statics.uplifts(probed, x, force)
    return _listed(
        {
            "position [m]": x,
            "uplift [m]": uplift,
            "elasticity [mm/N]": 1e3 * uplift / force,
            "stiffness [N/m]": force / np.maximum(uplift, 1e-9),
        }
    )


def _modes(line: Line, modes: list[statics.Mode]) -> Table:
    directions = "longitudinal", "lateral", "vertical"
    return {
        "mode": list(range(1, len(modes) + 1)),
        "frequency [Hz]": [mode.frequency for mode in modes],
        "direction": [directions[(mode.shape**2).sum(axis=0).argmax()] for mode in modes],
        "wire run": [line.runs[mode.run].name for mode in modes],
    }


def _mode_shapes(line: Line, modes: list[statics.Mode]) -> Table:
    parts = []
    for index, run in enumerate(line.runs):
        nodes = np.concatenate(run.chains())
        columns = {
            f"{name} {number}": mode.shape[nodes, axis] if mode.run == index else 0.0
            for number, mode in enumerate(modes, start=1)
            for name, axis in (("y", Y), ("z", Z))
        }
        parts.append({"position [m]": run.network.coordinates[nodes, X]} | columns)
    return stacked(parts)


def _blow_off(
    scenario: RailwayScenario, probed: Catenary, air: wind.Wind, tunnels: list[Section]
) -> Table:
    runs, kinematics = probed.line.runs, replace(probed.kinematics, lateral=True)
    exposed = replace(probed, wind_stations=2, kinematics=kinematics)
    points = np.vstack([_contact_points(run) for run in runs])
    columns = {"position [m]": points[:, X], "at rest [m]": points[:, Y]}
    is_exposed = np.concatenate([_is_exposed(run, tunnels) for run in runs])
    for side, sign in SIDES.items():
        loads = crosswind_loads(scenario, air, sign * (air.speed or 0.0)).repeat(2, axis=0)
        shifts = zip(runs, statics.blown_off(exposed, loads), strict=True)
        aside = np.concatenate([u[chain, Y] for run, u in shifts for chain in run.chains()])
        columns[f"wind from the {side} [m]"] = points[:, Y] + aside * is_exposed
    return _listed(columns)


def _is_exposed(run: WireRun, tunnels: list[Section]) -> Flags:
    """For each node of its contact wires. No wind reaches a span that lies wholly in a tunnel."""
    masts, x = run.supports.x, run.network.coordinates[np.concatenate(run.chains()), X]
    exposed = np.ones(len(masts) - 1, dtype=bool)
    for start, end in tunnels:
        exposed &= (masts[:-1] < start - _ROUNDING) | (masts[1:] > end + _ROUNDING)
    return np.asarray(exposed[masts[1:-1].searchsorted(x)])

"""The content of statics.json. A table is a dict of columns, named with their units."""

from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

import numpy as np

from ...models.catenary.contact.law import ContactLaw
from ...models.catenary.contact.track_frame import track_centre
from ...models.catenary.dynamics.plain import Catenary, Strip
from ...models.catenary.statics import response as statics
from ...models.catenary.structure import assembly
from ...models.catenary.structure.line import WIRE_NAMES, Line
from ...models.catenary.structure.network import X, Y, Z
from ...models.numerics.arrays import Floats
from ...models.wind.loads import wire_loads
from ..parts.advice import advise_on_line
from ..parts.catenary.fmu_data import catenary_data
from ..parts.wind import wire_coefficients
from ..scenario.origin import Problem
from ..scenario.schema import catenary, wind
from ..scenario.schema.scenario import Analysis, RailwayScenario, Scenario
from . import criteria
from .line_checks import gradient_checks
from .verdict import Check, Place, judge

FORMAT = 1
_SPACING = 0.5
_PROBE_STIFFNESS = 1e6
_USUAL_WIND = 25.0
# A wire that hangs this far above the other one of an overlap is out of running.
_OUT_OF_RUNNING = 0.1

Table = dict[str, list[Any]]


@dataclass(frozen=True)
class Statics:
    """`shapes` are the modes' displacements by node."""

    summary: dict[str, Any]
    line: Line
    shapes: Floats


def line_statics(scenario: Scenario, force: float, modes: int) -> Statics:
    if not isinstance(scenario, RailwayScenario) or not isinstance(
        scenario.catenary, catenary.Catenary
    ):
        raise Problem("catenary", "must be one of Pantolink's own lines for `statics`")
    spec, spans = scenario.catenary, list(scenario.analysis_spans)
    if scenario.direction == "backward":
        spans = [spec.spans + 1 - span for span in reversed(spans)]
    forward = {"direction": "forward", "analysis": Analysis(spans=spans)}
    scenario = scenario.model_copy(update=forward)
    probed = replace(
        catenary_data(scenario, spec, 0),
        contact=ContactLaw(_PROBE_STIFFNESS),
        strips=(Strip("probe", np.inf),),
        transition=1e-9,
    )
    air = scenario.wind if isinstance(scenario.wind, wind.Wind) else None
    is_assumed = not (air and air.speed)
    air = air if air and air.speed else wind.Wind(speed=_USUAL_WIND)
    line, (frequencies, shapes) = probed.line, statics.modes(probed, modes)
    elasticity, blow_off = _elasticity(scenario, probed, force), _blow_off(scenario, probed, air)
    stiffness = np.array(elasticity["stiffness [N/m]"])
    blown = np.array([blow_off[f"wind from the {side} [m]"] for side in ("left", "right")])
    summary = {
        "format": FORMAT,
        "pantolink": version("pantolink"),
        "name": scenario.name,
        "analysis_spans": list(scenario.analysis_spans),
        "wave_speed": line.wave_speed,
        "tensions": {
            name: np.percentile(line.tensions(kind)[0], [0, 100]).tolist()
            for kind, name in enumerate(WIRE_NAMES[: line.kinds])
        },
        "force": force,
        "min_stiffness": float(stiffness.min()),
        "max_stiffness": float(stiffness.max()),
        "stiffness_variation": float(np.ptp(stiffness) / (stiffness.max() + stiffness.min())),
        "wind_speed": air.speed,
        "wind_assumed": is_assumed,
        "speed": scenario.speed,
        "max_blow_off": float(np.abs(blown - blow_off["at rest [m]"]).max()),
        "max_lateral_offset": float(np.abs(blown).max()),
        "verdict": _verdict(scenario, line, np.abs(blown).max(axis=0)),
        "warnings": list(advise_on_line(spec, line)),
        "tables": {
            "droppers": dropper_table(line),
            "steady-arms": _steady_arms(line),
            "elasticity": elasticity,
            "modes": _modes(frequencies, shapes),
            "mode-shapes": _mode_shapes(line, shapes),
            "blow-off": blow_off,
        },
    }
    return Statics(summary, line, shapes)


def _verdict(scenario: RailwayScenario, line: Line, offsets: Floats) -> dict[str, Any]:
    """Of the whole line. `offsets` are those of the contact wires' nodes, in the worse wind."""
    chains = [line.network.coordinates[nodes][:, [X, Z]].T for nodes in line.chains(0)]
    x, z = np.hstack(chains)
    lowest = np.min([np.interp(x, at, height, np.inf, np.inf) for at, height in chains], axis=0)
    at = np.where(z < lowest + _OUT_OF_RUNNING, offsets, 0.0).argmax()
    place = Place(float(x[at]), int(line.masts.searchsorted(x[at]).clip(1, len(line.masts) - 1)))
    limit = scenario.limits.max_lateral_offset
    findings = [
        Check("catenary", criteria.LATERAL_OFFSET, float(offsets[at]), None, limit, place),
        *gradient_checks(scenario, line, 1, [scenario.speed] * scenario.catenary.spans),
    ]
    judged = criteria.LATERAL_OFFSET, criteria.GRADIENT, criteria.GRADIENT_CHANGE
    return judge(scenario.limits, findings).as_data(judged)


def _listed(columns: dict[str, Any]) -> Table:
    return {name: np.asarray(values).tolist() for name, values in columns.items()}


def dropper_table(line: Line) -> Table:
    bars, labels = line.network.bars, line.dropper_labels
    x = line.network.coordinates[bars.nodes[bars.slackens, 0], X]
    firsts = [nodes[0] for nodes in line.chains(0)]
    columns = {
        "span": labels[:, 0] + 1,
        "dropper": labels[:, 1] + 1,
        "section": np.searchsorted(firsts, bars.nodes[bars.slackens, 0], side="right"),
        "position [m]": x,
        "in span [m]": x - line.masts[labels[:, 0]],
        "length [m]": line.dropper_lengths,
        "force [N]": assembly.bar_tensions(line.network)[bars.slackens],
    }
    order = np.lexsort(labels.T[::-1])
    return _listed({name: values[order] for name, values in columns.items()})


def _steady_arms(line: Line) -> Table:
    force = assembly.bar_tensions(line.network)[line.arms]
    along = assembly.bar_geometry(line.network)[1][line.arms, 1]
    return _listed(
        {
            "mast": np.arange(len(force)) + 1,
            "position [m]": line.masts[1:-1],
            "force [N]": force,
            "to the left [N]": force * along[:, Y],
            "upward [N]": force * along[:, Z],
            "slope [deg]": np.degrees(np.arcsin(along[:, Z])),
        }
    )


def _elasticity(scenario: RailwayScenario, probed: Catenary, force: float) -> Table:
    first, last = scenario.analysis_spans
    x = np.union1d(
        np.arange(*scenario.analysis_range, _SPACING), scenario.masts[first - 1 : last + 1]
    )
    # The wires' ends are held, and have no elasticity.
    x = x[(x > probed.line.wire_x(0)[0] + 0.1) & (x < scenario.line_length - 0.9)]
    uplift = statics.uplifts(probed, x, force)
    return _listed(
        {
            "position [m]": x,
            "uplift [m]": uplift,
            "elasticity [mm/N]": 1e3 * uplift / force,
            "stiffness [N/m]": force / np.maximum(uplift, 1e-9),
        }
    )


def _modes(frequencies: Floats, shapes: Floats) -> Table:
    directions = np.array(["longitudinal", "lateral", "vertical"])
    return _listed(
        {
            "mode": np.arange(len(frequencies)) + 1,
            "frequency [Hz]": frequencies,
            "direction": directions[(shapes**2).sum(axis=1).argmax(axis=1)],
        }
    )


def _mode_shapes(line: Line, shapes: Floats) -> Table:
    nodes = np.concatenate(line.chains(0))
    columns = {
        f"{name} {number}": shape[nodes, axis]
        for number, shape in enumerate(shapes, start=1)
        for name, axis in (("y", Y), ("z", Z))
    }
    return _listed({"position [m]": line.network.coordinates[nodes, X]} | columns)


def _blow_off(scenario: RailwayScenario, probed: Catenary, air: wind.Wind) -> Table:
    line, wires = probed.line, wire_coefficients(scenario, air)
    speed = air.speed or 0.0
    kinematics, nodes = replace(probed.kinematics, lateral=True), np.concatenate(line.chains(0))
    exposed = replace(probed, wind_stations=2, kinematics=kinematics)
    x, y = line.network.coordinates[nodes, :2].T
    columns = {"position [m]": x, "at rest [m]": y - track_centre(line.track, x)}
    for side, across in ("left", -speed), ("right", speed):
        loads, still = np.zeros((2, 2 * len(wires.values), 2))
        velocity = np.tile([0.0, across, 0.0], (2, 1))
        wire_loads(air.density, velocity, wires.angles, wires.values, still, loads)
        shift = statics.blown_off(exposed, loads)[nodes, Y]
        columns[f"wind from the {side} [m]"] = columns["at rest [m]"] + shift
    return _listed(columns)

"""The published cases of other lines than the benchmark's, and ours in the same terms."""

import numpy as np

from pantolink.orchestrator import run, statics
from pantolink.orchestrator.results.statistics import low_pass
from support import finite_differences

SLACKENING_TIME = 0.2604


def arnold_simeon(speed):
    """Our signals, and the finite differences' dropper and contact forces at the same times."""
    lead = 0.002 if speed > 40 else 0.0
    forces, velocities = finite_differences.solve(speed, lead)
    start = {"heights": [0, -lead - 8.75 / 7000], "velocities": list(map(float, velocities))}
    changes = {"speed": speed, "duration": 16 / speed, "pantographs.front.model.start": start}
    signals = run("arnold-simeon", overrides=changes).signals
    return signals, np.array([np.interp(signals["time"], forces[:, 0], f) for f in forces.T[1:]])


def model_differences(changes):
    """On the benchmark: the mean relative difference of the nonlinear filtered force from the
    linear one, and the ratio of the planar deviation to the spatial one.
    """
    models = {}, {"catenary.dynamics": "nonlinear"}, {"catenary.dimensions": 2}
    results = [run("benchmark", overrides=changes | model) for model in models]
    first, last = results[0].summary["analysis_spans"]
    inside = abs(results[0].signals["front.position"] - 27.5 * (first - 1 + last)) < 27.5 * (
        last - first + 1
    )
    linear, nonlinear = (
        low_pass(r.signals["time"], r.signals["front.contact_force"])[1] for r in results[:2]
    )
    spatial, _, planar = (result.summary["pantographs"]["front"]["std"] for result in results)
    return np.abs(nonlinear / linear - 1)[inside].mean(), planar / spatial


def curve_arm_force(radius):
    """Ours and that by hand, on the benchmark line with a stagger of 0.2 m to the outside."""
    changes = {"catenary.layout": [{"repeat": 4, "radius": radius}], "analysis.spans": [2, 2]}
    arms = statics("benchmark", overrides=changes, modes=1)["tables"]["steady-arms"]
    turn = 2 * np.arcsin(55 / (2 * radius))
    return arms["to the left [N]"][1], -2 * 22e3 * np.sin(turn / 2)

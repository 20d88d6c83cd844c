"""The published cases of other lines than the benchmark's, and ours in the same terms."""

import numpy as np

from pantolink.orchestrator import run, statics
from pantolink.orchestrator.results.statistics import low_pass
from support import finite_differences

# Jensen (1997), Tables 4.2 and 4.3: by speed, for 0, 2, 4 and 6 cm of pre-sag.
DANISH_MEANS = {190: (78.89, 82.13, 85.18, 85.44), 230: (85.36, 88.32, 91.34, 94.67)}
DANISH_DEVIATIONS = {190: (21.65, 21.42, 23.58, 27.41), 230: (33.06, 32.70, 34.35, 36.23)}
SLACKENING_TIME = 0.2604


def danish_force(speed, presag, changes):
    """Mean and deviation of the raw force over the first ten spans."""
    changes = changes | {"speed": speed / 3.6, "catenary.droppers.presag": presag}
    signals = run("danish", overrides=changes).signals
    force = signals["front.contact_force"][signals["front.position"] <= 600]
    return force.mean(), force.std()


def arnold_simeon(speed):
    """Our signals, and the finite differences' dropper and contact forces at the same times."""
    lead = 0.002 if speed > 40 else 0.0
    forces, velocities = finite_differences.solve(speed, lead)
    start = {"heights": [0, -lead - 8.75 / 7000], "velocities": list(map(float, velocities))}
    changes = {"speed": speed, "duration": 16 / speed, "pantographs.front.model.start": start}
    signals = run("arnold-simeon", overrides=changes).signals
    return signals, np.array([np.interp(signals["time"], forces[:, 0], f) for f in forces.T[1:]])


def arnold_simeon_frequencies():
    """Of carrier and contact wire, without the droppers that join them."""
    bare = {"catenary.droppers": {"positions": [], "lengths": []}}
    return statics("arnold-simeon", overrides=bare, modes=2)["tables"]["modes"]["frequency [Hz]"][
        ::-1
    ]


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

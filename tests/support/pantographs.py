"""Pantographs on a test rig, and their figures."""

import numpy as np

from pantolink.models.numerics.core import Runner
from pantolink.models.pantograph import identification
from pantolink.models.pantograph import interface as port
from pantolink.orchestrator import identify, run
from pantolink.orchestrator.parts.pantograph.fmu_data import pantograph_data
from pantolink.orchestrator.scenario.loading import load


def pantograph(model):
    changes = {"pantographs.front": {"model": model, "uplift_force": 0}}
    return pantograph_data(load("benchmark", changes).scenario.pantographs["front"].model)


class Rig:
    """At rest, pressing with `force` on a wire at `y`."""

    def __init__(self, model, force=0.0, y=0.0):
        data = pantograph(model)
        self.runner = Runner(data.blueprint())
        self.model, self.ports = self.runner.model.dynamics, self.runner.ports
        self.ports.drive[port.UPLIFT] = force
        self.ports.contact[:, port.FORCE] = force / data.strips
        self.ports.contact[:, port.CONTACT_Y] = y
        self.settle()

    def settle(self):
        self.runner.settle()

    def advance(self, duration, step=1e-3):
        for _ in range(round(duration / step)):
            self.runner.advance(step)

    @property
    def height(self):
        return self.ports.head[0]


def cx_weight_at_head():
    trim = Rig("cx").model.trim
    return trim.carrying / trim.per_newton


def cx_frame_mass():
    """The head's inertia against a slow force, with next to no mass in the head itself."""
    rigid = {"stiffness": 1e6, "preload": 0}
    bare = {
        "preset": "cx",
        "bodies": {"head": {"mass": 1e-3, "inertia": [1e-4] * 3}},
        "elements": dict.fromkeys(("left_spring", "right_spring"), rigid)
        | {"base_damper": {"stiffness": 0, "damping": 0}},
    }
    bounce = identification.receptances(pantograph(bare).articulated, 0.0)[0]
    squares = (2 * np.pi * identification.FREQUENCIES) ** 2
    return -np.polyfit(squares[:10], (1 / bounce[:10]).real, 1)[0]


def identified_deviations(folder, overrides):
    """The force's deviation with the CX, and with its equivalents of two and three masses."""
    models = ["cx", *(str(folder / f"cx-{count}.yaml") for count in (2, 3))]
    for count, path in enumerate(models[1:], start=2):
        identify("cx", path, count)
    fronts = ({"pantographs.front": {"model": model, "uplift_force": 157.3}} for model in models)
    summaries = (run("benchmark", overrides=overrides | front).summary for front in fronts)
    return [summary["pantographs"]["front"]["std"] for summary in summaries]

"""Simulated time over wall time for each multibody pantograph FMU alone, at steps of 1 ms."""

import timing  # isort: skip

import time
from contextlib import closing

import numpy as np

from pantolink.orchestrator.master.instances import instantiate
from pantolink.orchestrator.master.instances.base import Slot
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.scenario.loading import load

LEAST_RATIOS = {"cx": 10.0, "cx-flexible-arm": 3.0, "cx-flexible-head": 3.0}
STEP, STEPS, UPLIFT = 1e-3, 10_000, 150.0
INPUTS = "contact_force[1]", "contact_y[1]", "base_z", "base_vz", "base_az"


def real_time_ratio(preset: str) -> float:
    """Through the FMI binary, on a bouncing roof under a wire that moves as on the benchmark."""
    changes = {"pantographs.front": {"model": preset, "uplift_force": UPLIFT}}
    changes |= {"catenary.spans": 3, "analysis": None}
    component = make_plan(load("benchmark", changes)).system.component("front")
    variables, t = component.model.variables, STEP * np.arange(STEPS)
    wire = 0.02 * np.sin(9.5 * t) + 0.002 * np.sin(90 * t)
    roof = [0.005 * 7**order * np.sin(7 * t + order * np.pi / 2) for order in range(3)]
    loads = np.column_stack([UPLIFT - 5000 * wire, 0.2 * np.sin(4.75 * t), *roof])
    with closing(instantiate(component)) as fmu:
        outputs = [Slot(variables[f"strip_{name}[1]"]) for name in ("z", "vz", "az", "roll")]
        fmu.bind([Slot(variables[name]) for name in INPUTS], outputs)
        fmu.enter_initialisation({variables[n]: x for n, x in component.starts.items()}, 0.0, 1e3)
        fmu.inputs[:] = loads[0]
        fmu.evaluate()
        fmu.exit_initialisation()
        began = time.process_time()
        for now, row in zip(t.tolist(), loads, strict=True):
            fmu.inputs[:] = row
            fmu.inputs[0] += 5000 * fmu.outputs[0]
            fmu.advance(now, STEP)
        return STEP * STEPS / (time.process_time() - began)


def main() -> None:
    for preset, least in LEAST_RATIOS.items():
        timing.report(
            f"real time over the stepping of {preset}", real_time_ratio(preset), least=least
        )
    timing.conclude()


if __name__ == "__main__":
    main()

"""Experiments on the two-mass oscillator, for the tests and for the figures in the docs."""

import numpy as np

from support.lines import fitted_order
from support.two_masses import TwoMasses

# A light mass on a stiff damper, which relaxes in a twentieth of a 10 ms step.
STIFF = TwoMasses(
    masses=(0.01, 10.0), springs=(1.0, 400.0), spring=100.0, damper=20.0, start=(0.1, 0.1)
)


def convergence_order(run_system, fmu, scheme, extrapolation):
    case, steps = TwoMasses(), [2e-3, 1e-3, 5e-4]
    coupling = {"scheme": scheme, "extrapolation": extrapolation, "iteration": {"tolerance": 1e-11}}
    runs = (
        run_system(duration=0.5, coupling=coupling | {"step": step}, **case.by_positions(fmu))
        for step in steps
    )
    return fitted_order(steps, [case.error(result.signals) for result in runs])


def quiet_and_violent(run_system, fmu, coupling):
    """A fast vibration of b dies away, and leaves a's slow swing. Returns steps and error."""
    case = TwoMasses(
        springs=(2.0, 3e4), dampers=(0.3, 30.0), spring=3.0, damper=0.6, start=(0.1, 0.05)
    )
    result = run_system(duration=8, coupling=coupling, **case.by_force(fmu))
    return result.summary["coupling"]["iterations"], case.error(result.signals)


def fixed_steps_for(error, run_system, fmu):
    """How many fixed steps reach `error` on that case, between the two sizes that bracket it."""
    runs = [quiet_and_violent(run_system, fmu, {"step": 8e-3})]
    while runs[-1][1] > error:
        runs.append(quiet_and_violent(run_system, fmu, {"step": 8e-3 / 2 ** len(runs)}))
    steps, errors = np.log(runs[::-1]).T
    return round(np.exp(np.interp(np.log(error), errors, steps)))

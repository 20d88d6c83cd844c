from typing import get_args

import numpy as np
import pytest

from pantolink.orchestrator.master import needs
from pantolink.orchestrator.master.checkpoint import read_checkpoint, write_checkpoint
from pantolink.orchestrator.master.estimators import ESTIMATORS
from pantolink.orchestrator.master.observers import SignalLog
from pantolink.orchestrator.master.schemes import SCHEMES
from pantolink.orchestrator.master.simulation import Simulation
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.results.observers.extremes import Extremes
from pantolink.orchestrator.scenario.loading import load
from support.scenarios import SHORT


def observe(plan, observers, stop=np.inf, checkpoint=None):
    with Simulation(plan.system, plan.coupling, observers) as simulation:
        simulation.initialise()
        if checkpoint:
            simulation.resume(checkpoint)
        return next((simulation.checkpoint() for now in simulation.steps() if now >= stop), None)


@pytest.mark.parametrize(("method", "is_new"), [("fixed", True), ("richardson", False)])
def test_observers_see_each_accepted_step_once_across_a_checkpoint(tmp_path, method, is_new):
    keys = {"duration": 0.4, "coupling.step_control.method": method}
    plan = make_plan(load("benchmark", SHORT | keys))
    whole, first, log = (SignalLog(plan.system.columns) for _ in range(3))
    observe(plan, [whole])
    earlier = [first] if is_new else [first, Extremes(plan.system)]
    write_checkpoint(observe(plan, earlier, stop=0.3), path := tmp_path / "checkpoint.npz")
    observe(plan, [log, extremes := Extremes(plan.system)], checkpoint=read_checkpoint(path))
    signals = log.signals()
    assert (np.diff(signals.time) > 0).all()
    np.testing.assert_allclose(signals.rows, whole.signals().rows, rtol=1e-9, atol=1e-9)
    assert extremes.ranges() == {s: (x.min(), x.max(), x[-1]) for s, x in signals.columns.items()}


def test_every_scheme_and_step_control_declares_its_needs():
    assert set(SCHEMES) == set(needs.SCHEME_NEEDS) == set(get_args(needs.SchemeName))
    assert set(ESTIMATORS) == set(needs.STEP_CONTROL_NEEDS) == set(get_args(needs.StepControlName))

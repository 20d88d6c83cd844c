"""Builds the parametric model of a passage, and checks it against runs through the FMUs."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.dynamics.kinematics import restrained
from ...models.catenary.statics.parametric import ParametricLine
from ...models.catenary.statics.parametric_response import (
    LinearLine,
    ParametricResponse,
    Passage,
    Response,
    parametrise_passage,
)
from ...models.numerics.arrays import Flags, Floats
from ..errors import RunError
from ..parts.catenary.fmu_data import catenary_data
from ..parts.plan import make_plan
from ..parts.probes import PantographSignals, SlackSignals
from ..results.statistics import low_pass
from ..running.passes import Progress, execute
from ..scenario.origin import Problem
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.pantograph import Lumped
from ..scenario.schema.scenario import RailwayScenario
from .findings import PassageAccuracy, PassageCheck
from .loading import LoadedStudy

_KEY = "parametric.dynamic"
_MOST_DROPPERS = 30
_POOR = 0.05
# In seconds: past the analysis spans, for the filter to settle; and between the points of a plot.
_RUN_OUT, _PLOT_STEP = 0.25, 0.005


def passage_study(
    loaded: LoadedStudy, static: ParametricLine, chosen: Flags, progress: Progress
) -> tuple[PassageAccuracy, ParametricResponse]:
    scenario, spec = loaded.scenario({}).scenario, loaded.study.parametric
    assert spec and isinstance(scenario, RailwayScenario)
    assert isinstance(scenario.catenary, Catenary)
    if chosen.sum() > _MOST_DROPPERS:
        raise Problem(
            "parametric.spans", f"may have up to {_MOST_DROPPERS} droppers with `dynamic`"
        )
    if unfit := list(_beyond_the_model(scenario, scenario.catenary)):
        raise Problem(_KEY, f"is a linear model of one plain passage, without {'; '.join(unfit)}")
    data = catenary_data(scenario, scenario.catenary, 0)
    run = data.line.runs[0]
    if data.line.runs[1:] or run.contact_wires[1:] or len(run.track):
        raise Problem(_KEY, "needs one straight wire run with one contact wire")
    if len(run.insulators) or np.isfinite(run.arms.stops).any() or data.line.slack_at_rest:
        raise Problem(_KEY, "needs a line without insulators, uplift stops or slack droppers")
    line = LinearLine(
        run,
        restrained(run, data.kinematics),
        data.kinematics.stretching,
        run.damping or data.damping,
        data.hht_alpha,
    )
    passage = _passage(scenario, make_plan(loaded.scenario({})).coupling.step, data.max_step)

    def filtered(time: Floats, force: Floats) -> Floats:
        return np.interp(passage.time, *low_pass(time, force, filter=scenario.analysis.filter))

    progress("Following the passage", 0.0)
    model = parametrise_passage(
        static, line, chosen, passage, scenario.analysis_range, lambda x: filtered(passage.time, x)
    )
    random, checks = np.random.default_rng([loaded.study.seed, 1]), []
    for number in range(spec.runs):
        progress("Checking against direct runs", number / spec.runs)
        changes = random.uniform(-spec.range, spec.range, chosen.sum())
        labels = np.c_[run.droppers.spans, run.droppers.numbers][chosen] + 1
        signals, is_linear = _direct(loaded, scenario, labels, changes, float(passage.time[-1]))
        response = model.response(model.lengths + changes, check=False)
        direct = filtered(signals.time, signals.contact_force)
        checks.append(_compared(response, direct, model.analysed, is_linear))
    shown = model.position[model.analysed][:: _stride(model.time)].tolist()
    nominal = model.response(model.lengths, check=False).failure
    return PassageAccuracy(model.forces.shape[1], nominal, shown, checks), model


def _beyond_the_model(scenario: RailwayScenario, line: Catenary) -> Iterator[str]:
    """What the scenario has that the model would pass over."""
    contact, (pantograph, *others) = scenario.contact, scenario.pantographs.values()
    chain = pantograph.model
    is_plain = (
        isinstance(chain, Lumped)
        and chain.strips.count == 1
        and all(isinstance(x, int | float) for x in (*chain.masses, *chain.springs, *chain.dampers))
        and not any(chain.friction or ())
        and not any(chain.stops or ())
        and not (chain.strip_flexibility or chain.roll or chain.start)
    )
    has = {
        key: bool(getattr(scenario, key))
        for key in ("vehicle", "wind", "speed_profile", "events", "components", "schedule")
    } | {
        "a second pantograph": bool(others),
        "a pantograph that is more than masses, linear springs and dampers": not is_plain,
        "mean_force (give uplift_force)": pantograph.uplift_force is None
        or bool(pantograph.mean_force),
        "an aerodynamic coefficient": isinstance(chain, Lumped)
        and bool(chain.aerodynamics and any(chain.aerodynamics.coefficients)),
        "a pantograph's offset": bool(pantograph.offset),
        "direction: backward": scenario.direction != "forward",
        "a contact other than a plain penalty": contact.law != "penalty"
        or bool(contact.damping or contact.friction or contact.spread or contact.spatial),
        "nonlinear dynamics": line.dynamics != "linear",
        "the integrator bdf2": line.integrator.method == "bdf2",
        "rigid droppers": bool(line.droppers and line.droppers.rigid),
        "a height_profile": bool(line.defects and line.defects.height_profile),
        "faults of single droppers": bool(line.defects and line.defects.droppers),
    }
    yield from (name for name, is_there in has.items() if is_there)


def _passage(scenario: RailwayScenario, step: float, max_step: float) -> Passage:
    """It ends before the strip begins to leave the line."""
    (pantograph,), masts = scenario.pantographs.values(), scenario.masts
    chain, start, speed = pantograph.model, scenario.start_position, scenario.speed
    assert isinstance(chain, Lumped) and isinstance(scenario.catenary, Catenary)
    leaving = masts[-1] - (scenario.catenary.transition or masts[-1] - masts[-2])
    first, last = scenario.analysis_range
    if not start <= first < last <= leaving + 1e-6 or not speed:
        raise Problem(_KEY, "needs analysis spans between the train's start and the last span")
    duration = min((last - start) / speed + _RUN_OUT, (leaving - start) / speed)
    parts = math.ceil(step / max_step - 1e-9)
    time = np.arange(int(duration / step) * parts + 1) * step / parts
    masses, springs, dampers = np.array([chain.masses, chain.springs, chain.dampers], dtype=float)
    uplift, penalty = pantograph.uplift_force or 0.0, scenario.contact.stiffness
    return Passage(masses, springs, dampers, uplift, penalty, start, speed, time)


def _direct(
    loaded: LoadedStudy, scenario: RailwayScenario, labels: Floats, changes: Floats, duration: float
) -> tuple[PantographSignals, bool]:
    """The run, and whether it kept its contact and all its droppers taut."""
    faults = [
        {"span": span, "dropper": number, "length_error": change}
        for (span, number), change in zip(labels.tolist(), changes.tolist(), strict=True)
    ]
    changed = loaded.scenario({"catenary.defects.droppers": faults, "duration": duration})
    outcome = execute(make_plan(changed))[1]
    if outcome.stop:
        raise RunError(f"a direct run did not end: {outcome.stop.message}")
    signals = PantographSignals.of(outcome.signals, *scenario.pantographs)
    slack = SlackSignals.of(outcome.signals)
    assert slack.slack_events is not None and slack.slack_droppers is not None
    slackens = slack.slack_events[-1] or slack.slack_droppers[0]
    return signals, bool(not slackens and signals.contact_force.min() > 0)


def _compared(response: Response, direct: Floats, analysed: Flags, is_linear: bool) -> PassageCheck:
    ours, direct, stride = response.filtered[analysed], direct[analysed], _stride(response.time)
    return PassageCheck(
        error=float(np.sqrt(np.mean(np.square(ours - direct)))),
        std=response.std,
        direct_std=float(direct.std()),
        failure=response.failure,
        direct_is_linear=is_linear,
        force=ours[::stride].round(2).tolist(),
        direct_force=direct[::stride].round(2).tolist(),
    )


def _stride(time: Floats) -> int:
    return max(round(_PLOT_STEP / time[1]), 1)


def doubts(found: PassageAccuracy) -> Iterator[str]:
    """What the user must know before trusting the model."""
    if found.nominal_failure:
        yield f"even with the droppers as built, {found.nominal_failure}, so the model fails there"
    if failed := [check.failure for check in found.checks if check.failure]:
        yield (
            f"the dynamic model does not hold for {len(failed)} of {len(found.checks)} random sets "
            f"of lengths, and refuses such lengths: in the first, {failed[0]}"
        )
    accepted = [check for check in found.checks if not check.failure]
    if missed := sum(not check.direct_is_linear for check in accepted):
        yield f"{missed} direct runs had a slack dropper or lost contact where the model saw none"
    if any(check.error > _POOR * check.direct_std for check in accepted):
        yield f"the dynamic model is over {_POOR:.0%} of the deviation off a run that it accepts"

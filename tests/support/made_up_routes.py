"""Routes of any length, with made-up signals in place of a run."""

from dataclasses import replace

import numpy as np

from pantolink.orchestrator.api import whole_run
from pantolink.orchestrator.master.diagnostics import Diagnostics
from pantolink.orchestrator.master.observers import SignalLog, Signals
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.results.observers import observers_for
from pantolink.orchestrator.results.observers.uplifts import SupportUplifts
from pantolink.orchestrator.results.outcome import Outcome
from pantolink.orchestrator.results.provenance import provenance
from pantolink.orchestrator.results.summarising import summarise
from pantolink.orchestrator.results.summary import Timing
from pantolink.orchestrator.scenario.loading import load
from support.scenarios import write_scenario

FORMULA, MARKUP = "=1+1", "</script><b>x"
PEAK, SPIKE = 41862.5, 41321.0


def write_route(folder, runs=2, spans=12, lead=0, **keys):
    """Spans of 50 m from 41+000, with `lead` more before that, and overlaps of four spans."""
    lines = ["wire run,mast,chainage,kind,stagger [mm],height [m]"]
    for run in range(runs):
        first, last = run * (spans - 4) - lead * (run == 0), run * (spans - 4) + spans
        for mast in range(first, last + 1):
            end, side = min(mast - first, last - mast), (-1) ** run
            ends = [(3000 * side, 5.8), (400 * side, 5.7), (100 * side, 5.3)]
            stagger, height = ends[end] if end < 3 else (200 * (-1) ** mast, 5.3)
            name = {4: FORMULA, 15: MARKUP}.get(mast, f"{41 + mast // 20}/{mast % 20:02}")
            kind = "support" if end else "anchor"
            lines.append(f"WR{run + 1},{name},{41000 + 50 * mast},{kind},{stagger},{height}")
    (folder / "schedule.csv").write_text("\n".join(lines))
    model = {"masses": [7.12, 6, 5.8], "springs": [9430, 14100, 0.1], "dampers": [0, 0, 70]}
    return write_scenario(
        folder,
        speed="180 km/h",
        catenary={"preset": "benchmark", "schedule": "schedule.csv", "element_length": 5},
        pantographs={"front": {"model": model, "uplift_force": 100}},
        analysis={"from": 41150, "to": 41000 + 50 * (last - 2)},
        **keys,
    )


def made_up_outcome(plan, peak=300):
    """A force of 100 ± 20 N by the span, with a bell at PEAK, and one sample of 900 N at SPIKE."""
    route, units = plan.route, plan.system.columns
    observers = [SignalLog(units), *observers_for(plan, filmed=False)]
    steps, sign = round(route.masts[-1] / 0.05) + 1, -1 if route.is_backward else 1
    for first in range(0, steps, 1000):
        time = np.arange(first, min(first + 1000, steps)) / 1000
        chainage = route.chainage(0.0) + sign * 50 * time
        wave = np.sin(2 * np.pi * chainage / 50)
        force = 100 + 20 * wave + peak * np.exp(-(((chainage - PEAK) / 3) ** 2))
        made = {
            "position": 50 * time,
            "contact_force": force + 800 * (abs(chainage - SPIKE) < 0.01),
            "wire_z": 0.01 * wave,
            "wire_y": 0.2 * np.cos(np.pi * chainage / 50),
        }
        rows = np.zeros((len(time), 1 + len(units)))
        rows[:, 0] = time
        for column, signal in enumerate(units, start=1):
            if signal.quantity in made:
                rows[:, column] = made[signal.quantity]
        for observer in observers:
            observer.take(Signals(units, rows))
    peaks = np.array([(0.0, support.chainage % 1000 / 1e4) for support in route.supports])
    for observer in observers:
        if isinstance(observer, SupportUplifts):
            observer.restore({"peaks": peaks, "clock": np.zeros(2)})
    return Outcome(observers[0].signals(), observers, Diagnostics(), None, Timing(0, 0), None, [])


def made_up_run(path, out, peak=300):
    plan = make_plan(load(path))
    outcome = made_up_outcome(plan, peak)
    summary = replace(summarise(plan, outcome), provenance=provenance(plan.scenario, {}))
    out.mkdir()
    return whole_run._write(out, plan, outcome, summary)[0]

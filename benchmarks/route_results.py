"""The cost of a route's results by its length: from the signals to the files, without stepping.

The signals are made up, at 1 ms and 180 km/h. No line is erected, so there is no cutting table.
Give a folder to keep the results in it.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from pantolink.orchestrator.api import whole_run
from pantolink.orchestrator.master.observers import Signals
from pantolink.orchestrator.master.system import Signal
from pantolink.orchestrator.parts.catenary.line import line_design
from pantolink.orchestrator.parts.plan import make_plan
from pantolink.orchestrator.parts.route import route_of
from pantolink.orchestrator.results.observers.extremes import Extremes
from pantolink.orchestrator.results.provenance import provenance
from pantolink.orchestrator.results.summarising import summarise
from pantolink.orchestrator.scenario.loading import load
from support.made_up_routes import made_up_outcome, write_route

KILOMETRES = 3, 30, 100


def measure(kilometres: int, folder: Path) -> dict[str, float]:
    short = make_plan(load(write_route(folder)))
    scenario = load(write_route(folder, runs=kilometres, spans=24)).scenario
    route = route_of(scenario, line_design(scenario.catenary))
    probes = tuple(x for x in short.system.probes if x.signal.quantity != "uplift")
    system = replace(short.system, probes=probes)
    plan = replace(short, scenario=scenario, route=route, line=None, system=system)
    began = time.process_time()
    outcome = made_up_outcome(plan)
    first, last = scenario.analysis_spans
    arms = {Signal("catenary", "uplift", mast): "m" for mast in range(first - 1, last + 1)}
    uplifts = Extremes(type("System", (), {"columns": arms}))
    uplifts.take(Signals(arms, np.random.default_rng(1).normal(0.07, 0.02, (1, 1 + len(arms)))))
    outcome = replace(outcome, observers=[uplifts])
    summary = replace(summarise(plan, outcome), provenance=provenance(scenario, {}))
    whole_run._write(folder / "out", plan, outcome, summary)
    return {
        "steps": len(outcome.signals.time),
        "CPU [s]": round(time.process_time() - began, 1),
        "peak memory [MB]": round(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024),
        "report [MB]": round((folder / "out/report.html").stat().st_size / 1e6, 1),
    }


if __name__ == "__main__":
    if sys.argv[2:]:
        print(json.dumps(measure(int(sys.argv[2]), Path(sys.argv[1]))))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for length in KILOMETRES:
                here = Path(sys.argv[1] if sys.argv[1:] else scratch, f"{length}-km")
                (here / "out").mkdir(parents=True)
                print(f"{length} km:", end=" ", flush=True)
                subprocess.run([sys.executable, __file__, str(here), str(length)], check=True)

"""The master's step on two trivial FMUs, against ecospy's and libcosimpy's.

All three run the same two files, joined both ways: two in C, and then two in Python. The peers
run in processes of their own, as they cannot share PythonFMU's binary with ours, and wait there
for their turn. All count their processor time, so that a busy machine favours none.
"""

import timing  # isort: skip

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import fmpy
from pythonfmu import FmuBuilder

from pantolink.orchestrator.master.simulation import Simulation

STEPS, TURNS = 5000, 15
TRIVIAL = """
from pythonfmu import Fmi2Causality, Fmi2Slave, Real

class {name}(Fmi2Slave):
    def __init__(self, **kwargs):
        super().__init__(**kwargs)
        self.u = self.y = 0.0
        self.register_variable(Real("u", causality=Fmi2Causality.input))
        self.register_variable(Real("y", causality=Fmi2Causality.output))

    def do_step(self, time, step):
        self.y += step * (1.0 - self.u)
        return True
"""
TRIVIAL_C = """
#include <stdlib.h>
#define EACH(name, action) int name(double *x, unsigned *refs, size_t n, double *values) \\
    { for (size_t i = 0; i < n; i++) action; return 0; }
void *fmi2Instantiate(void) { return calloc(2, sizeof(double)); }
EACH(fmi2SetReal, x[refs[i]] = values[i])
EACH(fmi2GetReal, values[i] = x[refs[i]])
int fmi2DoStep(double *x, double time, double step) { return x[1] += step * (1 - x[0]), 0; }
const char *fmi2GetVersion(void) { return "2.0"; }
const char *fmi2GetTypesPlatform(void) { return "default"; }
"""
DESCRIPTION = """<fmiModelDescription fmiVersion="2.0" modelName="{name}" guid="{name}">
<CoSimulation modelIdentifier="{name}" canHandleVariableCommunicationStepSize="true"/>
<ModelVariables>
<ScalarVariable name="u" valueReference="0" causality="input"><Real start="0"/></ScalarVariable>
<ScalarVariable name="y" valueReference="1" causality="output"><Real/></ScalarVariable>
</ModelVariables>
<ModelStructure><Outputs><Unknown index="2" dependencies=""/></Outputs></ModelStructure>
</fmiModelDescription>"""
PEERS = {
    "ecospy": """
from ecospy import EcosSimulation, EcosSimulationStructure
structure = EcosSimulationStructure()
for name in "AB":
    structure.add_model(name, f"{sys.argv[1]}/{name}.fmu")
structure.make_real_connection("A::y", "B::u")
structure.make_real_connection("B::y", "A::u")
simulation = EcosSimulation(structure=structure, step_size=1e-3)
simulation.init()
step = simulation.step
""",
    "libcosimpy": """
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimSlave import CosimLocalSlave
execution = CosimExecution.from_step_size(1_000_000)
slaves = [CosimLocalSlave(f"{sys.argv[1]}/{name}.fmu", name) for name in "AB"]
a, b = map(execution.add_local_slave, slaves)
execution.connect_real_variables(a, 1, b, 0)
execution.connect_real_variables(b, 1, a, 0)
step = execution.step
""",
}
SERVE = """
import os, time
for count in sys.stdin:
    began = time.process_time()
    step(int(count))
    print("took", time.process_time() - began, flush=True)
os._exit(0)
"""


def peer(stack: ExitStack, code: str, folder: str) -> Callable[[], float]:
    command = [sys.executable, "-c", f"import sys\n{code}{SERVE}", folder]
    process = stack.enter_context(
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    )

    def steps() -> float:
        assert process.stdin and process.stdout
        print(STEPS, file=process.stdin, flush=True)
        for line in process.stdout:
            if line.startswith("took"):
                return float(line.split()[1])
        raise SystemExit("a peer has failed")

    steps()
    return steps


def own_steps(times: Iterator[float]) -> float:
    """The master takes its steps in batches, so it may take a few more than STEPS."""
    first, began = next(times), time.process_time()
    last = next(now for now in times if now >= first + STEPS * 1e-3)
    return (time.process_time() - began) * STEPS * 1e-3 / (last - first)


def build_in_c(name: str, folder: str) -> None:
    """All other functions of the standard do nothing."""
    header = Path(fmpy.__file__).with_name("c-code").joinpath("fmi2Functions.h").read_text()
    others = set(re.findall(r"#define (fmi2\w+) +fmi2FullName", header))
    others -= set(re.findall(r"fmi2\w+", TRIVIAL_C))
    source = TRIVIAL_C + "".join(f"int {other}(void) {{ return 0; }}\n" for other in others)
    library = Path(folder, name + fmpy.sharedLibraryExtension)
    command = ["cc", "-O2", "-shared", "-fPIC", "-xc", "-", "-o", str(library)]
    subprocess.run(command, input=source, text=True, check=True)
    with zipfile.ZipFile(Path(folder, f"{name}.fmu"), "w") as archive:
        archive.write(library, f"binaries/{fmpy.platform}/{library.name}")
        archive.writestr("modelDescription.xml", DESCRIPTION.format(name=name))


def build_in_python(name: str, folder: str) -> None:
    (script := Path(folder, f"trivial_{name}.py")).write_text(TRIVIAL.format(name=name))
    FmuBuilder.build_FMU(script, folder)
    del sys.modules[script.stem]


def measure(language: str, build: Callable[[str, str], None]) -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        for name in "AB":
            build(name, folder)
        system = {
            "duration": 1e-3 * STEPS * TURNS * 2,
            "components": {name: {"fmu": f"{name}.fmu"} for name in "AB"},
            "connections": [{"from": "A.y", "to": "B.u"}, {"from": "B.y", "to": "A.u"}],
            "coupling": {"scheme": "jacobi"},
        }
        (scenario := Path(folder, "system.yaml")).write_text(json.dumps(system))
        actions = {name: peer(stack, code, folder) for name, code in PEERS.items()}
        plan = timing.plan_of({}, str(scenario))
        simulation = stack.enter_context(Simulation(plan.system, plan.coupling))
        simulation.initialise()
        actions["ours"] = partial(own_steps, simulation.steps())
        turns = [[action() for action in actions.values()] for _ in range(TURNS)]
    seconds = dict(zip(actions, map(statistics.median, zip(*turns, strict=True)), strict=True))
    ours = seconds["ours"]
    timing.report(f"a step of two trivial FMUs in {language}", 1e6 * ours / STEPS, "us")
    timing.report("  over ecospy's", ours / seconds["ecospy"], most=1)
    timing.report("  over libcosimpy's", ours / seconds["libcosimpy"], most=1)


if __name__ == "__main__":
    measure("C", build_in_c)
    measure("Python", build_in_python)
    timing.conclude()

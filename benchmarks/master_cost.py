"""The master's step on two trivial FMUs, against ecospy's and libcosimpy's.

All three run the same two files, joined both ways. The peers run in processes of their own, as
they cannot share PythonFMU's binary with ours, and wait there for their turn.
"""

import timing  # isort: skip

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from pythonfmu import FmuBuilder

STEPS, TURNS = 2000, 15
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
import os
for count in sys.stdin:
    step(int(count))
    print("done", flush=True)
os._exit(0)
"""


def peer(stack: ExitStack, code: str, folder: str) -> Callable[[], object]:
    command = [sys.executable, "-c", f"import sys\n{code}{SERVE}", folder]
    process = stack.enter_context(
        subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    )

    def steps() -> None:
        assert process.stdin and process.stdout
        print(STEPS, file=process.stdin, flush=True)
        if "done\n" not in process.stdout:
            raise SystemExit("a peer has failed")

    steps()
    return steps


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        for name in "AB":
            (script := Path(folder, f"trivial_{name}.py")).write_text(TRIVIAL.format(name=name))
            FmuBuilder.build_FMU(script, folder)
            del sys.modules[script.stem]
        system = {
            "duration": 1e-3 * (STEPS * TURNS + 1),
            "components": {name: {"fmu": f"{name}.fmu"} for name in "AB"},
            "connections": [{"from": "A.y", "to": "B.u"}, {"from": "B.y", "to": "A.u"}],
            "coupling": {"scheme": "jacobi"},
        }
        (scenario := Path(folder, "system.yaml")).write_text(json.dumps(system))
        actions = {name: (peer(stack, code, folder), 1) for name, code in PEERS.items()}
        step = stack.enter_context(timing.stepping(timing.plan_of({}, str(scenario))))
        seconds = timing.in_turns(actions | {"ours": (step, STEPS)}, TURNS)
    ours = seconds["ours"] * STEPS
    timing.report("a step of two trivial FMUs", 1e6 * seconds["ours"], "us")
    timing.report("  over ecospy's", ours / seconds["ecospy"], most=1.5)
    timing.report("  over libcosimpy's", ours / seconds["libcosimpy"], most=1)
    timing.conclude()


if __name__ == "__main__":
    main()

"""Other tools on the far side of FMI: qfmu as an exporter, and libcosim as a master."""

import contextlib
import json
import subprocess
import sys

import numpy as np

from pantolink.models.track import irregularity as track
from pantolink.orchestrator import export, run
from support.coach import AXLES, coach_matrices
from support.monolithic import rms

COACH = {"preset": "manchester-1", "track": {"seed": 7}}
STEP_IN_LIBCOSIM = """
import json, sys
from libcosimpy.CosimExecution import CosimExecution
from libcosimpy.CosimObserver import CosimObserver
execution, observer = CosimExecution.from_ssp_file(sys.argv[1]), CosimObserver.create_last_value()
execution.add_observer(observer)
line = execution.slave_index_from_instance_name("catenary")
force = next(v.reference for v in execution.slave_variables(line) if v.name == b"contact_force[1]")
values = []
for _ in range(int(sys.argv[2])):
    assert execution.step()
    values += observer.last_real_values(line, [force])
with open(sys.argv[1] + ".json", "w") as stream:
    json.dump(values, stream)
"""


def libcosim_difference(folder, source, overrides, **options):
    """RMS of the raw force: the exported SSP in libcosim, against our Jacobi with held inputs."""
    overrides = overrides | {"coupling.scheme": "jacobi", "coupling.extrapolation": 0}
    export(source, folder, overrides, **options)
    ours = run(source, overrides=overrides).signals["front.contact_force"][1:]
    command = [sys.executable, "-c", STEP_IN_LIBCOSIM, folder / "system.ssp", str(len(ours))]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return rms(json.loads((folder / "system.ssp.json").read_text()) - ours)


def qfmu_coach(folder, speed, duration, start_force):
    """Scenario keys for the coach as a compiled state-space FMU, on the track of COACH.

    Its inputs are the four wheels' heights, their velocities, and the force on the roof.
    """
    from qfmu.model.ss import StateSpace
    from qfmu.utils import build_fmu

    heights, slopes = track.profile(track.Irregularity((4.032e-7,), 7, 3.0, 150.0)).T
    time = np.arange(0, duration + 2e-3, 1e-3)
    places, grid = speed * time[:, None] + AXLES - 9.5, track.SPACING * np.arange(len(heights))
    wheels = [np.interp(places, grid, x, period=track.PERIOD) for x in (heights, speed * slopes)]
    names = [f"u{number}" for number in range(1, 9)]
    table, header = np.column_stack([time, *wheels]), ",".join(["time", *names])
    np.savetxt(folder / "wheels.csv", table, delimiter=",", header=header, comments="")

    mass, damping, stiffness, wheel_damping, wheel_stiffness = coach_matrices()
    roof = np.array([[1, 9.5, 0, 0, 0, 0]])
    loading = np.hstack([wheel_stiffness, wheel_damping, roof.T])
    rest = np.linalg.solve(stiffness, wheel_stiffness @ wheels[0][0] - start_force * roof[0])
    model = StateSpace(
        np.vstack([np.eye(6, 12, 6), -np.linalg.solve(mass, np.hstack([stiffness, damping]))]),
        np.vstack([np.zeros((6, 9)), np.linalg.solve(mass, loading)]),
        1e3 * np.hstack([roof, 0 * roof]),
        np.zeros((1, 9)),
        x0=np.concatenate([rest, np.zeros(6)]),
    )
    with contextlib.chdir(folder):
        build_fmu(model, folder / "coach.fmu", "coach")
    ports = {"roof_z": {"variable": "y1", "unit": "mm"}, "roof_fz": "u9"}
    return {
        "vehicle": {"fmu": folder / "coach.fmu", "ports": ports},
        "components": {"wheels": {"csv": folder / "wheels.csv"}},
        "connections": [{"from": f"wheels.{name}", "to": f"vehicle.{name}"} for name in names],
    }


def qfmu_differences(folder, overrides):
    """By interface: RMS of the raw force, and of the roof's height as a share, against our coach.

    The entry `rigid` shows how much the vehicle matters at all.
    """
    own = run("benchmark", overrides=overrides | {"vehicle": COACH}).signals
    force, base = own["front.contact_force"], own["front.base_z"]
    keys = overrides | qfmu_coach(folder, 300 / 3.6, own["time"][-1], force[0])
    cases = {
        "model-exchange": keys | {"vehicle.interface": "model-exchange"},
        # qfmu's own solver is Euler's, which needs short steps.
        "co-simulation": keys | {"coupling.steps.vehicle": 1e-4},
        "rigid": overrides,
    }
    runs = {name: run("benchmark", overrides=case).signals for name, case in cases.items()}
    return {
        name: (rms(s["front.contact_force"] - force), rms(s["front.base_z"] - base) / rms(base))
        for name, s in runs.items()
    }

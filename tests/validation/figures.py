"""Prints the tables of docs/validation.md from full-size runs: `make validate`.

The names of its functions, as arguments, choose some of them.
"""

import itertools
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from pantolink.models.vehicle.wheel_rail import ANGLE, BACKWARD, OUTWARD
from pantolink.orchestrator import run, validate
from pantolink.orchestrator.api import published
from pantolink.orchestrator.api.validation import is_alarming
from pantolink.orchestrator.scenario.shipped import FOLDER
from support import (
    cables,
    coupling_studies,
    lines,
    mechanisms,
    pantographs,
    peers,
    real_lines,
    trains,
    wheelsets,
)
from support.monolithic import monolithic_force, rms
from support.scenarios import write_scenario
from support.tables import conclude, row, table

SCHEMES = "jacobi", "gauss-seidel", "iterative"
CONTROLS = "residual", "richardson", "energy"


def published_cases():
    for case, figures in validate().items():
        table(case, "published", "allowed", "ours")
        for x in figures:
            bounds = "{:.5g} to {:.5g}".format(*x["bounds"]) if x["bounds"] else ""
            row(
                x["name"],
                x["published"] or "",
                bounds,
                f"{x['ours']:.5g}",
                holds=not is_alarming(x),
            )


def conventions():
    def both_speeds(changes):
        return {
            v: published.force_figures("en50318-2002", changes | {"speed": v / 3.6})
            for v in (250, 300)
        }

    def inside(ours, name):
        ranges = published.EN50318_RANGES[name]
        return [ranges[v][0] <= ours[v][name] <= ranges[v][1] for v in ours]

    variants = {
        "Newmark": {"catenary.integrator.method": "newmark"},
        "0.25 m elements, 0.25 ms": {"catenary.element_length": 0.25, "coupling.step": 2.5e-4},
        "0.25 m elements, 0.125 ms": {"catenary.element_length": 0.25, "coupling.step": 1.25e-4},
        "`integrator.max_step: 1 ms`": {"catenary.integrator.max_step": 1e-3},
        "`ends: fixed`": {"catenary.ends": "fixed"},
        "`start: 30 m`": {"start": 30},
        "entering as a trailing pantograph": {"pantographs.front.offset": 1},
    }
    shown = "maximum [N]", "minimum [N]", "uplift [mm]"
    table("change", *(f"{name}, 250 / 300 km/h" for name in shown), "in range")
    for label, changes in variants.items():
        ours = both_speeds(changes)
        count = sum(sum(inside(ours, name)) for name in published.EN50318_RANGES)
        row(label, *(f"{ours[250][n]:.1f} / {ours[300][n]:.1f}" for n in shown), f"{count} of 16")
    table("benchmark", "with `ends: fixed`")
    for name, value in published.force_figures("benchmark", {"catenary.ends": "fixed"}).items():
        row(name, f"{value:.1f}")


def single_wire():
    wire, beam = lines.CABLE, replace(lines.CABLE, bending_stiffness=195.0)
    exact = lines.tensioned_beam_frequencies(beam, 60.0, 20)
    ours = lines.lateral_frequencies(lines.single_wire(beam, element_length=0.5), 20)
    table("", "closed form", "ours")
    for name, *values in [
        ("sag [m]", lines.hanging_sag(wire, 60.0), lines.midspan_sag(lines.single_wire())),
        ("first frequency [Hz]", exact[0], ours[0]),
        ("twentieth frequency [Hz]", exact[-1], ours[-1]),
        (
            "wave speed [m/s]",
            np.sqrt(wire.tension / lines.stretched_mass(wire)),
            lines.pulse_speed(),
        ),
    ]:
        row(name, *(f"{x:.6g}" for x in values), holds=abs(values[1] / values[0] - 1) < 1e-3)


def other_lines():
    nonlinear, planar = real_lines.model_differences({})
    ours, by_hand = real_lines.curve_arm_force(1200)
    table("case", "reference", "tolerance", "ours")
    for name, value, tolerance, found in [
        ("benchmark, nonlinear from linear force [%]", 0, 4, 100 * nonlinear),
        ("benchmark, planar from spatial deviation [%]", 0, 5, 100 * (planar - 1)),
        ("steady arm in a curve of 1200 m [N]", -by_hand, 1, -ours),
    ]:
        row(name, f"{value:.4g}", tolerance, f"{found:.4g}", holds=abs(found - value) <= tolerance)


def danish():
    table("km/h", "highest rise, linear [mm]", "nonlinear")
    for speed in 300, 400, 420, 450:
        row(speed, *(f"{1e3 * rise:.0f}" for rise in cables.danish_lifts(speed / 3.6)))
    table("cable", "from d'Alembert", "from characteristics")
    for name, kinematics in ("linear", cables.LINEAR), ("nonlinear, no axial motion", cables.HELD):
        row(name, *(f"{error:.2%}" for error in cables.pulse_errors(kinematics)))


def jensen_conventions():
    model = "pantographs.front.model"
    on_head = {f"{model}.aerodynamics.lift_areas": [0.010776, 0, 0]}
    static = {"pantographs.front.uplift_force": 80 * (1 + 500 * (1 / 4500 + 1 / 7000))}
    readings = {"neither": {}, "lift": on_head, "static force": static, "both": on_head | static}
    table("reading", "mean at 190 km/h [N]", "at 230 km/h")
    for name, keys in readings.items():
        keys = keys | {"catenary.dynamics": "linear"}
        row(name, *(f"{published.danish_force(v, 0, keys, 'danish')[0]:.1f}" for v in (190, 230)))
    table("change", "mean [N]", "deviation [N]")
    for keys in [
        *({f"{model}.strips.spacing": x} for x in (0.3, 1)),
        *({"catenary.element_length": x, "contact.spread": 2.5 * x} for x in (1, 2)),
        {"contact.stiffness": 2.5e5},
        {"catenary.droppers.EA": 1e5},
        {"catenary.damping.alpha": 0.1},
        *({"coupling.step": x} for x in (2.5e-4, 1.25e-4)),
    ]:
        row(keys, *(f"{x:.1f}" for x in published.danish_force(230, 0.04, keys)))


def arnold_simeon():
    table("", "published", "finite differences", "ours")
    for speed, value in (32, "never"), (48, real_lines.SLACKENING_TIME):
        signals, reference = real_lines.arnold_simeon(speed)
        time, force = signals["time"], signals["front.contact_force"]
        slack = (reference[:2] == 0).any(axis=0), signals["catenary.slack_droppers"] > 0
        onsets = (f"{time[flags][0]:.4f}" if flags.any() else "never" for flags in slack)
        row(f"first slackening at {speed} m/s [s]", value, *onsets)
        row(
            f"raw force's deviation at {speed} m/s [N]",
            "",
            f"{reference[2].std():.1f}",
            f"{force.std():.1f}",
        )
        row("its RMS difference [N]", "", "", f"{rms(force - reference[2]):.1f}")


def multibody():
    steps = [4e-3, 2e-3, 1e-3]
    table("", "error at 1 ms [m]", "order")
    for name, error in (
        ("pendulum", mechanisms.pendulum_error),
        ("four-bar", mechanisms.four_bar_error),
    ):
        errors = [error(step) for step in steps]
        order = lines.fitted_order(steps, errors)
        row(name, f"{errors[-1]:.1e}", f"{order:.2f}", holds=abs(order - 2) < 0.1)
    bending = mechanisms.free_beam().modes.frequencies[0]
    table("", "reference", "tolerance", "ours")
    for name, value, tolerance, ours in [
        ("free beam, first mode [Hz]", mechanisms.free_beam_frequencies()[0], 0.01, bending),
        ("CX, weight at the head [N]", 306.5, 1.5, pantographs.cx_weight_at_head()),
        ("CX, frame's mass at the head [kg]", 15.6, 0.3, pantographs.cx_frame_mass()),
    ]:
        row(name, f"{value:.4g}", tolerance, f"{ours:.4g}", holds=abs(ours - value) <= tolerance)


def identification(folder):
    full, *lumped = pantographs.identified_deviations(folder, {})
    table("", "multibody", "two masses", "three masses")
    cells = (f"{deviation:.1f}" for deviation in (full, *lumped))
    row("standard deviation [N]", *cells, holds=np.allclose(lumped, full, rtol=0.05))


def monolithic():
    reference = monolithic_force("benchmark", {})
    table("scheme", "extrapolation", "RMS difference of the raw force [N]")
    cases = [*itertools.product(SCHEMES[:2], range(3)), ("iterative", 1)]
    for scheme, order in cases:
        coupling = {"scheme": scheme, "extrapolation": order, "iteration": {"tolerance": 1e-9}}
        force = run("benchmark", overrides={"coupling": coupling}).signals["front.contact_force"]
        limit = {("gauss-seidel", 2): 0.5, ("iterative", 1): 1e-4}.get((scheme, order), np.inf)
        row(scheme, order, f"{rms(force - reference):.2g}", holds=rms(force - reference) < limit)


def coupling_options():
    default = published.force_figures("benchmark")["standard deviation [N]"]
    table("step control", *SCHEMES)
    for method in "fixed", *CONTROLS:
        couplings = ({"scheme": s, "step_control": {"method": method}} for s in SCHEMES)
        summaries = [run("benchmark", overrides={"coupling": c}).summary for c in couplings]
        shifts = [s["pantographs"]["front"]["std"] / default - 1 for s in summaries]
        passes = [s["coupling"]["iterations"] for s in summaries]
        cells = (f"{shift:+.2%} ({count})" for shift, count in zip(shifts, passes, strict=True))
        row(method, *cells, holds=np.abs(shifts).max() < 0.03)


def two_masses(folder):
    def run_system(**keys):
        return run(write_scenario(folder, **keys))

    fmu = FOLDER / "examples/oscillator.py"
    table("scheme", *(f"extrapolation {order}" for order in range(3)))
    for scheme in SCHEMES:
        orders = [coupling_studies.convergence_order(run_system, fmu, scheme, n) for n in range(3)]
        row(
            scheme,
            *(f"{order:.2f}" for order in orders),
            holds=np.allclose(orders, [1, 2, 3], atol=0.1),
        )
    table("step control", "largest error [m]", "FMU steps", "fixed steps for that error")
    for method in CONTROLS:
        coupling = {"step_control": {"method": method, "max_step": 0.2}}
        steps, error = coupling_studies.quiet_and_violent(run_system, fmu, coupling)
        fixed = coupling_studies.fixed_steps_for(error, run_system, fmu)
        row(method, f"{error:.1e}", steps, fixed, holds=2 * steps <= fixed)


def wheel_rail():
    if not wheelsets.MANCHESTER.exists():
        return
    table("shift [mm]", "roll [mrad]", "contact angle [rad]", "Fx [N]", "Fy [N]")
    contact = wheelsets.table()
    for given in wheelsets.manchester_rows()[1:15]:
        roll, wheel = wheelsets.held(contact, given["y_mm"] / 1e3, given["yaw_rad"])
        row(
            given["y_mm"],
            f"{1e3 * roll:.4g} ({1e3 * given['roll_rad']:.4g})",
            f"{wheel[ANGLE]:.3f} ({-given['contact_angle_rad']:.3f})",
            f"{-wheel[BACKWARD]:.0f} ({given['Fx_N']:.0f})",
            f"{wheel[OUTWARD]:.0f} ({given['Fy_N']:.0f})",
            holds=given["y_mm"] > 4 or abs(roll / given["roll_rad"] - 1) < 0.1,
        )


def vehicle_and_wind(folder):
    def compare(name, ours, reference, tolerance):
        row(name, f"{ours:.4g}", f"{reference:.4g}", holds=abs(ours / reference - 1) < tolerance)

    def onset(growth, near):
        speeds = near * np.array([0.98, 1.02])
        return np.polyval(np.polyfit([growth(speed) for speed in speeds], speeds, 1), 0.0)

    table("case", "ours", "reference")
    for conicity in 0.05, 0.15:
        compare(f"wavelength at {conicity} [m]", *wheelsets.klingel_wavelength(conicity), 0.03)
    critical = trains.hunting_growth(folder, 30.0)[1]
    hunting = onset(lambda speed: trains.hunting_growth(folder, speed)[0], critical)
    compare("onset of hunting [km/h]", 3.6 * hunting, 3.6 * critical, 0.03)
    for rigid in True, False:
        spatial, vertical = trains.roof_heights(rigid)
        row(
            f"roof height, rigid rails {rigid}",
            f"{np.std(spatial - vertical) / vertical.std():.1%}",
            "",
        )
    ours, exact = trains.bridge_crossing()
    row("bridge, largest error", f"{np.abs(ours - exact).max() / np.abs(exact).max():.2%}", "")
    compare("blow-off [m]", *trains.blow_off(), 0.01)
    galloping = onset(trains.galloping_growth, trains.GALLOPING_SPEED)
    compare("onset of galloping [m/s]", galloping, trains.GALLOPING_SPEED, 0.05)


def other_tools(folder):
    table("vehicle", "raw force, RMS [N]", "roof height, RMS")
    for name, (force, roof) in peers.qfmu_differences(folder, {}).items():
        row(name, f"{force:.2g}", f"{roof:.2%}", holds=name == "rigid" or roof < 0.01)
    difference = peers.libcosim_difference(
        folder, "crosswind", {"pantographs.front.uplift_force": 20}
    )
    table("master", "raw force, RMS [N]")
    row("libcosim", f"{difference:.1g}", holds=difference < 1e-3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        plain = (
            published_cases,
            conventions,
            single_wire,
            other_lines,
            danish,
            jensen_conventions,
            arnold_simeon,
            multibody,
        )
        sections = {f.__name__: f for f in (*plain, wheel_rail, monolithic, coupling_options)}
        for section in identification, vehicle_and_wind, two_masses, other_tools:
            sections[section.__name__] = partial(section, Path(scratch))
        for name in sys.argv[1:] or sections:
            sections[name]()
    conclude()

"""Cases for the vehicle and the wind that run through the FMUs, with their references."""

import numpy as np

from pantolink.orchestrator import run
from support.scenarios import dotted

# The train soon leaves this line, and runs on under a rigid wire.
SMALL_LINE = {
    "catenary": {"preset": "benchmark", "spans": 2, "element_length": 3, "dimensions": 2},
    "pantographs.front": {"model": "benchmark", "uplift_force": 100},
    "analysis.spans": [1, 1],
    "coupling.step": 0.002,
}


def run_train(vehicle, speed, duration, **changes):
    keys = {"vehicle": vehicle, "speed": speed, "duration": duration}
    return run("benchmark", None, SMALL_LINE | keys | dotted(changes))


def hunting_growth(folder, speed):
    """In 1/s, of the first wheelset's sway in Kulkarni's car after a kink of 0.02 mm."""
    x = np.r_[-50, -20, 0:30, 40, 100, 1000]
    kink = 2e-5 * np.sin(np.pi * ((x - 5) / 10).clip(0, 1)) ** 2
    rows = np.column_stack([x, kink])
    np.savetxt(folder / "kink.csv", rows, delimiter=",", header="position,lateral", comments="")
    vehicle = {"preset": "kulkarni", "track": {"file": str(folder / "kink.csv")}}
    result = run_train(vehicle, speed, 8.0)
    sway = np.diff(result.signals["vehicle.wheel_shift[1]"])
    early, late = (np.sqrt(np.mean(part**2)) for part in np.array_split(sway, 4)[2:])
    return np.log(late / early) / 2.0, result.summary["vehicle"]["critical_speed"]


def roof_heights(rigid):
    """Of the multibody car and of the six-degree-of-freedom one, on the same vertical track."""
    track = {"lateral": 0, "cross_level": 0, "gauge_variation": 0, "support": {"rigid": rigid}}
    vehicles = {"preset": "high-speed", "track": track}, {"preset": "manchester-1"}
    return [run_train(vehicle, 70.0, 4.0).signals["front.base_z"] for vehicle in vehicles]


def bridge_crossing():
    """The middle of a simply supported beam under a car, and under its four weights alone.

    The beam is so heavy that the car hardly feels it. The series is Fryba's, without damping.
    """
    start, length, mass, rigidity, speed = 25.0, 30.0, 2e6, 1e13, 60.0
    beam = {"start": start, "spans": [length], "mass": mass, "EI": rigidity, "damping_ratio": 0}
    vehicle = {"preset": "high-speed", "track": {"irregularity": 0, "bridge": beam}}
    signals = run_train(vehicle, speed, 1.6).signals
    time, expected = signals["time"], 0.0
    weights = stacked(signals, "wheel_q")[:, 0].reshape(-1, 2).sum(axis=1)
    for weight, axle in zip(weights, (1.28, -1.28, -17.72, -20.28), strict=True):
        for n in 1, 3, 5, 7:
            own, forced = (
                (n * np.pi / length) ** 2 * np.sqrt(rigidity / mass),
                n * np.pi * speed / length,
            )
            size = 2 * weight / (mass * length) / (own**2 - forced**2) * np.sin(n * np.pi / 2)
            # Leaving is the same as a second force that starts half a wave later.
            for delay in start - axle, start - axle + length:
                t = (time - delay / speed).clip(0)
                expected -= size * (np.sin(forced * t) - forced / own * np.sin(own * t))
    return signals["vehicle.bridge_z[1]"], expected


def wire_in_wind(wind, duration, step=0.01, **changes):
    """One taut span of 30 m between rigid supports, with the pantograph standing off the line."""
    wire = {"tension": 10e3, "mass": 1.0, "EA": 12e6, "diameter": 0.02}
    line = {
        **{"spans": 1, "span_length": 30, "contact_wire": wire, "ends": "fixed"},
        **{"element_length": 1.5, "damping": {"alpha": 0.3}, "integrator": {"max_step": step}},
    }
    keys = {
        **{"catenary": line, "wind": wind, "speed": 0, "duration": duration},
        **{"pantographs.front": {"model": "benchmark", "uplift_force": 0, "offset": 10}},
        **{"analysis.spans": [1, 1], "coupling.step": step},
    }
    return run("benchmark", None, keys | dotted(changes))


def blow_off():
    """In the middle of the span, and q L^2 / 8 T."""
    standing = {"start": 15, "pantographs__front__offset": 0, "contact__stiffness": 1e-3}
    signals = wire_in_wind({"speed": 20}, 0.02, **standing).signals
    return -signals["front.wire_y"][-1], 0.5 * 1.225 * 20**2 * 1.05 * 0.02 * 30**2 / (8 * 10e3)


# Den Hartog: the air's damping rho U D (dCL/da + CD) / 2 cancels the wire's own, alpha m.
GALLOPING_SPEED = 2 * 0.3 * 1.0 / (1.225 * 0.02 * (4.0 - 1.0))


def galloping_growth(speed):
    """In 1/s, of an iced wire after a short gust."""
    lift = {"table": [[-0.2, 1.0], [0.2, -0.6]]}
    wind = {
        "speed": speed,
        "wires": {"drag_coefficient": 1.0, "lift_coefficient": lift},
        "gusts": [{"speed": 0.5, "time": 0, "duration": 0.4}],
        "stations_per_span": 10,
    }
    signals = wire_in_wind(wind, 24.0, 0.005, record=["catenary.wire_vz[6]"]).signals
    early, late = (part.std() for part in np.array_split(signals["catenary.wire_vz[6]"], 4)[1::2])
    return np.log(late / early) / 12.0


def stacked(signals, name):
    """A row for each of vehicle.NAME[1], [2] and so on."""
    return np.array([x for key, x in signals.items() if key.startswith(f"vehicle.{name}[")])

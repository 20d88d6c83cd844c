"""`gusty-crosswind` against real time, and the wind field's memory against the run's length."""

import timing  # isort: skip

import tracemalloc
from time import process_time

import numpy as np

from pantolink.models.wind.field import Weather, blow, make_field
from pantolink.models.wind.turbulence import Turbulence

SPEED = 70.0
EDDIES = Turbulence("von-karman", (0.16, 0.12, 0.08), (80, 20, 7), 8, 10, 1, 15, np.pi / 2)


def field_megabytes(duration: float) -> float:
    """With stations all along the distance that the train covers."""
    tracemalloc.start()
    stations = np.arange(0.0, SPEED * duration, 27.5)
    field = make_field(Weather(np.zeros((0, 5)), EDDIES), stations, np.linspace(-20, 0, 9))
    for time in np.arange(0.0, duration, 1.0):
        blow(field, time, SPEED * time, 15.0, np.pi / 2)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    plan = timing.plan_of({}, "gusty-crosswind")
    with timing.stepping(plan) as step:
        count = round(plan.system.duration / plan.coupling.step) - 1
        each = timing.seconds_each(step, count, process_time)
    timing.report("real time over gusty-crosswind's stepping", plan.coupling.step / each, least=4)
    short, long = field_megabytes(10.0), field_megabytes(100.0)
    what = f"the wind's memory in 100 s ({long:.0f} MB) over 10 s ({short:.0f} MB)"
    timing.report(what, long / short, most=10)
    timing.conclude()


if __name__ == "__main__":
    main()

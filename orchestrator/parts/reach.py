"""How much of a route a run erects, and how long before and after the train a wire run moves."""

import math
from collections.abc import Iterator

import numpy as np

from ...models.catenary.dynamics.reach import EVERYWHERE, MARGIN, Reach
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.foreign import FmuInRole
from ..scenario.schema.scenario import RailwayScenario
from ..scenario.schema.wind import Wind
from .vehicle.fmu_data import speed_profile
from .wind import wire_coefficients

# In seconds: a run rings on after the last strip, which may still lift a steady arm further.
_RINGING = 2.0
# A run wakes in unsteady wind so many of its sway's time constants early, but at most so many
# seconds. With fewer time constants than the least, a tenth of the sway may be wrong.
_TIME_CONSTANTS, _LONGEST_LEAD, _LEAST_TIME_CONSTANTS = 5.0, 120.0, 2.3


def route_reach(scenario: RailwayScenario, duration: float | None) -> Reach:
    """Without a `duration`, the train may go anywhere."""
    behind = [
        pantograph.offset - ahead
        for pantograph in scenario.pantographs.values()
        for ahead in pantograph.model.strip_positions
    ]
    train, prepared = max(map(abs, behind)) + MARGIN, EVERYWHERE
    if duration is not None and _keeps_its_speed(scenario):
        start, profile = scenario.start_position, speed_profile(scenario)
        end = profile.reached(start, duration) if profile else start + scenario.speed * duration
        # A step may end after the run does.
        longest = max([scenario.coupling.step, *scenario.coupling.steps.values()])
        prepared = start - train, end + train + 2 * scenario.speed * longest
    ahead, is_foreign = scenario.speed * _lead_time(scenario), isinstance(scenario.wind, FmuInRole)
    return Reach(ahead, scenario.speed * _RINGING, train, is_foreign, prepared)


def reach_warnings(scenario: RailwayScenario) -> Iterator[str]:
    lead, air = _lead_time(scenario), scenario.wind
    if not (lead and isinstance(air, Wind)) or "lead_time" in air.model_fields_set:
        return
    if lead * _decay(scenario, air) < _LEAST_TIME_CONSTANTS and (
        scenario.analysis_range[1] - scenario.start_position > scenario.speed * lead
    ):
        yield (
            f"the wires sway for longer than the {lead:g} s by which a wire run wakes before the "
            "train, so it misses what the wind did earlier: `wind.lead_time` wakes it sooner"
        )


def _keeps_its_speed(scenario: RailwayScenario) -> bool:
    return not (scenario.events or scenario.connections or isinstance(scenario.vehicle, FmuInRole))


def _lead_time(scenario: RailwayScenario) -> float:
    air = scenario.wind
    if air is None or not air.stations_per_span:
        return 0.0
    if air.lead_time is not None:
        return air.lead_time
    if not isinstance(air, Wind):
        return _LONGEST_LEAD
    is_constant = not (air.file or air.turbulence or any(gust.duration for gust in air.gusts))
    if is_constant and not (scenario.events or scenario.connections):
        return 0.0
    return _TIME_CONSTANTS / max(_decay(scenario, air), _TIME_CONSTANTS / _LONGEST_LEAD)


def _decay(scenario: RailwayScenario, air: Wind) -> float:
    """In 1/s, of the slowest sway: alpha / 2, and across the wind rho Cd d U / 4m."""
    spec = scenario.catenary
    assert isinstance(spec, Catenary)
    areas = wire_coefficients(scenario, air).values[:, :, 0].min(axis=1)
    across = abs((air.speed or 0.0) * math.sin(air.yaw))
    by_air = air.density * across * np.min(areas / [wire.mass for wire in spec.wires]) / 4
    return spec.damping.alpha / 2 + float(by_air)

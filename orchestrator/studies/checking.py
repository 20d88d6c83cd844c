"""Refuses, before any trial, a mistake that would spoil them all."""

from ..errors import InputError
from ..parts.plan import make_plan
from ..scenario.origin import Problem
from .loading import LoadedStudy
from .sampling import Changes, drawn

_VALUES_CHECKED, _DRAWS_CHECKED = 200, 5


def check_study(loaded: LoadedStudy, points: list[Changes]) -> list[str]:
    """Returns what the scenario's loader warns of."""
    study, warnings = loaded.study, list(loaded.warnings)
    # A drawn value may fall out of bounds by chance, so only a mistake in every draw counts.
    _any_of(loaded, [points[0] | drawn(study, draw) for draw in range(_DRAWS_CHECKED)], False)
    listed = {key: [point[key] for point in points] for key in study.sweep}
    listed |= {key: given.choice for key, given in study.random.items() if given.choice}
    for key, values in listed.items():
        distinct, scenarios = list({repr(value): value for value in values}.values()), set()
        for value in [*distinct[:-1][:_VALUES_CHECKED], distinct[-1]]:
            found = loaded.scenario(points[0] | {key: value})
            warnings += (warning.replace("--set ", "the study's ") for warning in found.warnings)
            scenarios.add(found.scenario.model_dump_json())
        if distinct[1:] and len(scenarios) == 1:
            cause = "".join(f": {warning}" for warning in warnings[-1:])
            group = "sweep" if key in study.sweep else "random"
            raise Problem((group, key), f"gives the same scenario for every value{cause}")
    # Some points of a sweep may be designs that cannot be built.
    _any_of(loaded, [points[0], points[len(points) // 2], points[-1]], True)
    return list(dict.fromkeys([*warnings, *loaded.scenario(points[0]).warnings]))


def _any_of(loaded: LoadedStudy, candidates: list[Changes], planned: bool) -> None:
    refusals = []
    for changes in candidates:
        try:
            found = loaded.scenario(changes)
            if planned:
                make_plan(found)
            return
        except InputError as error:
            refusals.append(loaded.blamed(error))
    raise refusals[0]

"""The figures and the verdict of a stretch: all the analysis spans, or those of one wire run."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..parts.plan import Plan
from .line_checks import LineChecks
from .passage import Passage
from .plain_data import finite
from .summary import PantographFigures
from .verdict import Finding, Verdict, judge


def pantograph_figures(plan: Plan, passage: Passage) -> PantographFigures:
    record, force = passage.record, passage.force
    return PantographFigures(
        **{key: finite(x) for key, x in asdict(force).items()} if force else {},
        vertical_range=passage.vertical_range.value if passage.vertical_range else None,
        lateral_offset=passage.lateral_offset.value if passage.lateral_offset else None,
        uplift_force=plan.parts[passage.name].setting("uplift_force"),
        bands=record.by_band(passage.section) if force else {},
        spans=record.by_span(passage.travel.masts, *passage.spans) if force else {},
    )


def span_speeds(passages: Sequence[Passage]) -> list[float]:
    return [float(x) for x in np.max([passage.span_speeds() for passage in passages], axis=0)]


def verdict_of(
    passages: Sequence[Passage], line: LineChecks, uplifts: dict[int, float], is_stopped: bool
) -> Verdict:
    limits = passages[0].scenario.limits
    if is_stopped:
        return judge(limits, [], "the run is incomplete")
    findings: list[Finding] = []
    for passage in passages:
        if passage.force is None or not passage.is_covered:
            return judge(limits, [], "not every pantograph ran through the analysis spans")
        findings += passage.findings(passage.force)
    findings += line.uplift(uplifts)
    findings += line.worst_gradients(passages[0].spans[0], span_speeds(passages))
    return judge(limits, findings)

"""What it takes to repeat a run, beyond its scenario's text."""

import platform
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

from ..scenario.origin import Key, dotted
from ..scenario.schema.scenario import Scenario
from .folder import scenario_text, text_digest
from .summary import Provenance

_LIBRARIES = "numpy", "scipy", "numba", "fmpy", "pythonfmu"


def provenance(scenario: Scenario, files: dict[str, str]) -> Provenance:
    data = scenario.model_dump(mode="json", by_alias=True, exclude_none=True)
    return Provenance(
        platform=f"{platform.system()} {platform.machine()}",
        versions={"python": platform.python_version()} | {n: version(n) for n in _LIBRARIES},
        seeds={dotted(key): value for key, value in leaves(data) if key[-1] == "seed"},
        files=files,
        scenario=text_digest(scenario_text(scenario)),
    )


def leaves(data: Any, key: Key = ()) -> Iterator[tuple[Key, Any]]:
    """Every value in nested groups of keys. A list counts as one value."""
    if not isinstance(data, dict):
        yield key, data
        return
    for name, item in data.items():
        yield from leaves(item, (*key, name))

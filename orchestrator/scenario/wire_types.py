"""Contact wires and strands by name, each value with its mark and source."""

import difflib
import math
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from ... import scenarios
from .notices import warn
from .origin import Problem
from .units import shown

# The keys of a wire that its type gives.
TYPE_KEYS = "mass", "EA", "EI", "diameter", "breaking_load"
# No line of the catalogue uses more of a breaking load; the highest is 49%.
_USUAL_SHARE_OF_BREAKING_LOAD = 0.5
# The tolerance of a contact wire's area.
_MASS_TOLERANCE = 0.03
_TO_SI = {"area": 1e-6, "mass": 1.0, "diameter": 1e-3, "modulus": 1e9, "breaking_load": 1e3}
_OTHER_NAMES = {"cuag": "cuag0.1", "cumg": "cumg0.5", "cuetp": "cu"}


@dataclass(frozen=True)
class Sourced:
    """A value in SI, with how well it is known and where it comes from."""

    value: float
    mark: str
    source: str


@dataclass(frozen=True)
class WireType:
    """A wire of the catalogue. `values` are by the keys that they fill in."""

    name: str
    is_strand: bool
    values: dict[str, Sourced]

    @property
    def description(self) -> str:
        mass, load = self.values["mass"].value, self.values["breaking_load"].value
        kind = "strand" if self.is_strand else "contact wire"
        return f"A {kind} of {mass:.3f} kg/m that breaks at {load / 1e3:g} kN."


@cache
def wire_types() -> dict[str, WireType]:
    data = YAML(typ="safe").load(Path(scenarios.__file__).parent / "presets" / "wires.yaml")

    def sourced(given: dict[str, Any]) -> dict[str, Sourced]:
        return {
            key: Sourced(_rounded(value * _TO_SI[key]), *data["sources"][source])
            for key, (value, source) in given.items()
        }

    found = []
    for profile, shape in data["profiles"].items():
        for material, own in data["materials"].items():
            if load := own["breaking_loads"].get(shape["area"][0]):
                values = sourced(shape | {"modulus": own["modulus"], "breaking_load": load})
                found.append(_completed(f"{profile} {material}", False, values))
    found += [_completed(name, True, sourced(own)) for name, own in data["strands"].items()]
    return {wire.name: wire for wire in found}


def _completed(name: str, is_strand: bool, values: dict[str, Sourced]) -> WireType:
    area, modulus = values["area"].value, values["modulus"]
    product = f"{area / 1e-6:g} mm² times {modulus.value / 1e9:g} GPa ({modulus.source})"
    mark = "assumed" if modulus.mark == "assumed" else "computed"
    values["EA"] = Sourced(_rounded(modulus.value * area), mark, product)
    round_bar = _rounded(modulus.value * area**2 / (4 * math.pi))
    values["EI"] = (
        Sourced(0.0, "assumed", "the wires of a strand slide on each other")
        if is_strand
        else Sourced(round_bar, "assumed", "that of a round bar of the same area")
    )
    return WireType(name, is_strand, {key: values[key] for key in TYPE_KEYS if key in values})


def _rounded(value: float) -> float:
    """So that a value, which is part of a run's identity, is the same on every machine."""
    return float(f"{value:.5g}")


def _folded(name: str) -> str:
    """Without case, spaces and hyphens; with Ri as AC, and an alloy's usual content filled in."""
    text = re.sub(r"^ri", "ac", re.sub(r"[\s_-]", "", name.lower()).replace(",", "."))
    return re.sub(
        "|".join(f"{short}$" for short in _OTHER_NAMES), lambda x: _OTHER_NAMES[x[0]], text
    )


def find_wire_type(name: str) -> WireType | None:
    return next((own for own in wire_types().values() if _folded(own.name) == _folded(name)), None)


def with_type_values(keys: Any) -> Any:
    """A wire's keys as they were written, with those that its `type` gives beneath them."""
    if not isinstance(keys, dict) or (name := keys.get("type")) is None:
        return keys
    if not (wire := isinstance(name, str) and find_wire_type(name)):
        names = {_folded(known): known for known in wire_types()}
        close = [names[x] for x in difflib.get_close_matches(_folded(str(name)), names)]
        raise Problem(
            "type",
            f"is {shown(name)}, which is not in the catalogue"
            + f"; the nearest are {', '.join(close)}" * bool(close)
            + ". `pantolink presets wires` lists it. For another wire, give its mass and EA",
        )
    filled = {key: own.value for key, own in wire.values.items() if keys.get(key) is None}
    return keys | filled | {"type": wire.name}


def check_wire(name: str | None, mass: float, tension: float, breaking_load: float | None) -> None:
    """Refuses a wire that would break, and warns of one that is near it or is unlike its type."""
    wire = f"the {name or 'wire'} at {tension / 1e3:.4g} kN"
    if (
        name
        and abs(mass / (usual := wire_types()[name].values["mass"].value) - 1) > _MASS_TOLERANCE
    ):
        warn(f"{wire} has the given mass of {mass:g} kg/m, and not its type's {usual:g} kg/m")
    if breaking_load is None:
        return
    load = f"breaking load of {breaking_load / 1e3:.4g} kN"
    if tension >= breaking_load:
        raise Problem("tension", f"is {tension / 1e3:.4g} kN, which reaches the wire's {load}")
    if (share := tension / breaking_load) > _USUAL_SHARE_OF_BREAKING_LOAD:
        warn(
            f"{wire} stands at {share:.0%} of its {load}. No line of the catalogue is above "
            f"{_USUAL_SHARE_OF_BREAKING_LOAD:.0%}: check it by EN 50119, with wear, ice and heat"
        )

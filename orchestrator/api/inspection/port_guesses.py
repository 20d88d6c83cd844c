"""Guesses which of an FMU's variables belongs to each port of a role."""

from collections.abc import Mapping
from dataclasses import dataclass

from ....fmus.ports import Port
from ...master.variables import Variable
from ...parts.part import split_index
from .variable_meanings import MOTIONS, Meaning, meaning

# The words for what a port belongs to, by the start of its name. The closest come first.
_SUBJECTS = {
    "roof": ("roof dach panto pantograph stromabnehmer", "body carbody chassis wagenkasten aufbau"),
    "strip": ("strip schleifleiste", "head panhead collector bow wippe wippen"),
    "contact": ("contact kontakt", "wire strip head catenary"),
    "base": ("base roof dach", "mount"),
    "uplift": ("uplift static anpress", "lift lifting"),
    "part": ("aero aerodynamic", "lift drag wind"),
    "distance": ("train zug fahr", "distance strecke chainage mileage"),
    "speed": ("train zug fahr", "vehicle"),
}
_ELSEWHERE = (
    "wheel wheelset tire tyre bogie axle road rail ground seat spring damper rad frame knee"
)


@dataclass(frozen=True)
class Guess:
    """The variable for a port, or else the candidates between which the user must choose."""

    variable: Variable | None = None
    meaning: Meaning | None = None
    candidates: tuple[str, ...] = ()


class Guesser:
    """Hands out an FMU's variables to ports, each once. A position comes before its rates."""

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        self._free = {
            name: variable
            for name, variable in variables.items()
            if variable.is_real and variable.causality in ("input", "output", "parameter")
        }
        self._meanings = {name: meaning(v, self._free) for name, v in self._free.items()}
        self._positions: dict[str, Meaning] = {}

    def guess(self, ports: list[Port], is_required: bool) -> Guess:
        """`ports` are the same port, in each causality that it may have."""
        stem, quantity = split_index(ports[0].name)[0], ports[0].unit
        causalities = {port.causality for port in ports}
        possible = {
            name: self._meanings[name]
            for name, variable in self._free.items()
            if variable.causality in causalities
        }
        own = [name for name in possible if {stem, f"{stem}[1]"} & _names(self._free[name])]
        possible = {
            name: found
            for name, found in possible.items()
            if found.quantity in (quantity, "") and found.axis in (_axis(stem), "")
        }
        ranks = {name: self._rank(stem, found, is_required) for name, found in possible.items()}
        best = own or [name for name, rank in ranks.items() if 0 < rank == max(ranks.values())]
        # Several names of one value are no choice to make.
        values = {(self._free[name].reference, self._free[name].index) for name in best}
        if len(values) != 1 or not (own or ranks[best[0]] > 1 or len(possible) == 1):
            likely = [name for name, found in possible.items() if found.quantity or is_required]
            return Guess(candidates=tuple(best if best[1:] else likely))
        found = self._meanings[best[0]]
        if stem.endswith("_z"):
            self._positions[stem.removesuffix("_z")] = found
        return Guess(self._free.pop(best[0]), found)

    def _rank(self, stem: str, found: Meaning, is_required: bool) -> int:
        """0 if it should not be guessed, 1 if only for want of another, and more if it fits."""
        owner = stem.split("_")[0]
        closeness = _closeness(owner, found.subject) or _closeness(owner, found.words) / 2
        others = [other for other in _SUBJECTS if _closeness(other, found.subject) > closeness]
        if _closeness(owner, found.subject) < 2 and (
            found.subject & set(_ELSEWHERE.split()) or (others and stem != "strip_x")
        ):
            return 0
        if not closeness and found.words & set(_ELSEWHERE.split()):
            return 0
        if not found.quantity:
            return int(is_required and closeness > 0) * (1 + bool(found.axis))
        is_along = _axis(stem) == "x"
        is_travel = found.words & {"speed", "distance", "strecke"} and not found.axis
        if stem == "speed" and is_travel and not found.subject:
            # Beside a bare `position`, it may be that position's rate.
            return 2 * all(p.axis or p.subject for p in self._positions.values())
        if is_travel and not is_along and not closeness:
            return 0
        if found.quantity in MOTIONS[1:] and not is_along and owner != "part":
            position = self._positions.get(owner)
            if position is None or not _is_rate_of(found, position):
                return 0
        elif not closeness and (found.subject or not _goes_unsaid(stem, found)):
            return int(is_required)
        return 2 + round(4 * closeness) + bool(found.axis)


def _names(variable: Variable) -> set[str]:
    return {variable.name, *variable.aliases}


def _axis(stem: str) -> str:
    return "x" if stem in ("distance", "speed") else stem[-1] if stem[-1] in "xy" else "z"


def _goes_unsaid(stem: str, found: Meaning) -> bool:
    """Whether a name with no subject, such as `position` or `F`, means this port."""
    return stem != "uplift_force" and (_axis(stem) == "z" or bool(found.axis))


def _closeness(owner: str, words: frozenset[str]) -> int:
    closest, near = (bool(words & set(text.split())) for text in _SUBJECTS[owner])
    return 2 if closest else int(near)


def _is_rate_of(rate: Meaning, position: Meaning) -> bool:
    """A bare `velocity` beside `roof_z` may be the train's."""
    return rate.subject == position.subject or (bool(rate.axis) and not rate.subject)

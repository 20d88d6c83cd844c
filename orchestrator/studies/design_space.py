"""Maps the optimiser's cube, from -1 to 1 along each axis, to a scenario's keys."""

from contextlib import suppress

import numpy as np

from ...models.constants import GRAVITY
from ..master.system import Floats
from ..scenario.origin import Problem, value_at, within
from ..scenario.schema.catenary import Catenary
from ..scenario.schema.scenario import RailwayScenario
from .sampling import Amounts, Changes
from .schema import Heights, Optimise

_POSITIONS, _SAG = "catenary.droppers.positions", "catenary.droppers.sag"
_HEIGHTS = _SAG, "catenary.droppers.presag", "catenary.droppers.lengths"
# How far along its axes the cube reaches, against the bounds on heights and forces.
_REACH = 2.0


class DesignSpace:
    """Turns a point of the optimiser's cube into a design. A span that is symmetric stays so."""

    def __init__(self, spec: Optimise, scenario: RailwayScenario) -> None:
        self._spec, self._bounds = spec, dict[str, Amounts]()
        for key, pair in spec.keys.items():
            with within("optimise", "keys", key):
                bounds = self._bounds[key] = Amounts.of(pair)
                if bounds.numbers[0] >= bounds.numbers[1]:
                    raise Problem((), "must be [lowest, highest]")
        self._whole = set[str]()
        for key in spec.keys:
            with suppress(KeyError):
                if type(value_at(scenario.model_dump(by_alias=True), key)) is int:
                    self._whole.add(key)
        self._heights = self._shifts = np.zeros((0, 0))
        if spec.dropper_heights or spec.dropper_spacing:
            self._prepare_droppers(scenario)
        sizes = len(spec.keys), self._shifts.shape[1], self._heights.shape[1]
        self._splits, self.size = np.cumsum(sizes[:2]), sum(sizes)
        if not self.size:
            raise Problem("optimise", "has nothing to vary: the span's one dropper is its middle")

    def _prepare_droppers(self, scenario: RailwayScenario) -> None:
        line = scenario.catenary
        if not isinstance(line, Catenary) or not line.droppers or not line.droppers.positions:
            raise Problem("optimise", "varies droppers, but the scenario's line has none")
        if line.droppers.lengths:
            raise Problem("optimise", "varies droppers, whose `lengths` the scenario fixes")
        for key in self._spec.keys:
            if self._spec.dropper_heights and key.startswith(_HEIGHTS):
                raise Problem(("optimise", "keys", key), "is what dropper_heights varies already")
            if self._spec.dropper_spacing and key.startswith(_POSITIONS):
                raise Problem(("optimise", "keys", key), "is what dropper_spacing varies already")
        self._line, self._droppers, x = line, line.droppers, np.array(line.droppers.positions)
        unit, half = np.eye(len(x)), len(x) // 2
        symmetric = np.allclose(x, line.span_length - x[::-1])
        if self._spec.dropper_heights:
            self._heights = np.maximum(unit, unit[::-1])[:, : len(x) - half] if symmetric else unit
        if self._spec.dropper_spacing:
            gaps = np.diff([0.0, *x, line.span_length])
            room = self._spec.dropper_spacing.max_shift * np.minimum(gaps[:-1], gaps[1:])
            self._shifts = room[:, None] * ((unit - unit[::-1])[:, :half] if symmetric else unit)

    def design(self, point: Floats) -> tuple[Changes, float]:
        """The keys, and by how much the point lay outside the designs that can be strung."""
        keys, shifts, heights = np.split(point, self._splits)
        changes: Changes = {
            key: bounds.value(float(np.interp(share, [-1, 1], bounds.numbers)))
            for (key, bounds), share in zip(self._bounds.items(), keys, strict=True)
        }
        changes |= {key: round(changes[key]) for key in self._whole if not self._bounds[key].unit}
        excess = 0.0
        if len(shifts) or len(heights):
            x = given = np.array(self._droppers.positions)
            if len(shifts):
                changes[_POSITIONS] = (x := (x + self._shifts @ shifts).round(3)).tolist()
            if self._spec.dropper_heights:
                sag, excess = self._sag(x, heights, self._spec.dropper_heights)
                changes[_SAG] = (sag.round(5) + 0.0).tolist()
            elif self._droppers.sag and not any(key.startswith(_HEIGHTS) for key in changes):
                changes[_SAG] = np.interp(x, given, self._droppers.sag).round(5).tolist()
        return changes, excess

    def _sag(self, x: Floats, point: Floats, bounds: Heights) -> tuple[Floats, float]:
        """A millimetre of height moves a dropper's force by newtons, so most heights would leave
        one slack. The axes are therefore scaled by forces and heights together, about a level
        wire, and a point beyond either bound is drawn back towards that wire.
        """
        wire, gaps = self._line.conductors[0], np.diff([0.0, *x, self._line.span_length])
        weights = GRAVITY * (wire.mass * (gaps[:-1] + gaps[1:]) / 2 + self._droppers.contact_clamp)
        slopes = np.diff(np.pad(self._heights, ((1, 1), (0, 0))), axis=0) / gaps[:, None]
        spare = np.maximum(weights - bounds.min_force, 1.0)
        relief = -wire.tension * np.diff(slopes, axis=0) / spare[:, None]
        shares = np.vstack([relief, self._heights / bounds.max_sag])
        _, sizes, axes = np.linalg.svd(shares, full_matrices=False)
        sag = axes.T @ (axes @ point / sizes) * _REACH
        reach = max((relief @ sag).max(), np.abs(sag).max() / bounds.max_sag, 1.0)
        return self._heights @ sag / reach, float(reach - 1.0)

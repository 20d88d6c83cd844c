"""The keys of a study file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from ..scenario.origin import Problem
from ..scenario.schema.base import (
    Count,
    Duration,
    PositiveLength,
    Section,
    Seed,
    Speed,
    Switch,
    Text,
    measured,
    sized,
    takes,
)

Pair = Annotated[list[Any], sized(2)]
Share = Annotated[float, measured("1", above=0, most=0.999)]


class Range(Section):
    first: Any = Field(alias="from")
    last: Any = Field(alias="to")
    step: Any


Values = Annotated[
    Annotated[list[Any], Field(min_length=1), Tag("<list>")] | Annotated[Range, Tag("<own>")],
    Discriminator(lambda data: "<own>" if isinstance(data, dict | Range) else "<list>"),
]


class Distribution(Section):
    normal: Pair | None = None
    lognormal: Pair | None = None
    uniform: Pair | None = None
    choice: list[Any] | None = Field(default=None, min_length=1)
    seed: Switch | None = None

    def model_post_init(self, _: object) -> None:
        self.allow_one_of(*(kinds := list(type(self).model_fields)))
        if not any(getattr(self, kind) for kind in kinds):
            raise Problem((), f"needs one of {', '.join(kinds)}")


@takes("string")
def _seed_alone(value: object) -> object:
    return {"seed": True} if value == "seed" else value


class Heights(Section):
    max_sag: PositiveLength = 0.06
    min_force: Annotated[float, measured("N", least=0)] = 10.0


class Spacing(Section):
    max_shift: Annotated[float, measured("1", above=0, most=0.49)] = 0.4


class Optimise(Section):
    method: Literal["cma-es", "evolution"] = "cma-es"
    runs: Count = 1200
    population: int = Field(default=12, strict=True, ge=5, le=1000)
    dropper_heights: Heights | None = None
    dropper_spacing: Spacing | None = None
    keys: dict[str, Pair] = Field(default_factory=dict)
    speeds: list[Speed] | None = Field(default=None, min_length=1)
    aggregate: Literal["mean", "worst"] = "mean"
    search_with: dict[str, Any] = Field(default_factory=dict)

    def model_post_init(self, _: object) -> None:
        if not (self.dropper_heights or self.dropper_spacing or self.keys):
            raise Problem((), "needs dropper_heights, dropper_spacing or keys to vary")
        for key in self.keys:
            if key == "speed" or key.endswith((".uplift_force", ".mean_force")):
                cause = "cannot be optimised, as speed and mean force are held: sweep it instead"
                raise Problem(("keys", key), cause)


class Parametric(Section):
    spans: Annotated[list[Count], sized(2)]
    range: Annotated[float, measured("m", least=1e-4, most=0.2)] = 0.02
    checks: int = Field(default=20, strict=True, ge=1, le=1000)


class Study(Section):
    format: Literal[1] = 1
    name: Text
    scenario: str
    set: dict[str, Any] = Field(default_factory=dict)
    seed: Seed = 0
    sweep: dict[str, Values] = Field(default_factory=dict)
    random: dict[str, Annotated[Distribution, BeforeValidator(_seed_alone)]] = Field(
        default_factory=dict
    )
    trials: Count | None = None
    accuracy: Share = 0.01
    confidence: Share = 0.95
    time_limit: Annotated[Duration, Field(le=1e6)] = 3600.0
    optimise: Optimise | None = None
    parametric: Parametric | None = None

    def model_post_init(self, _: object) -> None:
        if bool(self.random) != bool(self.trials):
            raise Problem("trials", "and `random` go together")
        kinds = [name for name in ("sweep", "optimise", "parametric") if getattr(self, name)]
        if kinds[1:] or (self.parametric and self.random):
            other = kinds[0] if kinds[1:] else "random"
            raise Problem(kinds[-1], f"and {other} are both given: keep one")
        if not (kinds or self.random):
            raise Problem((), "needs sweep, random, optimise or parametric")
        self._refuse_keys_given_twice()

    def _refuse_keys_given_twice(self) -> None:
        groups: dict[tuple[str, ...], Any] = {("sweep",): self.sweep, ("random",): self.random}
        if self.optimise:
            groups["optimise", "keys"] = self.optimise.keys
            groups["optimise", "speeds"] = ["speed"] * bool(self.optimise.speeds)
        varied: dict[str, str] = {}
        # The search may override `set`, and both are overridden by what varies.
        fixed: dict[tuple[str, ...], Any] = {("set",): self.set}
        fixed |= {("optimise", "search_with"): self.optimise.search_with} if self.optimise else {}
        for group, keys in (groups | fixed).items():
            for key in keys:
                if key in varied:
                    raise Problem((*group, key), f"is varied by {varied[key]} already: keep one")
                if group in groups:
                    varied[key] = ".".join(group)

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
    """Evenly spaced values of a sweep."""

    first: Any = Field(alias="from")
    """the first value"""
    last: Any = Field(alias="to")
    """the last"""
    step: Any
    """between them"""


Values = Annotated[
    Annotated[list[Any], Field(min_length=1), Tag("<list>")] | Annotated[Range, Tag("<own>")],
    Discriminator(lambda data: "<own>" if isinstance(data, dict | Range) else "<list>"),
]


class Distribution(Section):
    """How a random key is drawn."""

    normal: Pair | None = None
    """[mean, standard deviation]"""
    lognormal: Pair | None = None
    """[mean, standard deviation] of the value itself"""
    uniform: Pair | None = None
    """[lowest, highest]"""
    choice: list[Any] | None = Field(default=None, min_length=1)
    """values that are equally likely"""
    seed: Switch | None = None
    """true, or the word seed alone, draws a whole number for a scenario's seed"""

    def model_post_init(self, _: object) -> None:
        self.allow_one_of(*(kinds := list(type(self).model_fields)))
        if not any(getattr(self, kind) for kind in kinds):
            raise Problem((), f"needs one of {', '.join(kinds)}")


@takes("string")
def _seed_alone(value: object) -> object:
    return {"seed": True} if value == "seed" else value


class Heights(Section):
    """How far a search may change the heights at the droppers."""

    max_sag: PositiveLength = 0.06
    """to either side of the chord"""
    min_force: Annotated[float, measured("N", least=0)] = 10.0
    """in any dropper at rest"""


class Spacing(Section):
    """How far a search may move the droppers."""

    max_shift: Annotated[float, measured("1", above=0, most=0.49)] = 0.4
    """of a dropper, as a share of the distance to its nearer neighbour"""


class Optimise(Section):
    """The keys of an optimisation."""

    goal: str | None = None
    """a column of trials.csv, such as wear.max_wire_wear; by default the standard deviation over
    mean of the force"""
    seek: Literal["least", "most"] = "least"
    """of that goal"""
    method: Literal["cma-es", "evolution"] = "cma-es"
    """CMA-ES with restarts, or differential evolution"""
    runs: Count = 1200
    """the budget of simulations"""
    population: int = Field(default=12, strict=True, ge=5, le=1000)
    """designs in a generation"""
    dropper_heights: Heights | None = None
    """vary the wire's height at each dropper"""
    dropper_spacing: Spacing | None = None
    """vary the droppers' places"""
    keys: dict[str, Pair] = Field(default_factory=dict)
    """vary these scenario keys, each within [lowest, highest]"""
    speeds: list[Speed] | None = Field(default=None, min_length=1)
    """judge a design at each; by default at the scenario's"""
    aggregate: Literal["mean", "worst"] = "mean"
    """over speeds, draws and pantographs"""
    search_with: dict[str, Any] = Field(default_factory=dict)
    """scenario keys that make the search cheaper; the best designs are then confirmed without
    them"""

    def model_post_init(self, _: object) -> None:
        if not (self.dropper_heights or self.dropper_spacing or self.keys):
            raise Problem((), "needs dropper_heights, dropper_spacing or keys to vary")
        if self.seek == "most" and not self.goal:
            raise Problem("seek", "is most, which needs a `goal`")
        for key in self.keys:
            if key == "speed" or key.endswith((".uplift_force", ".mean_force")):
                cause = "cannot be optimised, as speed and mean force are held: sweep it instead"
                raise Problem(("keys", key), cause)


class Parametric(Section):
    """The keys of a parametric model."""

    spans: Annotated[list[Count], sized(2)]
    """the first and the last whose droppers vary"""
    range: Annotated[float, measured("m", least=1e-4, most=0.2)] = 0.02
    """of each length, to either side"""
    checks: int = Field(default=20, strict=True, ge=1, le=1000)
    """direct solves at random lengths to compare with"""
    dynamic: Switch = False
    """also model the pantograph's passage, for lengths at which no dropper slackens"""
    runs: int = Field(default=5, strict=True, ge=1, le=100)
    """with dynamic, direct runs at random lengths to compare with"""


class Study(Section):
    """The keys of a study file."""

    format: Literal[1] = 1
    """the number of the file's format"""
    name: Text
    """heads the report; by default the file's"""
    scenario: str
    """a file beside the study, or a shipped name"""
    set: dict[str, Any] = Field(default_factory=dict)
    """scenario keys that hold for all trials, as --set gives them"""
    seed: Seed = 0
    """of the random draws and of the optimiser"""
    sweep: dict[str, Values] = Field(default_factory=dict)
    """for each scenario key, a list or a range; every combination is run"""
    random: dict[str, Annotated[Distribution, BeforeValidator(_seed_alone)]] = Field(
        default_factory=dict
    )
    """for each scenario key, a distribution"""
    trials: Count | None = None
    """how many draws of random, at each point or for each design"""
    accuracy: Share = 0.01
    """the relative half-width of a mean's interval for which the number of trials is stated"""
    confidence: Share = 0.95
    """of the intervals"""
    time_limit: Annotated[Duration, Field(le=1e6)] = 3600.0
    """for one trial, by the clock"""
    optimise: Optimise | None = None
    """seeks the least standard deviation over mean of the force, or another goal"""
    parametric: Parametric | None = None
    """builds a model of the line for any dropper lengths"""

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

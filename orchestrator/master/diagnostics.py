"""What a run can say about the quality of its own coupling."""

from dataclasses import dataclass, field

import numpy as np

from .ensemble import Ensemble

COARSE_INPUT_ERROR = 0.05
COARSE_ENERGY_SHARE = 0.01
# Just above 1, which is what a single step away from zero gives.
_DIVERGED_ERROR = 1.01


@dataclass
class StepCounts:
    """How many steps a run took, and of what sizes.

    `forced_steps` missed the tolerance at the smallest size allowed.
    """

    steps: int = 0
    rejected_steps: int = 0
    forced_steps: int = 0
    smallest_step: float = np.inf
    largest_step: float = 0.0


@dataclass(frozen=True)
class InterfaceEnergy:
    """The joules that the coupling added at an interface, and all that crossed it either way."""

    created: float
    exchanged: float


@dataclass(frozen=True)
class Diagnostics:
    """How well a run was coupled.

    `iterations` counts passes over the FMUs, those of rejected steps too.

    `error_estimate` is the RMS error of the worst input, as a share of its signal's size.
    """

    counts: StepCounts = field(default_factory=StepCounts)
    iterations: int = 0
    error_estimate: float = 0.0
    worst_connection: str = ""
    interfaces: dict[str, InterfaceEnergy] = field(default_factory=dict)

    def divergence(self) -> str:
        """Loss of contact or an end stop can keep an unstable coupling finite, and still absurd."""
        if self.error_estimate <= _DIVERGED_ERROR:
            return ""
        return (
            f"the run diverged: {self.worst_connection} is off by more than its size. "
            "Use shorter steps, or iteration with one step for all"
        )

    def warnings(self) -> list[str]:
        found = []
        if self.error_estimate > COARSE_INPUT_ERROR:
            found.append(
                f"the coupling step is too coarse: {self.worst_connection} is off by "
                f"{self.error_estimate:.1%} of its size (RMS)"
            )
        # Against the whole exchange, so that an interface that carries next to nothing is let be.
        exchanged = sum(energy.exchanged for energy in self.interfaces.values())
        found += [
            f"the coupling step is too coarse: the interface {name} creates "
            f"{energy.created:.3g} J, {abs(energy.created) / exchanged:.1%} of all exchanged"
            for name, energy in self.interfaces.items()
            if abs(energy.created) > COARSE_ENERGY_SHARE * exchanged > 0.0
        ]
        if self.counts.forced_steps > self.counts.steps / 100:
            found.append(
                f"{self.counts.forced_steps} of {self.counts.steps} steps missed the step "
                "control's tolerance at the smallest size: lower min_step, or raise the tolerance"
            )
        return found


def diagnose(ensemble: Ensemble, counts: StepCounts, iterations: int) -> Diagnostics:
    links, bonds = ensemble.links, ensemble.layout.bonds
    with np.errstate(invalid="ignore"):  # infinite by infinite, after a divergence
        squares = links["squared_error"] / np.maximum(links["squared_size"], np.finfo(float).tiny)
    errors = np.sqrt(np.where(np.isnan(squares), np.inf, squares))
    interfaces = {}
    for number, name in enumerate(ensemble.layout.interfaces):
        own = bonds[bonds["interface"] == number]
        interfaces[name] = InterfaceEnergy(
            float(own["created"].sum()), float(own["exchanged"].sum())
        )
    worst = ensemble.link_name(int(errors.argmax())) if errors.any() else ""
    return Diagnostics(counts, iterations, float(errors.max(initial=0.0)), worst, interfaces)

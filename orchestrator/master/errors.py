"""What can go wrong with a system of FMUs."""


class SetupError(Exception):
    """The system cannot be run as it is given.

    `component` and `setting` say what is at fault: a component, a field of it, or with no
    component a field of the coupling.
    """

    def __init__(self, cause: str, component: str = "", setting: str = "") -> None:
        super().__init__(f"{component}: {cause}" if component else cause)
        self.cause = cause
        self.component = component
        self.setting = setting


class InstanceError(Exception):
    """An FMU failed. It does not know its own name or the time; `SimulationError` adds them."""


class StepDiscarded(InstanceError):
    """An FMU could not take this step, but may take a shorter one."""


class SimulationEnded(InstanceError):
    """An FMU has ended the simulation at `time`, and its outputs are those of that time."""

    def __init__(self, words: str = "", time: float | None = None) -> None:
        super().__init__(words)
        self.time = time


class SimulationError(Exception):
    """The run cannot go on."""


class StepTooLongError(SimulationError):
    """An FMU discarded the step, or the coupling iteration gave up on it."""


class EndedError(SimulationError):
    """An FMU has ended the simulation."""

"""What the master asks of a running component."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..variables import Value, Variable

# The calls of a step, in their order.
SET, STEP, GET = range(1, 4)


class Slot(NamedTuple):
    """A variable, or its time derivative of that order as FMI passes it."""

    variable: Variable
    order: int = 0


class Instance(ABC):
    """A running FMU or table, as the master sees it.

    The master writes `inputs` and reads `outputs`, in the order of the slots that it bound.

    Any method but `close` may raise InstanceError.
    """

    def bind(self, inputs: Sequence[Slot], outputs: Sequence[Slot]) -> None:
        self.inputs = np.zeros(len(inputs))
        self.outputs = np.zeros(len(outputs))

    @abstractmethod
    def enter_initialisation(
        self, starts: Mapping[Variable, Value], start_time: float, stop_time: float
    ) -> None: ...

    @abstractmethod
    def evaluate(self) -> None:
        """During initialisation: compute the outputs from the inputs."""

    @abstractmethod
    def exit_initialisation(self) -> None:
        """Also reads the outputs at the start time."""

    @abstractmethod
    def advance(self, time: float, step: float, final: bool = True) -> float:
        """Take a step, and return how far the instance's own time then is past the step's end.

        `final` promises that no state from before `time` will be restored.
        """

    def warnings(self) -> dict[str, int]:
        """How often it has given each warning. It answers after a failure or `close` too."""
        return {}

    @abstractmethod
    def get(self, variables: Sequence[Variable]) -> list[Value]: ...

    @abstractmethod
    def set(self, values: Mapping[Variable, Value]) -> None: ...

    def expect_retakes(self, level: int) -> None:  # noqa: B027  (most have no use for it)
        """Promises that `restore` at this level only undoes one step, to take it again at once."""

    @abstractmethod
    def save(self, level: int) -> None:
        """Keep the state, in place of any kept at this level before."""

    @abstractmethod
    def restore(self, level: int) -> None: ...

    @abstractmethod
    def serialise(self) -> bytes: ...

    @abstractmethod
    def deserialise(self, state: bytes) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

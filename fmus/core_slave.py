"""A model's core behind PythonFMU. The native wrapper does the same for it in C."""

from abc import abstractmethod
from dataclasses import fields
from typing import Any

import numpy as np

from ..models.errors import ModelError
from ..models.numerics.arrays import Floats
from ..models.numerics.core import ADVANCE, OBSERVE, Blueprint, Parameter, Runner
from .ports import Port, fixed
from .slave import Data, ModelSlave


class CoreSlave(ModelSlave[Data]):
    """A slave whose variables are places in a core's block, once its data is loaded."""

    # Format 1 had the state in several arrays, and no parameters after the ports.
    state_formats = 1, 2

    @staticmethod
    @abstractmethod
    def blueprint(data: Data) -> Blueprint[Any, Any]:
        """Its ports have the names, the order and the sizes of the groups that are declared."""

    @classmethod
    def parameters(cls, data: Data) -> list[Port]:
        return [as_port(parameter) for parameter in cls.blueprint(data).parameters]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._defaults = np.array([port.start for port in self._parameters])

    def load(self, data: Data) -> list[Floats]:
        blueprint = self.blueprint(data)
        sizes = [
            (own.name, getattr(blueprint.ports, own.name).size) for own in fields(blueprint.ports)
        ]
        declared = [(name, group.size) for name, group in self.ports.items()]
        assert [own for own in sizes if own[1]] == [own for own in declared if own[1]]
        # Other data may have other parameters, and gives the value of each that was left alone.
        known = {parameter.name: parameter for parameter in blueprint.parameters}
        parameters = [
            known.get(port.name) or Parameter(port.name, port.unit, "", port.start, ())
            for port in self._parameters
        ]
        self._idle = [(i, own) for i, own in enumerate(parameters) if own.name not in known]
        self._runner = Runner(blueprint, parameters)
        core, self._run = self._runner.core, self._runner.run
        defaults = core.tuning.values.copy()
        core.values[:] = self._values
        np.copyto(core.tuning.values, defaults, where=core.tuning.values == self._defaults)
        self._values, self._defaults = core.values, defaults
        return [core.state]

    def settle(self) -> None:
        for index, parameter in self._idle:
            if self._runner.core.tuning.values[index] != parameter.value:
                raise ModelError(f"{parameter.name} is set, but the model in 'data' has none")
        self._runner.settle()

    def advance(self, step: float) -> None:
        self._run(ADVANCE, float(step))

    def observe(self) -> None:
        self._run(OBSERVE, 0.0)

    def upgrade_state(self, saved: list[Floats]) -> list[Floats] | None:
        flat = np.concatenate([part.ravel() for part in saved])
        return [flat] if flat.shape == self._runner.core.state.shape else None


def as_port(parameter: Parameter) -> Port:
    return fixed(parameter.name, parameter.unit, parameter.description, float(parameter.value))

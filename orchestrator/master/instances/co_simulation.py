"""An FMU that brings its own solver."""

from ..description import Description
from ..errors import InstanceError
from .binary import BinaryInstance
from .library import WARNING


class CoSimulationInstance(BinaryInstance):
    def __init__(self, name: str, model: Description) -> None:
        super().__init__(name, model)
        self._fmi2_step = self._fmu.dll.fmi2DoStep if model.version == 2 else None

    def exit_initialisation(self) -> None:
        super().exit_initialisation()
        self._read()

    def advance(self, time: float, step: float) -> None:
        fmu, writer = self._fmu, self._writer
        writer.write()
        if writer.rate_places:
            rates = self.inputs[writer.rate_places].tolist()
            self._call(
                fmu.setRealInputDerivatives, writer.rate_references, writer.rate_orders, rates
            )
        never_rolled_back = not self._states
        if self._fmi2_step is not None:
            if (status := self._fmi2_step(fmu.component, time, step, never_rolled_back)) > WARNING:
                raise self._library.failure("fmi2DoStep", status)
        elif self._call(fmu.doStep, time, step, never_rolled_back)[1]:
            raise InstanceError("it asks to end the simulation")
        self._read()

    def _read(self) -> None:
        fmu, reader = self._fmu, self._reader
        reader.read()
        if reader.rate_places:
            getter = (
                fmu.getRealOutputDerivatives if self._version == 2 else fmu.getOutputDerivatives
            )
            rates = self._call(getter, reader.rate_references, reader.rate_orders)
            self.outputs[reader.rate_places] = rates

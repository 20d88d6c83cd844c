"""Models as FMUs of both wrappers, and a way to drive either."""

from contextlib import contextmanager

import fmpy
import numpy as np
from fmpy.fmi2 import printLogMessage

from pantolink.fmus.export import Particulars, export_fmu
from pantolink.fmus.native.export import Native, export_native
from pantolink.fmus.native.platforms import find_platform
from pantolink.orchestrator.machine.cache import cached_with_kernels

STEP = 1e-3
# The wrappers: PythonFMU, and the native one for each version of FMI.
WRAPPERS = "python", 2, 3


def exported(slave, data, wrapper, folder, starts=None, platform="host"):
    """The folder of an unpacked FMU."""
    folder.mkdir(parents=True, exist_ok=True)
    file, particulars = folder / f"{wrapper}.fmu", Particulars(starts or {}, "A test", 1.0, STEP)
    if wrapper == "python":
        export_fmu(slave, data, particulars, file)
    else:
        native = Native(wrapper, [find_platform(platform)], cached_with_kernels)
        export_native(slave, data, particulars, file, native)
    return fmpy.extract(file, folder / str(wrapper))


class Driven:
    """An instance under fmpy, with one set of calls for FMI 2 and 3."""

    def __init__(self, folder):
        self.model = fmpy.read_model_description(folder)
        self.is_3, variables = self.model.fmiVersion == "3.0", self.model.modelVariables
        # fmpy's proxy has one target for the whole process, which a run of ours may have taken.
        logger = None if self.is_3 else printLogMessage
        self.fmu = fmpy.instantiate_fmu(str(folder), self.model, debug_logging=True, logger=logger)
        self.variables = {v.name: v for v in variables}
        self.inputs = [v.name for v in variables if v.causality == "input"]
        self.outputs = [v.name for v in variables if v.causality == "output"]

    def set(self, values):
        references = [self.variables[name].valueReference for name in values]
        (self.fmu.setFloat64 if self.is_3 else self.fmu.setReal)(references, list(values.values()))

    def get(self, names=None):
        references = [self.variables[name].valueReference for name in names or self.outputs]
        return (self.fmu.getFloat64 if self.is_3 else self.fmu.getReal)(references)

    def start(self, values=None):
        self.set(values or {})
        if not self.is_3:
            self.fmu.setupExperiment(startTime=0.0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        return self

    def shake(self, first=0, steps=30):
        """The outputs after moving every input about its start value."""
        starts = {name: float(self.variables[name].start) for name in self.inputs}
        for step in range(first, first + steps):
            self.set({name: x + 0.05 * np.sin(step / 5) for name, x in starts.items()})
            self.fmu.doStep(step * STEP, STEP)
        return self.get()

    def _state_call(self, name):
        name = name if self.is_3 else name.replace("deserialize", "deSerialize")
        return getattr(self.fmu, name + ("FMUState" if self.is_3 else "FMUstate"))

    def saved(self):
        state = self._state_call("get")()
        serialised = self._state_call("serialize")(state)
        self._state_call("free")(state)
        return serialised

    def restore(self, serialised):
        state = self._state_call("deserialize")(serialised)
        self._state_call("set")(state)
        self._state_call("free")(state)


@contextmanager
def instances():
    """Gives a function that makes instances, and frees them all at the end."""
    made = []
    yield lambda folder: made.append(Driven(folder)) or made[-1]
    for driven in made:
        (driven.fmu.fmi3FreeInstance if driven.is_3 else driven.fmu.fmi2FreeInstance)(
            driven.fmu.component
        )

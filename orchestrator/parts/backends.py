"""Makes a component of one of Pantolink's own models: a native FMU, or one of PythonFMU."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from ...fmus.core_slave import CoreSlave
from ...fmus.data import encode
from ...fmus.export import blank_name, unpack_blank
from ...fmus.native.building import INSTALL, BuildError, compiler
from ...fmus.native.platforms import HOST, find_platform
from ...fmus.native.unpacked import UnpackedFmu
from ...models.catenary.dynamics.plain import Catenary
from ...models.errors import ModelError
from ...models.numerics.compiled import numba
from ...models.pantograph.kinds import Pantograph
from ..machine.cache import cached, cached_with_kernels
from ..master.description import Description, PageWriter, describe
from ..master.errors import InstanceError
from ..master.platforms import binary_folder
from ..master.system import Component
from ..scenario.origin import Key, Problem
from ..scenario.schema.coupling import Backend
from .part import OwnModel


@dataclass(frozen=True)
class NativeFiles:
    """Writes a native FMU into the folder of an instance."""

    fmu: UnpackedFmu

    def __call__(self, folder: Path) -> PageWriter | None:
        with _as_instance_errors():
            self.fmu.write_rest(folder)
        return partial(self.fmu.write_page, folder) if self.fmu.is_paged_on_demand else None


def own_component(name: str, key: Key, model: OwnModel, backend: Backend) -> Component:
    """Nothing is compiled yet."""
    if backend not in ("fmi", "native"):
        return python_component(name, model)
    if (obstacle := why_not_native(model)) and backend == "native":
        raise Problem(key, f"{obstacle}: leave out `coupling.backend: native`")
    if (lack := _machine_lacks()) and backend == "native":
        raise Problem("coupling.backend", f"is native, but {lack}")
    if obstacle or lack:
        return python_component(name, model)
    platform = find_platform(HOST)
    assert platform and issubclass(model.slave, CoreSlave)
    fmu = UnpackedFmu(model.slave, model.data, platform, cached_with_kernels)
    description = replace(
        describe(cached(fmu.name, fmu.write_description)),
        platforms=(fmu.binary_folder,),
        write_files=NativeFiles(fmu),
    )
    return Component(name, description, optional_inputs=True)


def python_component(name: str, model: OwnModel) -> Component:
    slave, data = model.slave, model.data
    description = describe(cached(blank_name(slave, data), partial(unpack_blank, slave, data)))
    return Component(name, description, {"data": encode(data)}, optional_inputs=True)


def native_fmu(component: Component) -> UnpackedFmu | None:
    files = component.model.write_files if isinstance(component.model, Description) else None
    return files.fmu if isinstance(files, NativeFiles) else None


def backend_of(component: Component) -> Backend:
    """Of one of Pantolink's own models."""
    return "native" if native_fmu(component) else "python" if component.direct else "pythonfmu"


def why_not_native(model: OwnModel) -> str:
    if isinstance(model.data, Pantograph) and (script := model.data.scripted):
        return (
            f"is the Python class {script.class_name} of {script.file_name}, which cannot be native"
        )
    if isinstance(model.data, Catenary) and model.data.kinematics.nonlinear:
        return "has `dynamics: nonlinear`, which cannot be native"
    return ""


def _machine_lacks() -> str:
    if numba.config.DISABLE_JIT:
        return "numba's compiler is switched off by NUMBA_DISABLE_JIT"
    platform = find_platform(HOST)
    if platform is None or not binary_folder(2, [platform.folder(2)]):
        return "native FMUs are not built for this kind of machine"
    return "" if compiler(platform) else f"nothing here can link: {INSTALL}"


@contextmanager
def _as_instance_errors() -> Iterator[None]:
    try:
        yield
    except (ModelError, BuildError) as error:
        raise InstanceError(str(error)) from None

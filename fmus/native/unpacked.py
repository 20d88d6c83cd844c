"""A native FMU for one run on this machine, which is written straight into a folder."""

import shutil
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

from ...models.numerics.core import Runner
from .. import ports
from ..core_slave import CoreSlave
from ..export import Particulars
from .building import Cache, code_of, library
from .description import model_description
from .export import binary_path, token_of
from .platforms import Platform
from .resources import page_file, resource_files

_FMI = 2
# More pages would fill the temporary folder, which may be memory. Fewer cost no step a deadline.
_MOST_PAGES_AHEAD = 8


class UnpackedFmu:
    """It has the variables of the PythonFMU that a run would use, so each reads the other's state.

    Its description costs little. The model is built and compiled only when the rest is asked for.
    """

    def __init__(
        self, slave: type[CoreSlave[Any]], data: object, platform: Platform, cache: Cache
    ) -> None:
        self._slave, self._data, self.platform, self._cache = slave, data, platform, cache
        self._layout = slave.layout(data)
        self._token = token_of(slave.model_name, self._layout)
        self.name = f"{slave.model_name}-native-{self._token[:18]}"
        self.binary_folder = platform.folder(_FMI)

    @cached_property
    def runner(self) -> Runner[Any, Any]:
        """It never runs, and so serves every pass of a run."""
        return Runner(self._slave.blueprint(self._data))

    def library(self) -> Path:
        return library([code_of(self.runner)], self.platform, self._cache)

    @property
    def is_paged_on_demand(self) -> bool:
        return len(self.runner.blueprint.pages) > _MOST_PAGES_AHEAD

    def write_page(self, folder: Path, number: int) -> None:
        """In place of the last one, which the instance has read."""
        for path in folder.glob("resources/page-*.bin"):
            path.unlink()
        name, content = page_file(self.runner, number)
        (folder / "resources" / name).write_bytes(content)

    def write_description(self, folder: Path) -> None:
        name = self._slave.model_name
        particulars = Particulars({}, f"Pantolink {name}", 1.0, 1e-3)
        description = model_description(_FMI, name, self._token, self._variables, particulars)
        (folder / "modelDescription.xml").write_bytes(description)

    def write_rest(self, folder: Path) -> None:
        (folder / "resources").mkdir()
        files = resource_files(self.runner, self._variables, self._token)
        for name, content in islice(files, 1 if self.is_paged_on_demand else None):
            (folder / "resources" / name).write_bytes(content)
        binary = folder / binary_path(self._slave.model_name, _FMI, self.platform)
        binary.parent.mkdir(parents=True)
        try:
            # Some systems run no code from the temporary folder.
            binary.symlink_to(self.library())
        except OSError:
            shutil.copy(self.library(), binary)

    @cached_property
    def _variables(self) -> list[ports.Port]:
        return ports.listed(self._slave.declare(self._layout), [], {})

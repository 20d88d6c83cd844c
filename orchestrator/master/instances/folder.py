"""The unpacked files of one FMU instance."""

import shutil
import tempfile
from pathlib import Path

from .. import archive
from ..description import Description, PageWriter


class Folder:
    """Each instance of an archive gets its own copy, so that libraries share no static data."""

    def __init__(self, model: Description) -> None:
        fmu = model.path
        self._temporary = bool(model.write_files) or not fmu.is_dir()
        self.path = Path(
            tempfile.mkdtemp(prefix="pantolink-") if self._temporary else fmu
        ).resolve()
        self.resources = self.path / "resources"
        self.write_page: PageWriter | None = None
        if self._temporary:
            try:
                if model.write_files:
                    self.write_page = model.write_files(self.path)
                else:
                    archive.unpack(fmu, self.path)
            except BaseException:
                self.remove()
                raise

    def remove(self) -> None:
        if self._temporary:
            shutil.rmtree(self.path, ignore_errors=True)

import os
import shutil

import pytest
from hypothesis import settings

from pantolink.orchestrator import run
from pantolink.orchestrator.machine.compiling import watch_compiling
from pantolink.orchestrator.parts.scripts import fmu_file
from pantolink.orchestrator.scenario.shipped import FOLDER
from support import c_fmus
from support.scenarios import write_scenario
from support.witness import Witness

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")
watch_compiling()  # parallel tests share the kernels' cache


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    os.environ["PANTOLINK_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(scope="session")
def oscillator(_private_cache):
    return fmu_file(FOLDER / "examples/oscillator.py")


@pytest.fixture(scope="session")
def car(_private_cache):
    """It cannot save its state."""
    return fmu_file(c_fmus.SLAVES / "car.py")


def _compiled(tmp_path_factory, name, description):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    return c_fmus.build(name, description, tmp_path_factory.mktemp("fmu"))


@pytest.fixture(scope="session")
def workbench(tmp_path_factory):
    return _compiled(tmp_path_factory, "workbench3", c_fmus.WORKBENCH)


@pytest.fixture(scope="session")
def integrator(tmp_path_factory):
    return _compiled(tmp_path_factory, "integrator2", c_fmus.INTEGRATOR)


@pytest.fixture(scope="session")
def witness(tmp_path_factory):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler")
    return Witness(tmp_path_factory.mktemp("witness"))


@pytest.fixture
def run_system(tmp_path):
    """Runs a plain system from its keys."""

    def run_keys(out=None, **keys):
        return run(write_scenario(tmp_path, **keys), out)

    return run_keys

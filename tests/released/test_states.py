"""Each file of format-1/fmu-states has an FMU's data and a state, as commit f8c6770 wrote them.

It has the start values too, and that release's outputs 30 steps of `Driven.shake` later.
"""

import json
import zipfile
from pathlib import Path

import pytest

from pantolink.fmus.data import decode
from pantolink.fmus.native.building import compiler
from pantolink.fmus.native.platforms import find_platform
from pantolink.fmus.pantograph import PantographSlave
from pantolink.fmus.vehicle import VehicleSlave
from pantolink.fmus.wind import WindSlave
from support.natives import exported, instances

SLAVES = {
    "lumped": PantographSlave,
    "multibody": PantographSlave,
    "vertical": VehicleSlave,
    "spatial": VehicleSlave,
    "wind": WindSlave,
}
NATIVE = [pytest.mark.long, pytest.mark.skipif(not compiler(find_platform("host")), reason="no cc")]


@pytest.mark.parametrize("wrapper", ["python", pytest.param(2, marks=NATIVE)])
@pytest.mark.parametrize("kind", SLAVES)
def test_a_serialised_state_goes_on_as_it_did(kind, wrapper, tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("format-1") / f"fmu-states/{kind}.zip") as stored:
        data = decode(SLAVES[kind].data_kind, stored.read("data.json").decode())
        state, then = stored.read("state"), json.loads(stored.read("run.json"))
    with instances() as driven:
        fmu = driven(exported(SLAVES[kind], data, wrapper, tmp_path, then["starts"])).start()
        fmu.restore(state)
        fmu.shake(30)
        now = dict(zip(then["later"], fmu.get(list(then["later"])), strict=True))
    assert now == pytest.approx(then["later"], rel=1e-5, abs=1e-6)

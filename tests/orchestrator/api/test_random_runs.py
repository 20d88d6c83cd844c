"""Random lines and pantographs, run through the FMUs, against invariants of the contact force."""

import numpy as np
import pytest

from pantolink.orchestrator import run
from support import random_lines
from support.random_lines import seeds
from support.scenarios import write_scenario


def scenario(seed):
    rng, line = np.random.default_rng([5, seed]), random_lines.catenary(3000 + seed)
    curve = {key: x for key, x in line["layout"][0].items() if key in ("radius", "cant")}
    # Four spans that are the same from either end, on a curve that keeps the wire on the strip.
    lengths = [row["length"] for row in line["layout"][:2]]
    line["layout"] = [{"length": length} | curve for length in lengths + lengths[::-1]]
    waves = np.sqrt(line["contact_wire"]["tension"] / line["contact_wire"]["mass"])
    model = {
        "masses": rng.uniform([5, 5, 4], [9, 10, 20]).tolist(),
        "springs": [*rng.uniform([3e3, 5e3], [1e4, 16e3]).tolist(), 0],
        "dampers": rng.uniform([0, 0, 50], [60, 10, 150]).tolist(),
        "strips": {"length": 2.0},
        "aerodynamics": {"coefficient": rng.uniform(0.004, 0.014)},
    }
    return {
        "speed": rng.uniform(0.3, 0.6) * waves,
        "catenary": line | {"element_length": 1.5},
        "pantographs": {"front": {"model": model, "uplift_force": rng.uniform(60, 100)}},
        "coupling": {"step": 2e-3, "backend": "python"},
        "analysis": {"spans": [2, 3]},
    }


def in_a_mirror(keys):
    line = keys["catenary"]
    layout = [row | {"radius": -row.get("radius", 0.0)} for row in line["layout"]]
    return keys | {"catenary": line | {"stagger": -line["stagger"], "layout": layout}}


@pytest.mark.parametrize("seed", seeds(2, 30))
def test_the_force_is_the_same_in_a_mirror_backwards_and_on_a_finer_mesh(tmp_path, seed):
    def front(keys):
        summary = run(write_scenario(tmp_path, **keys)).summary
        assert not [text for text in summary["warnings"] if "tension" in text or "stop" in text]
        return summary["pantographs"]["front"]

    keys = scenario(seed)
    found, given = front(keys), keys["pantographs"]["front"]
    lift = given["model"]["aerodynamics"]["coefficient"] * keys["speed"] ** 2
    # The pantograph's momentum differs a little between the ends of two spans.
    assert found["mean"] == pytest.approx(given["uplift_force"] + lift, rel=0.05)

    finer = keys | {"catenary": keys["catenary"] | {"element_length": 0.75}}
    for other, tolerance in (
        (in_a_mirror(keys), 1e-5),
        (keys | {"direction": "backward"}, 0.01),
        (finer, 0.1),
    ):
        assert front(other)["std"] == pytest.approx(found["std"], rel=tolerance)

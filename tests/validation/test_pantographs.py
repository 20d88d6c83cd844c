import pytest

from pantolink.fmus.pantograph import PantographSlave
from pantolink.models.multibody.system import joint_gap
from pantolink.orchestrator import run
from support.pantographs import identified_deviations


@pytest.mark.long
def test_identified_models_give_the_deviation_of_the_cx(tmp_path):
    shorter = {"catenary.spans": 10, "catenary.element_length": 1, "analysis.spans": [4, 8]}
    multibody, *lumped = identified_deviations(tmp_path, shorter)
    assert lumped == pytest.approx([multibody] * 2, rel=0.05)


@pytest.mark.long
def test_the_loops_stay_closed_through_a_whole_run(monkeypatch):
    gaps, advance = [], PantographSlave.advance

    def watched(slave, step):
        advance(slave, step)
        gaps.append(joint_gap(slave._runner.model.dynamics.motion))

    monkeypatch.setattr(PantographSlave, "advance", watched)
    keys = {"catenary.element_length": 2, "coupling.backend": "python"}
    summary = run("kulkarni-crosswind", overrides=keys).summary
    assert len(gaps) >= summary["coupling"]["steps"]
    assert max(gaps) < 1e-8

"""An assessment from its file to its report."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..errors import RunError
from ..machine.interrupts import uninterrupted
from ..reports.assessment_page import render
from ..results.folder import scenario_text, text_digest
from ..results.plain_data import as_data
from ..running.passes import Progress
from ..studies.assessment import folder as files
from ..studies.assessment.concluding import assess
from ..studies.assessment.course import Course, check_assessment
from ..studies.assessment.findings import AssessmentFindings
from ..studies.assessment.loading import LoadedAssessment, load_assessment
from ..studies.pools import open_pool
from ..studies.store import open_store
from ..studies.trial import Packer
from ..studies.worker import has_more_time

# Any assessment may use the store of another, since each run is kept under its own digest.
_IDENTITY = "an assessment"


def run_assessment(
    source: str | Path,
    folder: Path,
    overrides: Mapping[str, object],
    workers: int | None,
    scheduler: str | None,
    progress: Progress,
) -> dict[str, Any]:
    loaded, packer = load_assessment(source, overrides), Packer()
    progress("Checking the assessment", 0.0)
    warnings = [*loaded.warnings, *check_assessment(loaded)]
    files.prepare(folder)
    time_limit = loaded.spec.time_limit
    with open_store(folder) as store:
        store.claim(_IDENTITY, is_finished=True)
        store.forget(partial(has_more_time, time_limit))
        with closing(open_pool(workers, scheduler, packer.files, time_limit)) as pool:
            try:
                found = assess(Course(loaded, store, pool, packer, progress), warnings)
            except KeyboardInterrupt:
                cause = "the assessment was interrupted: repeat the command to go on"
                raise RunError(cause) from None
    with uninterrupted():
        worst = _worst_scenario(loaded, found)
        found.provenance = replace(found.provenance, scenario=text_digest(worst))
        if is_edited := files.has_edited_worst(folder):
            found.warnings.append(
                f"{folder / files.WORST} is edited and is kept, so it may not be the worst run"
            )
        files.write(folder, found, render(loaded, found), None if is_edited else worst)
    return dict(as_data(found))


def _worst_scenario(loaded: LoadedAssessment, found: AssessmentFindings) -> str:
    """With the room, so that `pantolink run` judges it alike. If no run has figures, the last."""
    run = found.worst or found.runs[-1]
    scenario, line = loaded.railway(run.arrangement), loaded.lines[run.line]
    room = {"uplift_room": line.room, "uplift_stop": line.has_stop}
    changes = {
        "name": f"{found.name}: {run.label}",
        "limits": scenario.limits.model_copy(update=room),
    }
    return scenario_text(scenario.model_copy(update=changes))

"""Builds a line's parametric model, checks it against direct solves, and stores it."""

import io
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...models.catenary.design.defects import DropperFault
from ...models.catenary.statics.construction import build_line
from ...models.catenary.statics.parametric import ParametricLine, parametrise
from ...models.catenary.statics.parametric_response import ParametricResponse
from ...models.catenary.structure.joining import joined
from ...models.catenary.structure.network import Z
from ..errors import InputError
from ..parts.catenary.line import erected_line, line_design
from ..running.passes import Progress
from ..scenario.origin import Problem
from ..scenario.schema.catenary import Catenary
from .findings import PassageAccuracy
from .loading import LoadedStudy
from .parametric_passage import passage_study

FORMAT = 1
_MOST_DROPPERS = 100
_SHAPES_KEPT = 3
_PASSAGE = "passage_"


def parametric_study(
    loaded: LoadedStudy, progress: Progress
) -> tuple[dict[str, Any], PassageAccuracy | None, bytes]:
    """The figures of the static and the dynamic checks, and the models as one file."""
    spec, given = loaded.study.parametric, getattr(loaded.scenario({}).scenario, "catenary", None)
    assert spec
    if not isinstance(given, Catenary) or not given.droppers:
        raise Problem("parametric", "needs one of Pantolink's own lines, with droppers")
    first, last = spec.spans
    line, design = erected_line(given), line_design(given)
    whole = joined(line.runs)
    spans, numbers = whole.droppers.spans + 1, whole.droppers.numbers
    if not whole.droppers.is_first.all():
        raise Problem("parametric", "cannot vary droppers that hold both of twin wires")
    kinds = {
        run.equipment.droppers.stiffness is None for run in design.runs if run.equipment.messenger
    }
    if len(kinds) > 1:
        raise Problem("parametric", "needs every equipment to give its droppers' EA, or none")
    chosen = (spans >= first) & (spans <= last)
    if not first <= last <= given.spans or not 0 < chosen.sum() <= _MOST_DROPPERS:
        cause = f"must be a first and a last span of the line, with up to {_MOST_DROPPERS} droppers"
        raise Problem("parametric.spans", cause)
    progress("Separating the modes", 0.0)
    model, random = (
        parametrise(whole, line.masts, chosen, spec.range, bool(given.droppers.EA)),
        np.random.default_rng(loaded.study.seed),
    )
    arrays: dict[str, Any] = {part.name: getattr(model, part.name) for part in fields(model)}
    passage = None
    if spec.dynamic:
        passage, moving = passage_study(loaded, model, chosen, progress)
        arrays |= {_PASSAGE + x.name: getattr(moving, x.name) for x in fields(moving)[1:]}
    errors, slack, shapes = [], [], []
    for check in range(spec.checks):
        progress("Checking against direct solves", check / spec.checks)
        changes = random.uniform(-spec.range, spec.range, chosen.sum())
        faults = map(
            DropperFault, (spans - 1)[chosen].tolist(), numbers[chosen].tolist(), changes.tolist()
        )
        defects = replace(design.defects, droppers=(*design.defects.droppers, *faults))
        built = joined(build_line(replace(design, defects=defects)).runs)
        direct = built.network.coordinates[model.nodes, Z]
        heights = model.heights(model.lengths + changes)
        errors.append(float(np.abs(heights - direct).max()))
        slack.append(int(model.slack(model.lengths + changes).sum()))
        shapes += [{"direct": direct.tolist(), "model": heights.tolist()}] * (check < _SHAPES_KEPT)
    np.savez_compressed(stream := io.BytesIO(), format=FORMAT, **arrays)
    figures = {"droppers": len(model.lengths), "modes": len(model.amplitudes), "errors": errors}
    checks = {"slack": slack, "x": model.x.tolist(), "shapes": shapes}
    return figures | checks, passage, stream.getvalue()


def read_response(path: Path) -> ParametricResponse:
    line, names = read_parametric(path), [_PASSAGE + x.name for x in fields(ParametricResponse)[1:]]
    with np.load(path) as arrays:
        if not set(names) <= set(arrays):
            raise InputError(f"{path} has a static model alone: give its study `dynamic: true`")
        return ParametricResponse(line, *(arrays[name] for name in names))


def read_parametric(path: Path) -> ParametricLine:
    try:
        with np.load(path) as arrays:
            if arrays["format"] != FORMAT:
                raise InputError(
                    f"{path} has format {arrays['format']}; this release reads {FORMAT}"
                )
            return ParametricLine(*(arrays[part.name] for part in fields(ParametricLine)))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is not a parametric model that can be read: {error}") from None

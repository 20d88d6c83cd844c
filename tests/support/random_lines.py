"""Random plausible lines as scenario keys, their mirror images, and closed forms for them."""

from dataclasses import replace

import numpy as np
import pytest

from pantolink.models.constants import GRAVITY
from pantolink.orchestrator.parts.catenary.line import line_design
from pantolink.orchestrator.scenario.schema.catenary import Catenary


def seeds(quick, wide):
    """The first few run in every suite, and the rest with the long tests."""
    return [*range(quick), *(pytest.param(n, marks=pytest.mark.long) for n in range(quick, wide))]


def design_of(keys):
    return line_design(Catenary.model_validate(keys))


def _spread(rng, low, high):
    """Each decade is as likely as the next."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def _copper(rng, least_area, most_area):
    area = rng.uniform(least_area, most_area) * 1e-6
    return {
        "tension": area * rng.uniform(70e6, 230e6),
        "mass": 8900 * area,
        "EA": 120e9 * area,
        "EI": 120e9 * area**2 / (4 * np.pi) * float(rng.choice([0.0, 0.1, 1.0, 1.0])),
    }


def single_wire(seed):
    """From a tramway's wire on long spans to a bar as stiff as a conductor rail on short ones."""
    rng = np.random.default_rng([1, seed])
    wire, span = _copper(rng, 80, 150), rng.uniform(15, 45)
    if seed % 3:
        mass, span = rng.uniform(2, 8), rng.uniform(6, 14)
        bending, weight = _spread(rng, 3e3, 5e5), GRAVITY * mass * span
        # The closed forms are for small slopes, so tension and bending must keep the sag under 1%.
        least = max(1.2 * weight, 12.5 * weight - 10 * bending / span**2)
        wire = {
            "tension": _spread(rng, least, 30e3),
            "mass": mass,
            "EA": 23e6 * mass,
            "EI": bending,
        }
    return {
        "spans": 2 * int(rng.integers(1, 5)),
        "span_length": span,
        "contact_wire": wire,
        "ends": str(rng.choice(["tensioned", "fixed"])),
        "element_length": span / 40,
    }


def catenary(seed):
    """Simple, stitched or compound; on uneven spans, in curves and on gradients."""
    rng = np.random.default_rng([2, seed])
    contact, messenger = _copper(rng, 80, 170), _copper(rng, 50, 185)
    span, count = rng.uniform(30, 70), int(rng.integers(4, 11))
    first = span / (count + 1) * rng.uniform(0.6, 1.0)
    positions = np.linspace(first, span - first, count)
    hanging = GRAVITY * (contact["mass"] + 0.1) * span**2 / 8
    keys = {
        "span_length": span,
        "stagger": rng.uniform(0.15, 0.4) * float(rng.choice([-1, 0, 1, 1])),
        "contact_wire": contact,
        "messenger": messenger,
        "droppers": {
            "positions": positions.tolist(),
            "presag": rng.uniform(0, 0.2) * hanging / contact["tension"],
            "EA": _spread(rng, 1e5, 2e6),
            "mass": rng.uniform(0, 0.2),
            "contact_clamp": rng.uniform(0, 0.3),
            "messenger_clamp": rng.uniform(0, 0.3),
        },
        "steady_arm": {"length": rng.uniform(0.8, 1.4), "mass": rng.uniform(0.3, 1.2)},
        "ends": str(rng.choice(["tensioned", "fixed"])),
        "element_length": 1.0,
        "damping": {"alpha": 0.0125, "beta": 1e-4},
    }
    carried = contact["mass"] + messenger["mass"] + 0.2
    if seed % 3 == 1:
        stitch = {"tension": rng.uniform(0.15, 0.3) * messenger["tension"], "mass": 0.3, "EA": 4e6}
        keys["stitch"] = stitch | {"length": float(positions[0] + positions[1])}
    if seed % 3 == 2:
        between = ((positions[:-1] + positions[1:]) / 2).tolist()
        keys["auxiliary"] = _copper(rng, 80, 150) | {"height": 0.25, "droppers": between}
        carried += keys["auxiliary"]["mass"]
    sag = GRAVITY * carried * span**2 / 8 / messenger["tension"]
    keys["encumbrance"] = 1.3 * sag + rng.uniform(0.6, 1.2)
    if rng.random() < 0.3:
        keys["support"] = {"stiffness": _spread(rng, 2e4, 5e5), "damping": 100.0}
    radius = _spread(rng, 20 * span, 5000) * float(rng.choice([-1, 0, 0, 1]))
    curve = {"radius": radius, "cant": rng.uniform(0, 0.15)} if radius else {}
    climb = rng.uniform(-1e-3, 1e-3) * (rng.random() < 0.3)
    keys["layout"] = [
        {"length": span * rng.uniform(0.85, 1.0), "gradient": climb} | curve
        for _ in range(rng.integers(3, 6))
    ]
    return keys


def with_run(design, **changes):
    return replace(design, runs=(replace(design.runs[0], **changes),))


def mirrored(design):
    """Left for right."""
    masts, track = design.runs[0].masts, design.track.alignment
    masts = [replace(m, stagger=-m.stagger, messenger_stagger=-m.messenger_stagger) for m in masts]
    track = replace(
        design.track, alignment=replace(track, curvature=-track.curvature, roll=-track.roll)
    )
    return with_run(replace(design, track=track), masts=tuple(masts))


def from_the_far_end(design):
    """The same line, described by someone who walks the other way."""
    run, far, count = mirrored(design).runs[0], design.masts[-1], len(design.masts) - 1
    spans = [
        replace(
            span,
            number=count - 1 - span.number,
            droppers=tuple(replace(d, x=span.length - d.x) for d in span.droppers[::-1]),
            upper_droppers=tuple(span.length - x for x in span.upper_droppers[::-1]),
        )
        for span in run.spans[::-1]
    ]
    masts = tuple(replace(m, x=far - m.x, number=count - m.number) for m in run.masts[::-1])
    track = replace(design.track, alignment=design.track.alignment.turned_round(far))
    turned = replace(design, masts=tuple(mast.x for mast in masts), track=track)
    return with_run(turned, masts=masts, spans=tuple(spans), midpoint=count - count // 2)


def continuous_beam_sags(wire, span, spans):
    """At each mid-span of a tensioned beam on pins, by the equation of three moments."""
    weight, tension = GRAVITY * wire.mass, wire.tension
    string = weight * span**2 / 8 / tension
    if not wire.bending_stiffness:
        return np.full(spans, string)
    k = np.sqrt(tension / wire.bending_stiffness)
    u = min(k * span, 700.0)
    near, far = k / np.tanh(u) - 1 / span, 1 / span - k / np.sinh(u)
    matrix = 2 * near * np.eye(spans - 1) + far * (np.eye(spans - 1, k=1) + np.eye(spans - 1, k=-1))
    turn = weight * (span / 2 - np.tanh(u / 2) / k)
    hogging = np.pad(np.linalg.solve(matrix, np.full(spans - 1, 2 * turn)), 1)
    relief = weight / k**2 + (hogging[:-1] + hogging[1:]) / 2
    return string - relief * (1 - 1 / np.cosh(u / 2)) / tension

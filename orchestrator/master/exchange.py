"""Kernels that turn the outputs' recent history into inputs, and judge how well that went.

They share one file because numba's cache does not notice a change in a kernel called from another.
`times` has a row per component and `values` a row per signal, with the newest sample first; a
time of NaN marks a sample that does not exist.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

from .system import Floats

Function = TypeVar("Function", bound=Callable[..., Any])
Records = Any
Polynomial = tuple[float, float, float]

DEPTH = 4

# How a link's target gets its input over a step.
POLYNOMIAL, HELD_AT_MIDDLE, HELD_AT_END, SAMPLED = range(4)

SIGNAL = np.dtype(
    [
        *((name, "i8") for name in ("producer", "continuous", "optional")),
        ("rate_of", "i8"),  # the producer's output whose derivative it is, or -1
        *((name, "f8") for name in ("scale", "offset")),
    ]
)
LINK = np.dtype(
    [
        *((name, "i8") for name in ("producer", "consumer", "mode", "order", "judged", "grows")),
        ("sources", "i8", 3),  # signals of the value and its derivatives, or -1
        ("targets", "i8", 3),  # the consumer's inputs for them, or -1
        ("scales", "f8", 3),
        ("offset", "f8"),
        ("size", "f8"),  # errors count against it; it follows the signal's peak if it `grows`
        ("fit", "f8", 3),  # for the consumer's last step: value and derivatives at its start
        ("used", "f8", 3),  # what it was given of that
        ("used_at", "f8"),
        ("used_for", "f8"),
        ("interpolated", "i8"),
        ("error", "f8"),
        ("squared_error", "f8"),  # both integrated over time
        ("squared_size", "f8"),
    ]
)
BOND = np.dtype(
    [
        *((name, "i8") for name in ("interface", "force", "motion", "motion_is_velocity")),
        *((name, "f8") for name in ("scale", "slip", "created", "exchanged")),
    ]
)
# A signal, or its rate if `order` is 1, that an iteration solves for.
UNKNOWN = np.dtype(
    [
        *((name, "i8") for name in ("signal", "link", "order")),
        *((name, "f8") for name in ("weight", "guess", "residual")),
    ]
)
NO_UNKNOWNS = np.zeros(0, UNKNOWN)

# Differences of samples say nothing about times much further away than the samples are apart.
_REACH = 4.0
# By order: the largest error between the samples, against the error one step beyond them.
_INTERPOLATION_GAIN = (1.0, 1 / 8, 1 / (9 * math.sqrt(3)))


def _kernel(function: Function) -> Function:
    """None makes an array, so numba need not count the references to views."""
    options = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(cache=True, **options)(function))


@_kernel
def _fit(link: Records, times: Floats, values: Floats, newest: int, until: float) -> Polynomial:
    """Value and two derivatives at sample `newest`, of the polynomial that serves up to `until`.

    Between samples it passes through both. Beyond them it uses the producer's own derivatives
    where there are any, and differences of the samples where not.
    """
    t, (value, rate, curve) = times[link.producer], link.sources
    latest, gap = values[value, newest], t[newest] - t[newest + 1]
    within = until <= t[newest]
    has_previous = gap > 0.0 and until - t[newest] <= _REACH * gap
    if link.order == 0:
        return latest, 0.0, 0.0
    if rate >= 0 and not (within and has_previous):
        second = 0.0
        if link.order == 2 and curve >= 0:
            second = values[curve, newest]
        elif link.order == 2 and has_previous:
            second = (values[rate, newest] - values[rate, newest + 1]) / gap
        return latest, values[rate, newest], second
    if not has_previous:
        return latest, 0.0, 0.0
    chord, second = (latest - values[value, newest + 1]) / gap, 0.0
    older_gap = t[newest + 1] - t[newest + 2]
    if link.order == 2 and rate >= 0:
        second = 2.0 * (values[rate, newest] - chord) / gap
    elif link.order == 2 and _REACH * older_gap >= gap:
        older_chord = (values[value, newest + 1] - values[value, newest + 2]) / older_gap
        second = 2.0 * (chord - older_chord) / (gap + older_gap)
    return latest, chord + second * gap / 2.0, second


@_kernel
def _evaluate(polynomial: Any, offset: float) -> float:
    """The value of a signal, from its value and its two rates `offset` seconds earlier."""
    return polynomial[0] + (polynomial[1] + polynomial[2] * offset / 2.0) * offset


@_kernel
def _value_at(t: Floats, samples: Floats, continuous: bool, time: float) -> float:
    """A signal at a past time: linear between its samples if it is continuous, and else held."""
    for sample in range(DEPTH - 1):
        if t[sample] <= time or not t[sample + 1] < t[sample]:
            return samples[sample]
        if continuous and t[sample + 1] < time:
            share = (t[sample] - time) / (t[sample] - t[sample + 1])
            return samples[sample] + share * (samples[sample + 1] - samples[sample])
    return samples[DEPTH - 1]


@_kernel
def write_inputs(
    links: Records, times: Floats, values: Floats, start: float, end: float, inputs: Floats
) -> None:
    """Fill one consumer's inputs for a step: each one's value at `start`, and its derivatives."""
    for link in links:
        newest = times[link.producer, 0]
        if link.mode == SAMPLED:
            held = _value_at(times[link.producer], values[link.sources[0]], False, start)
            fit = held, 0.0, 0.0
        else:
            fit = _fit(link, times, values, 0, end)
            fit = _evaluate(fit, start - newest), fit[1] + fit[2] * (start - newest), fit[2]
        given = fit
        if link.mode != POLYNOMIAL:
            share = 1.0 if link.mode == HELD_AT_END else 0.5
            given = _evaluate(fit, share * (end - start)), 0.0, 0.0
        link.used_at, link.used_for, link.interpolated = start, end - start, end <= newest
        for order in range(3):
            link.fit[order], link.used[order] = fit[order], given[order]
            if link.targets[order] >= 0:
                shifted = given[order] - link.offset if order == 0 else given[order]
                inputs[link.targets[order]] = shifted / link.scales[order]


@_kernel
def store_outputs(signals: Records, t: Floats, values: Floats, time: float, outputs: Floats) -> int:
    """Make a producer's outputs its newest sample.

    Returns the first that is needed and not finite, or -1. A difference stands in for a derivative.
    """
    if t[0] != time:
        for sample in range(DEPTH - 1, 0, -1):
            t[sample] = t[sample - 1]
            for signal in range(len(outputs)):
                values[signal, sample] = values[signal, sample - 1]
    t[0] = time
    for signal in range(len(outputs)):
        kind = signals[signal]
        values[signal, 0] = kind.scale * outputs[signal] + kind.offset
        if math.isfinite(outputs[signal]) or kind.optional:
            continue
        if kind.rate_of < 0:
            return signal
        rise = values[kind.rate_of, 0] - values[kind.rate_of, 1]
        values[signal, 0] = rise / (time - t[1]) if time > t[1] else 0.0
    return -1


@_kernel
def sample(
    probes: Any, signals: Records, times: Floats, values: Floats, time: float, row: Floats
) -> None:
    """Every probe at that time, after a first column that is left for the time."""
    row[:] = 0.0
    for probe, column in probes:
        signal = signals[probe]
        row[column] += _value_at(times[signal.producer], values[probe], signal.continuous, time)


@_kernel
def judge_inputs(links: Records, times: Floats, values: Floats, start: float, end: float) -> float:
    """Hold each input against the output computed. Returns the largest relative error that a
    shorter step could reduce.
    """
    worst = 0.0
    for link in links:
        t, computed = times[link.producer], values[link.sources[0], 0]
        if link.grows:
            link.size = max(link.size, abs(computed))
        if not link.judged:
            continue
        if t[1] >= start:
            if link.interpolated:
                predicted = _evaluate(_fit(link, times, values, 1, t[0]), t[0] - t[1])
                link.error = _INTERPOLATION_GAIN[link.order] * abs(computed - predicted)
            else:
                link.error = abs(computed - _evaluate(link.fit, t[0] - link.used_at))
            if link.mode != POLYNOMIAL:
                # However well the signal is predicted, a held value misses its mean.
                _, slope, bend = _fit(link, times, values, 0, t[0] + link.used_for)
                miss = bend * link.used_for / 24.0 - slope / 2.0 * (link.mode == HELD_AT_END)
                link.error = max(link.error, abs(miss) * link.used_for)
            # A shorter communication step would not help a component with a longer one of its own.
            if max(t[0] - t[1], link.used_for) < 1.001 * (end - start):
                worst = max(worst, link.error / link.size)
        # A discrete signal is meant to jump, so only step control is told of that.
        link.squared_error += (link.mode != SAMPLED) * link.error**2 * (end - start)
        link.squared_size += link.size**2 * (end - start)
    return worst


@_kernel
def _ends(
    link: Records, times: Floats, values: Floats, start: float, end: float
) -> tuple[float, float, float, float]:
    """The producer's value at both ends of the step, then the consumer's."""
    t, samples = times[link.producer], values[link.sources[0]]
    return (
        _value_at(t, samples, True, start),
        _value_at(t, samples, True, end),
        _evaluate(link.used, start - link.used_at),
        _evaluate(link.used, end - link.used_at),
    )


@_kernel
def account_energy(
    bonds: Records, links: Records, times: Floats, values: Floats, start: float, end: float
) -> tuple[float, float]:
    """Work received less work given at each bond, after Sadjina et al. (2017).

    Returns the magnitudes of the energy created and exchanged in this step, over all bonds.
    """
    all_created = all_exchanged = 0.0
    for bond in bonds:
        force = _ends(links[bond.force], times, values, start, end)
        motion = _ends(links[bond.motion], times, values, start, end)
        if bond.motion_is_velocity:
            travel = (motion[0] + motion[1]) / 2.0 * (end - start)
            seen_travel = (motion[2] + motion[3]) / 2.0 * (end - start)
        else:
            # A position that is seen wrongly at the end of a step jumps back in the next.
            travel, slip = motion[1] - motion[0], motion[3] - motion[1]
            seen_travel, bond.slip = travel + slip - bond.slip, slip
        received = bond.scale * (force[2] + force[3]) / 2.0 * travel
        given = bond.scale * (force[0] + force[1]) / 2.0 * seen_travel
        bond.created += received - given
        bond.exchanged += abs(received + given) / 2.0
        all_created += abs(received - given)
        all_exchanged += abs(received + given) / 2.0
    return all_created, all_exchanged


@_kernel
def take_guess(unknowns: Records, links: Records, values: Floats, step: float) -> None:
    """Take the signals' newest values as the guess, each relative to its signal's size.

    A rate counts by what it adds to its signal within the step.
    """
    for unknown in unknowns:
        link = links[unknown.link]
        size = max(link.size, link.grows * abs(values[link.sources[0], 0]))
        unknown.weight = (step / 4 if unknown.order else 1.0) / size
        unknown.guess = values[unknown.signal, 0] * unknown.weight


@_kernel
def give_guess(unknowns: Records, values: Floats) -> None:
    """Make the guess the signals' newest values."""
    for unknown in unknowns:
        values[unknown.signal, 0] = unknown.guess / unknown.weight


@_kernel
def compare_guess(unknowns: Records, values: Floats) -> float:
    """Hold the signals' newest values against the guess, and return the largest residual."""
    worst = 0.0
    for unknown in unknowns:
        unknown.residual = values[unknown.signal, 0] * unknown.weight - unknown.guess
        worst = max(worst, abs(unknown.residual))
    return worst

"""Evaluates turbulence on a fixed lattice in time and along the line, and is linear in between.

The lattice is filled for one period of ticks at a time, and in tiles only where the train is.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..multibody.vectors import ZERO, Vector, plus
from ..numerics.arrays import Floats
from ..numerics.linear_algebra import fill
from ..numerics.routines import routine, routine_for
from .turbulence import COMPONENTS, Turbulence, Waves

_SPACING, _CELLS, _TICKS, _TICKS_PER_PERIOD = 0.5, 32, 24, 8


@dataclass
class Eddies:
    """The waves of a turbulent field, and its values during one `period`. Calm air has no waves.

    on_wires, on_train: the waves' amplitudes, averaged about a station and over a cell.
    cosines, sines: of each wave's phase at each tick.
    at_stations, tiles: the field by place, component and tick. held: which tile each one is.
    ticks: how far into the period the time is.
    """

    rates: Floats
    numbers: Floats
    on_wires: Floats
    on_train: Floats
    stations: Floats
    cells: Floats
    cosines: Floats
    sines: Floats
    phasors: Floats
    hops: Floats
    at_stations: Floats
    tiles: Floats
    held: Floats
    tick: float
    period: float = math.nan
    ticks: float = 0.0


def make_eddies(
    turbulence: Turbulence | None, stations: Floats, spacing: float, extent: float
) -> Eddies:
    """`spacing` is that of the stations, and `extent` the length of the train."""
    rates = numbers = np.zeros((COMPONENTS, 0))
    on_wires: Floats = rates.astype(complex)
    on_train, tick, tiles = on_wires, 0.0, 0
    if turbulence:
        waves = Waves(turbulence)
        rates, numbers = waves.rates, waves.numbers
        on_wires, on_train = waves.averaged(spacing), waves.averaged(_SPACING)
        tick = 1 / (_TICKS_PER_PERIOD * turbulence.highest_frequency)
        tiles = math.ceil(extent / (_SPACING * _CELLS)) + 3
    return Eddies(
        rates,
        numbers,
        on_wires,
        on_train,
        stations=stations.astype(float),
        cells=_SPACING * np.arange(_CELLS),
        cosines=np.zeros((*rates.shape, _TICKS + 1)),
        sines=np.zeros((*rates.shape, _TICKS + 1)),
        phasors=np.zeros_like(on_wires),
        hops=np.zeros_like(on_wires),
        at_stations=np.zeros((len(stations) if turbulence else 0, COMPONENTS, _TICKS + 1)),
        tiles=np.zeros((tiles, _CELLS, COMPONENTS, _TICKS + 1)),
        held=np.full(tiles, np.nan),
        tick=tick,
    )


@routine
def move_to(eddies: Eddies, time: float) -> None:
    """Make the lattice that of the period which holds `time`."""
    if eddies.tick:
        ticks = time / eddies.tick
        period = float(math.floor(ticks / _TICKS))
        eddies.ticks = min(max(ticks - period * _TICKS, 0.0), _TICKS - 1e-12)
        if period != eddies.period:
            eddies.period = period
            fill(eddies.held, math.nan)
            _find_phases(eddies)
            _sample(eddies, eddies.on_wires, 0.0, eddies.stations, eddies.at_stations)


@routine
def eddy_at_station(eddies: Eddies, station: int) -> Vector:
    """The turbulence about a station, in shares of the mean speed."""
    return _now(eddies.at_stations[station], eddies.ticks) if eddies.tick else ZERO


@routine
def eddy_at(eddies: Eddies, x: float) -> Vector:
    """The turbulence at a point of the train, in shares of the mean speed."""
    eddy = ZERO
    if eddies.tick and math.isfinite(x):
        first = math.floor(x / _SPACING)
        far = x / _SPACING - first
        for end in range(2):
            tile, cell = divmod(first + end, _CELLS)
            slot = tile % len(eddies.held)
            if eddies.held[slot] != tile:
                eddies.held[slot], origin = tile, tile * _SPACING * _CELLS
                _sample(eddies, eddies.on_train, origin, eddies.cells, eddies.tiles[slot])
            eddy = plus(
                eddy, _now(eddies.tiles[slot, cell], eddies.ticks), far if end else 1.0 - far
            )
    return eddy


@routine
def _now(values: Floats, ticks: float) -> Vector:
    """The three components between two ticks."""
    first = int(ticks)
    before = values[0, first], values[1, first], values[2, first]
    after = values[0, first + 1], values[1, first + 1], values[2, first + 1]
    return plus(before, plus(after, before, -1.0), ticks - first)


@routine
def _turned(angle: float) -> complex:
    """e^(i angle), without the special cases of cmath."""
    return complex(math.cos(angle), math.sin(angle))


def _find_phases_plainly(eddies: Eddies) -> None:
    times = eddies.tick * (eddies.period * _TICKS + np.arange(_TICKS + 1))
    phases = eddies.rates[:, :, None] * times
    eddies.cosines[:], eddies.sines[:] = np.cos(phases), np.sin(phases)


@routine_for(_find_phases_plainly)
def _find_phases(eddies: Eddies) -> None:
    """Write the cosine and the sine of rate * time, for each wave and each tick of the period."""
    for component in range(COMPONENTS):
        for wave in range(eddies.rates.shape[1]):
            turn = eddies.rates[component, wave] * eddies.tick
            phasor, hop = _turned(turn * eddies.period * _TICKS), _turned(turn)
            for tick in range(_TICKS + 1):
                eddies.cosines[component, wave, tick] = phasor.real
                eddies.sines[component, wave, tick] = phasor.imag
                phasor *= hop


def _sample_plainly(
    eddies: Eddies, amplitudes: Floats, origin: float, x: Floats, out: Floats
) -> None:
    along = amplitudes[:, None] * np.exp(1j * (origin + x[:, None]) * eddies.numbers[:, None])
    out[:] = (along @ (eddies.cosines + 1j * eddies.sines)).real.swapaxes(0, 1)


@routine_for(_sample_plainly)
def _sample(eddies: Eddies, amplitudes: Floats, origin: float, x: Floats, out: Floats) -> None:
    """Write Re sum(amplitude e^i(rate t + number (origin + x))) for each x and tick.

    From one x to the next, each wave only turns by its `hop`, which even steps share.
    """
    phasors, hops, gap = eddies.phasors, eddies.hops, math.nan
    fill(out, 0.0)
    for place in range(len(x)):
        is_uneven = place > 0 and not abs(x[place] - x[place - 1] - gap) < 1e-10
        if is_uneven:
            gap = x[place] - x[place - 1]
        for component in range(COMPONENTS):
            total = out[place, component]
            for wave in range(phasors.shape[1]):
                number = eddies.numbers[component, wave]
                if is_uneven:
                    hops[component, wave] = _turned(number * gap)
                if place:
                    phasor = phasors[component, wave] * hops[component, wave]
                else:
                    phasor = amplitudes[component, wave] * _turned(number * (origin + x[0]))
                phasors[component, wave] = phasor
                cosines, sines = eddies.cosines[component, wave], eddies.sines[component, wave]
                for tick in range(len(total)):
                    total[tick] += phasor.real * cosines[tick] - phasor.imag * sines[tick]

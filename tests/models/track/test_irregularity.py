from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, signal

from pantolink.models.track import irregularity as track
from pantolink.models.vehicle import bridge

ROUGH = track.Irregularity((4.032e-7, 2.119e-7, 4.032e-7, 0.532e-7), 3, 3.0, 150.0)


def german(channel, w):
    common = 0.8246**2 / ((w**2 + 0.0206**2) * (w**2 + 0.8246**2))
    short = w**2 / (w**2 + 0.438**2)
    # The cross-level's spectrum is published for the angle, over a half base of 0.75 m.
    angle = 4.032e-7 / 0.75**2 * common * short
    return [4.032e-7 * common, 2.119e-7 * common, 1.5**2 * angle, 0.532e-7 * common * short][
        channel
    ]


@pytest.mark.parametrize("channel", track.CHANNELS)
def test_the_track_has_the_variance_and_spectrum_of_its_definition(channel):
    values = track.profile(ROUGH, channel)[:, 0]
    variance = integrate.quad(lambda w: german(channel, w), 2 * np.pi / 150, 2 * np.pi / 3)[0]
    assert values.var() == pytest.approx(variance, rel=0.01)
    cycles, estimate = signal.welch(values, 1 / track.SPACING, nperseg=4096)
    band = (cycles > 1 / 50) & (cycles < 1 / 4)
    ratio = estimate[band] / (2 * np.pi) / german(channel, 2 * np.pi * cycles[band])
    assert ratio.mean() == pytest.approx(1, abs=0.03)


def test_a_seed_stands_for_one_track_with_independent_channels():
    np.testing.assert_array_equal(track.profile(ROUGH), track.profile(ROUGH))
    drawn = [track.profile(ROUGH, channel)[:, 0] for channel in track.CHANNELS]
    drawn.append(track.profile(replace(ROUGH, seed=4))[:, 0])
    assert np.abs(np.corrcoef(drawn) - np.eye(5)).max() < 0.2


def test_two_equal_spans_have_the_frequencies_of_a_pinned_and_a_propped_beam():
    for piers in None, 1e15:
        deck = bridge.beam_on_piers(0.0, np.array([30.0, 30.0]), 1e4, 1e11, piers, 4, 0.0)
        roots = np.array([np.pi, 3.92660, 2 * np.pi, 7.06858])
        exact = roots**2 / 30**2 * np.sqrt(1e11 / 1e4) / (2 * np.pi)
        np.testing.assert_allclose(deck.frequencies, exact, rtol=5e-4)

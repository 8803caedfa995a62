"""Breaths whose wheezes and crackles are known, made with no code of the product."""

import numpy as np
from pulses import heart_at
from scipy import signal

STARTS = np.arange(0.5, 18, 3.0)  # of the breaths; each is 1.2 s in and 1.5 s out
WHEEZES = [(start + 1.5, start + 2.3) for start in STARTS]
CRACKLES = [(start + 0.45, start + 1.05) for start in STARTS]


def breathing(wheeze=0.0, crackles=0.0, hertz=400, rate=8000):
    """20 s, with a heart."""
    rng, time = np.random.default_rng(5), np.arange(20 * rate) / rate
    since = (time - STARTS[0]) % 3
    flow = np.where(
        since < 1.2, np.sin(np.pi * since / 1.2), 0.5 * np.sin(np.pi * (since - 1.2) / 1.5)
    )
    band = signal.butter(2, (120, 600), "band", fs=rate, output="sos")
    hiss = signal.sosfilt(band, rng.normal(size=len(time)))
    sound = 0.05 * np.maximum(flow, 0) * hiss / hiss.std()
    for start, end in WHEEZES:
        during = (time >= start) & (time < end)
        along = np.linspace(-1, 1, during.sum())
        tone = np.sin(2 * np.pi * np.cumsum(hertz * (1 - 0.03 * along)) / rate)
        sound[during] += 0.05 * wheeze * signal.windows.tukey(len(along), 0.2) * tone
    brief = time[: rate // 50]
    for start, end in CRACKLES:
        for at in np.round(rate * rng.uniform(start, end, 14)).astype(int):
            pop = np.sin(2 * np.pi * rng.uniform(300, 500) * brief) * np.exp(-brief / 0.002)
            sound[at : at + len(pop)] += 0.5 * crackles * pop
    heart = heart_at(np.arange(0.3, 19.5, 0.85), rate, pitch_hz=60, noise=0.002)[: len(sound)]
    sound[: len(heart)] += 0.3 * heart
    return sound


def assert_marks(events, sound, truth, slack_s=0.25):
    """One event for each true one, in its place. The first breath's crackles are left out: they
    come before there has been breathing enough to be sure of."""
    found = [(each.start_s, each.end_s) for each in events if each.sound == sound]
    found, truth = ([each for each in spans if each[1] > 2] for spans in (found, truth))
    assert len(found) == len(truth), found
    np.testing.assert_allclose(found, truth, atol=slack_s)

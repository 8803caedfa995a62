"""Training clips, and what is known of the sounds in each."""

import numpy as np
from gnuradio import cardiosep

from .. import devices
from ..guide import made_up_noises as noises
from ..guide.examples import equaliser, stethoscope
from ..guide.features import RATE
from ..guide.made_up_lungs import breath, breath_envelope
from ..guide.shapes import Rng, decibels, log_uniform, unit
from .decoys import HERTZ, own_voice
from .labels import Labels
from .made_up_events import with_events
from .plan import CRACKLES, LENGTH, WHEEZE
from .sources import Sources, played

Clip = tuple[np.ndarray, Labels]


def on_a_device(rng: Rng, samples: np.ndarray) -> np.ndarray:
    kind = rng.choice(3, p=[0.25, 0.45, 0.3])
    if kind > 0:
        response = equaliser(rng, rng.uniform(0, 6)) * (stethoscope(rng) if kind == 2 else 1)
        if rng.random() < 0.06:  # a sample rate of 2 kHz
            response = response / (1 + np.minimum(HERTZ / 930, 1.5) ** 60)
        samples = devices.filtered(samples, response)
    if rng.random() < 0.02:
        samples = devices.denoised(rng, samples)
    samples = unit(samples)
    if rng.random() < 0.04:
        limit = np.quantile(np.abs(samples), rng.uniform(0.97, 0.999))
        samples = np.clip(samples, -limit, limit)
    loudest_db = -25 if rng.random() < 0.3 else -65
    return samples + unit(noises.hiss(rng, LENGTH)) * decibels(rng.uniform(-80, loudest_db))


class Clips:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources

    def draw(self, rng: Rng) -> Clip:
        """Lost audio is NaN, or at times zero, as in a file."""
        kinds = (self._labelled, self._composed, self._no_lungs, self._no_chest, self._simulated)
        samples, labels = kinds[rng.choice(5, p=[0.45, 0.32, 0.075, 0.105, 0.05])](rng)
        if rng.random() < 0.05:
            samples[devices.lost_packets(rng, LENGTH)] = rng.choice([np.nan, 0])
        return samples, labels

    def _in_company(self, rng: Rng, lungs: np.ndarray) -> np.ndarray:
        sources = self._sources
        level = np.float32(1.5 * np.median(lungs.reshape(32, -1).std(1)))
        if rng.random() < 0.2:
            lungs = lungs + sources.heart(rng) * level * decibels(rng.uniform(-12, 8))
        if rng.random() < 0.06:
            lungs = lungs + own_voice(rng) * level * decibels(rng.uniform(-12, 6))
        if rng.random() < 0.3:
            lungs = lungs + sources.voice(rng) * decibels(rng.triangular(-28, -6, 0))
        elif rng.random() < 0.2:
            lungs = lungs + sources.noise(rng) * level * decibels(rng.uniform(-32, -8))
        return on_a_device(rng, lungs)

    def _labelled(self, rng: Rng) -> Clip:
        recording = (self._sources.children if rng.random() < 0.77 else self._sources.adults).draw(
            rng
        )
        heard = played(rng, recording.samples, 0.76, 1.3)
        samples = heard.samples
        if rng.random() < 0.15:  # so that the device does not give the answer away
            samples = unit(samples + self._plain_breaths(rng) * decibels(rng.uniform(-25, -6)))
        return self._in_company(rng, samples), Labels.of(recording, heard)

    def _plain_breaths(self, rng: Rng) -> np.ndarray:
        sources, kind = self._sources, rng.choice(4, p=[0.32, 0.32, 0.27, 0.09])
        if kind == 3:
            return unit(breath(rng, breath_envelope(rng, LENGTH)))
        pool = (sources.plain_children, sources.plain_adults, sources.paced)[kind]
        return played(rng, pool.draw(rng).samples, 0.7, 1.4).samples

    def _composed(self, rng: Rng) -> Clip:
        samples, labels = self._plain_breaths(rng), Labels.plain(breathing=1)
        for sound, odds in ((WHEEZE, 0.4), (CRACKLES, 0.4)):
            if rng.random() < odds:
                samples, has_it = with_events(rng, samples, sound)
                labels.mark(sound, has_it)
        return self._in_company(rng, unit(samples)), labels

    def _no_lungs(self, rng: Rng) -> Clip:
        if rng.random() < 0.45:  # as it was recorded, perhaps with some breathing
            samples = played(rng, self._sources.hearts.draw(rng).samples, 0.8, 1.25).samples
            return on_a_device(rng, samples), Labels.plain(breathing=np.nan)
        samples = self._sources.heart(rng)
        if rng.random() < 0.25:
            other = self._sources.voice if rng.random() < 0.6 else self._sources.noise
            samples = samples + other(rng) * decibels(rng.uniform(-30, -3))
        return on_a_device(rng, samples), Labels.plain(breathing=0)

    def _no_chest(self, rng: Rng) -> Clip:
        samples = (self._sources.voice if rng.random() < 0.25 else self._sources.noise)(rng)
        if rng.random() < 0.3:
            samples = samples + self._sources.noise(rng) * decibels(rng.uniform(-30, 0))
        return on_a_device(rng, samples), Labels.plain(breathing=0)

    def _simulated(self, rng: Rng) -> Clip:
        breathes = rng.random() < 0.85
        patient = {
            "heart_bpm": log_uniform(rng, 45, 170) * (rng.random() < 0.9),
            "breaths_per_min": breathes * log_uniform(rng, 8, 50),
            "lung_level": log_uniform(rng, 0.4, 3),
            "murmur": rng.random() * (rng.random() < 0.45),
            "noise": log_uniform(rng, 0.01, 0.6),
            "wheeze_hz": log_uniform(rng, 100, 1500),
            "seed": int(rng.integers(1000, 1 << 30)),
        }
        start = rng.integers(3 * RATE)
        seconds, during = (start + LENGTH) / RATE, slice(start, start + LENGTH)
        plain = cardiosep.simulate(seconds, RATE, **patient).mixture[during]
        samples, labels = plain.copy(), Labels.plain(breathing=breathes)
        faintest = min(0.25 + 0.5 * patient["noise"] / patient["lung_level"], 1)  # still audible
        for sound, name in ((WHEEZE, "wheeze"), (CRACKLES, "crackles")):
            if breathes and rng.random() < 0.27:
                louder = {**patient, name: rng.uniform(faintest, 1)}
                added = cardiosep.simulate(seconds, RATE, **louder).mixture[during] - plain
                samples += added
                labels.mark(sound, added != 0)
        return (samples if rng.random() < 0.75 else self._in_company(rng, unit(samples))), labels

"""Label wavelet components by their match to the true sources of mixtures, for the selector."""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from gnuradio.cardiosep.methods.factors import bin_frequencies
from gnuradio.cardiosep.methods.wavelet import features, selector
from gnuradio.cardiosep.methods.wavelet.components import Components
from gnuradio.cardiosep.methods.wavelet.methods import WAVELET_METHODS
from gnuradio.cardiosep.methods.wavelet.separation import SEGMENT
from gnuradio.cardiosep.native import kernels
from scipy import signal

from ..corpus import Corpus
from .sounds import at_level, clean_hearts, heard

CREDIT = (
    "Machine-labelled components of mixtures of CirCor DigiScope (Oliveira et al. 2022, ODC-By), "
    "PhysioNet/CinC 2016 training-a (Liu et al. 2016, ODC-By), SPRSound (Zhang et al. 2022, "
    "GPL-3.0), RRuJO (Universities of Jaen and Oviedo, MIT) and ESC-10 (Piczak 2015, CC BY 3.0)."
)
LUNG_DB = (-6, 3)
# Sped up, the breaths also cover the higher band of newborns, which the corpus lacks.
LUNG_SPEED_TENTHS = (10, 10, 15, 20, 25)
NOISE_DB = (-20, 0)
HISS_ABOVE_HZ = 200
HISS_MARGIN = 10
AUDIBLE_SHARE = 1e-3


def without_hiss(heart: np.ndarray) -> np.ndarray:
    """A heart recording's steady background would teach the selector that hiss is heart."""
    spectrogram = kernels.stft(heart, 256, 64)
    high = spectrogram[bin_frequencies(256) > HISS_ABOVE_HZ]
    power = np.abs(high) ** 2 + 1e-30
    floor = HISS_MARGIN * np.median(power, axis=1, keepdims=True)
    spectrogram[-len(high) :] = high * np.maximum(1 - floor / power, 0)
    return kernels.istft(spectrogram, 64, len(heart))


def mixtures(corpus: Corpus) -> Iterator[np.ndarray]:
    """Heart, lung and noise in rows, for each clean heart. Every second one has no noise."""
    rng = np.random.default_rng(0)
    lungs = corpus.rows("lungs")
    noises = [row for row in corpus.rows("noise") if row["source"] == "ESC-10"]
    for index, row in enumerate(clean_hearts(corpus)):
        roll_off = index % 5 > 0
        heart, lung, noise = (
            heard(corpus, each, roll_off)
            for each in (row, lungs[rng.integers(len(lungs))], noises[rng.integers(len(noises))])
        )
        lung = signal.resample_poly(lung, 10, rng.choice(LUNG_SPEED_TENTHS))
        length = min(len(heart), len(lung), SEGMENT)
        yield np.array(
            [
                at_level(without_hiss(heart[:length]), 0),
                at_level(lung[:length], rng.uniform(*LUNG_DB)),
                at_level(np.resize(noise, length), rng.uniform(*NOISE_DB)) * (index % 2),
            ],
            np.float32,
        )


def labelled_components(corpus: Corpus) -> tuple[np.ndarray, np.ndarray]:
    """Each component's features, and the source with which it has the largest inner product."""
    examples, labels = [], []
    for sources in mixtures(corpus):
        for method in WAVELET_METHODS:
            components = Components(sources.sum(axis=0), method)
            spectra = components.filters * components.spectrum
            # What a nearly empty component matches is chance, and does not matter.
            energies = np.linalg.norm(spectra, axis=1) ** 2
            spectra = spectra[energies > AUDIBLE_SHARE * energies.sum()]
            truths = np.array([components.spectrum_of(source) for source in sources])
            examples.append(features.describe(spectra, components.length, components.period))
            labels.append((spectra @ truths.conj().T).real.argmax(axis=1))
    return np.vstack(examples), np.concatenate(labels)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument(
        "--out", type=Path, default=Path("python/cardiosep/data/component_examples.npz")
    )
    args = parser.parse_args()
    examples, labels = labelled_components(Corpus(args.corpus, validation=False))
    selector.save(args.out, examples, labels, CREDIT)
    print(f"{len(labels)} examples (heart, lung, noise: {np.bincount(labels)}) in {args.out}")
    examples, labels = labelled_components(Corpus(args.corpus, validation=True))
    right = np.mean(selector.load(args.out).classify(examples) == labels)
    commonest = np.bincount(labels).max() / len(labels)
    print(
        f"{right:.1%} of {len(labels)} validation components right; commonest label {commonest:.1%}"
    )


if __name__ == "__main__":
    main()

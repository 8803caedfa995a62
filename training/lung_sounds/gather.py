"""Runs clips through the guide and the detector's own front end, and stores the features."""

import multiprocessing

import numpy as np
from gnuradio.cardiosep.native import kernels

from ..corpus import Corpus
from ..guide.features import RATE
from .clips import Clips
from .labels import Labels
from .plan import FEATURES, FOLDS, RUN, STEP_FRAMES, STEPS, STORED_SCALE, arguments
from .sources import Sources
from .voices import spoken

SPOKEN = 150


def features_of(samples: np.ndarray) -> np.ndarray:
    lost = np.isnan(samples)
    audio = kernels.resampler(RATE, 8000).process(np.where(lost, 0, samples), True)
    audio[np.repeat(lost, 8000 // RATE)] = np.nan
    return np.rint(kernels.lung_frames(audio) * STORED_SCALE).clip(-127, 127).astype(np.int8)


_job: tuple[list[Clips], np.ndarray]  # the workers inherit it


def _example(index: int) -> Labels:
    """All that is in a clip comes from one fold."""
    by_fold, features = _job
    samples, labels = by_fold[index % len(FOLDS)].draw(np.random.default_rng([1, index]))
    features[index] = features_of(samples)[: STEP_FRAMES * STEPS]
    return labels


def main() -> None:
    global _job
    args = arguments()
    if (stored := RUN / f"labels-{args.clips}.npz").exists():
        print(f"using the examples of {stored}; delete it to make them anew")
        return
    RUN.mkdir(exist_ok=True)
    forking = multiprocessing.get_context("fork")
    with forking.Pool() as pool:
        speech = pool.map(spoken, [np.random.default_rng([2, index]) for index in range(SPOKEN)])
    features = np.lib.format.open_memmap(
        RUN / f"features-{args.clips}.npy",
        "w+",
        np.int8,
        (args.clips, STEP_FRAMES * STEPS, FEATURES),
    )
    _job = [Clips(Sources(Corpus(args.corpus, None), fold, speech)) for fold in FOLDS], features
    with forking.Pool() as pool:
        labels = pool.map(_example, range(args.clips), 50)
    np.savez(
        stored,
        steps=np.array([each.steps for each in labels], np.float32),
        breaths=np.array([each.breaths for each in labels], np.float32),
    )


if __name__ == "__main__":
    main()

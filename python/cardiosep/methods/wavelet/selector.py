"""Sorts components into heart, lung and noise by their nearest labelled examples."""

from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from .. import model_file
from . import features

KIND = "set of component examples"
SHIPPED = model_file.DATA_FOLDER / "component_examples.npz"
HEART, LUNG, NOISE = SOURCES = range(3)
NEIGHBOURS = 15
FALLBACK_HZ = {HEART: 50, LUNG: 400}


def _coordinates(described: np.ndarray) -> np.ndarray:
    """In octaves, the step from 60 to 120 Hz counts for more than that from 900 to 960."""
    points = described.astype(np.float64)
    points[:, features.PEAK_HZ] = np.log2(np.maximum(points[:, features.PEAK_HZ], 20))
    return points


class Selector:
    def __init__(self, examples: np.ndarray, labels: np.ndarray) -> None:
        points = _coordinates(examples)
        self._scale = points.std(axis=0) + 1e-6
        self._tree = KDTree(points / self._scale)
        self._labels = labels

    def classify(self, described: np.ndarray) -> np.ndarray:
        """The commonest label among each component's neighbours."""
        _, nearest = self._tree.query(_coordinates(described) / self._scale, NEIGHBOURS)
        return np.argmax(
            [(self._labels[nearest] == source).sum(axis=1) for source in SOURCES], axis=0
        )

    def select(self, described: np.ndarray) -> np.ndarray:
        """As `classify`, but a source left empty gets the component that peaks nearest to it."""
        labels = self.classify(described)
        for source, typical_hz in FALLBACK_HZ.items():
            if source not in labels:
                distance = np.abs(described[:, features.PEAK_HZ] - typical_hz)
                for other in FALLBACK_HZ:
                    if np.count_nonzero(labels == other) == 1:
                        distance[labels == other] = np.inf  # never empty the other source
                labels[distance.argmin()] = source
        return labels


def save(path: Path, examples: np.ndarray, labels: np.ndarray, credit: str) -> None:
    model_file.save(
        path,
        KIND,
        credit,
        {"features": examples.astype(np.float16), "labels": labels.astype(np.uint8)},
    )


def load(path: Path = SHIPPED) -> Selector:
    examples, labels = model_file.load(path, KIND, ("features", "labels"))
    if (
        labels.ndim != 1
        or examples.shape != (len(labels), features.COUNT)
        or len(labels) < NEIGHBOURS
    ):
        raise ValueError(
            f"{path} is damaged: it needs {NEIGHBOURS} or more rows of {features.COUNT} features"
        )
    return Selector(examples, labels)

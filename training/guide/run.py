"""A training run, in rounds. It can be stored after any round, and go on as if never stopped."""

import os
import zlib
from pathlib import Path

import numpy as np
import torch

from ..corpus import Corpus
from ..learning import Learner, Recipe, fast_arithmetic
from .examples import Example, Examples
from .hearts import load_heart
from .losses import losses, total
from .machine_labels import SLOWEST_BPM, machine_labels
from .network import Guide
from .sources import Sources
from .weights_file import load_weights

ROUND = 250  # steps
LABEL_AT = (0.06, 0.18, 0.4)  # shares of the run
RECIPE = Recipe(lambda weight: weight.dim() == 4, (0.012, 0.04), (3e-3, 0.02), 100, 2.0)
FURTHER_PACE = 0.5  # of the learning rate, for weights that are trained already


class Run:
    def __init__(self, corpus: Corpus, steps: int, seed: int, start: Path | None) -> None:
        """`start` is a weights file to train further, or None for random weights."""
        torch.manual_seed(seed)
        self.guide, self.step, self.steps = Guide(), 0, steps
        self._corpus, self._seed, self._sources = corpus, seed, Sources(corpus)
        self._unmarked = {r["name"]: r for kind in SLOWEST_BPM for r in corpus.rows(kind)}
        self.labels: dict[str, torch.Tensor] = {}
        self._start = zlib.crc32(start.read_bytes()[:-4]) if start else 0
        self._label_at = () if start else LABEL_AT
        if start:
            examples = Examples(self._sources, np.random.default_rng(seed))
            features = np.concatenate([examples.batch().features for _ in range(6)])
            load_weights(self.guide, start, torch.from_numpy(features))
            self._label()
        self._learner = Learner(self.guide, RECIPE, steps, FURTHER_PACE if start else 1)

    def train_a_round(self) -> dict[str, float]:
        """Returns the mean of each loss."""
        examples = Examples(self._sources, np.random.default_rng([self._seed, self.step]))
        start, history = self.step, []
        while self.step < min(start + ROUND, self.steps):
            history.append(self._learn(examples.batch()))
        if any(start < share * self.steps <= self.step for share in self._label_at):
            self._label()
        return _means(history)

    def validate(self, batches: list[Example]) -> dict[str, float]:
        self.guide.eval()
        with torch.no_grad():
            return _means([losses(self.guide(torch.from_numpy(b.features)), b) for b in batches])

    def save(self, path: Path) -> None:
        state = {
            "plan": (self.steps, self._seed),
            "start": self._start,
            "step": self.step,
            "guide": self.guide.state_dict(),
            "optimisers": [optimiser.state_dict() for optimiser in self._learner.optimisers],
            "labels": self.labels,
        }
        partial = path.with_name(path.name + ".part")
        torch.save(state, partial)
        os.replace(partial, path)

    def resume(self, path: Path) -> None:
        state = torch.load(path, weights_only=True)
        steps, seed = state["plan"]
        if (steps, seed, state.get("start", 0)) != (self.steps, self._seed, self._start):
            raise ValueError(
                f"{path} is of another run, with --steps {steps} --seed {seed}: give those and "
                "the same starting weights to go on with it, or delete it to start afresh"
            )
        self.step, self.labels = state["step"], state["labels"]
        self.guide.load_state_dict(state["guide"])
        for optimiser, stored in zip(self._learner.optimisers, state["optimisers"], strict=True):
            optimiser.load_state_dict(stored)
        self._use_labels()

    def _learn(self, batch: Example) -> dict[str, torch.Tensor]:
        with fast_arithmetic():
            answer = self.guide.train()(torch.from_numpy(batch.features))
        terms = losses(answer, batch)
        self._learner.learn(total(terms), self.step)
        self.step += 1
        return {name: value.detach() for name, value in terms.items()}

    def _label(self) -> None:
        self.guide.eval()
        for name, row in self._unmarked.items():
            if (labels := machine_labels(self.guide, self._corpus, row)) is not None:
                self.labels[name] = torch.from_numpy(labels)
        self._use_labels()

    def _use_labels(self) -> None:
        self._sources.use_machine_labelled(
            [
                load_heart(self._corpus, self._unmarked[name], labels.numpy())
                for name, labels in self.labels.items()
            ]
        )


def _means(history: list[dict[str, torch.Tensor]]) -> dict[str, float]:
    return {name: float(np.mean([each[name].item() for each in history])) for name in history[0]}

"""The training loop that all the networks share."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch
from torch import nn

from .muon import Muon

IN_BFLOAT16 = torch.cpu.get_capabilities().get("avx512_bf16", False)
STEPS_A_LINE = 250


def fast_arithmetic() -> Any:
    """A context that computes in bfloat16, where the processor has that."""
    return torch.autocast("cpu", torch.bfloat16, enabled=IN_BFLOAT16)


@dataclass(frozen=True)
class Recipe:
    """Muon learns the matrices, and AdamW the rest. Each has a learning rate and a weight decay."""

    is_matrix: Callable[[torch.Tensor], bool]
    muon: tuple[float, float]
    adam: tuple[float, float]
    warm_up: int  # steps
    longest_gradient: float | None = None


class Learner:
    """The learning rates rise through the warm-up, and fall to zero at the last step."""

    def __init__(self, network: nn.Module, recipe: Recipe, steps: int, pace: float = 1) -> None:
        self._network, self._recipe, self._steps, self._pace = network, recipe, steps, pace
        matrices = [each for each in network.parameters() if recipe.is_matrix(each)]
        others = [each for each in network.parameters() if not recipe.is_matrix(each)]
        self.optimisers = [
            Muon(matrices, *recipe.muon),
            torch.optim.AdamW(others, recipe.adam[0], weight_decay=recipe.adam[1]),
        ]

    def learn(self, loss: torch.Tensor, step: int) -> None:
        self._network.zero_grad()
        loss.backward()
        if limit := self._recipe.longest_gradient:
            nn.utils.clip_grad_norm_(self._network.parameters(), limit, error_if_nonfinite=True)
        pace = self._pace * min((step + 1) / self._recipe.warm_up, 1 - step / self._steps)
        for optimiser in self.optimisers:
            optimiser.param_groups[0]["lr"] = pace * optimiser.defaults["lr"]
            optimiser.step()


def fit(
    network: nn.Module, recipe: Recipe, steps: int, next_loss: Callable[[], torch.Tensor]
) -> None:
    """A whole run, with its progress printed."""
    learner, started, losses = Learner(network, recipe, steps), time.monotonic(), []
    for step in range(steps):
        learner.learn(loss := next_loss(), step)
        losses.append(loss.item())
        if (step + 1) % STEPS_A_LINE == 0:
            seconds, recent = time.monotonic() - started, np.mean(losses[-STEPS_A_LINE:])
            print(f"step {step + 1}, {seconds:.0f} s: loss {recent:.3f}", flush=True)

"""The breathing network. lib/kernels/breathing computes the same, step by step."""

import struct
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from torch import nn

from ..layers import Residual
from ..weights_file import dense, packed
from .plan import BANDS

CHANNELS, TRAITS, TRAIT_SIZE = 32, 4, 4
DILATIONS, PERIOD_DILATIONS = (1, 2, 4, 8), (1, 3)
MEAN_MEMORY, MEMORIES, LAGS = 100, (35, 120, 350), 240  # in steps
PERIODS = np.geomspace(5.5, 125, 96)
MULTIPLES = (1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 3, 4)
SERIES = len(MEMORIES) * (TRAITS + 1)
FFT_SIZE = 720  # over the steps and the lags, so that nothing wraps


def inputs_of(steps: np.ndarray, heard: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By example and step. Also each step's share in the fading means."""
    levels = np.log(steps[..., :BANDS] + 1e-12)
    means, shares = np.zeros_like(levels), np.zeros(heard.shape, np.float32)
    mean = np.zeros_like(levels[:, 0])
    weight: np.ndarray = np.zeros(len(levels), np.float32)
    for t in range(levels.shape[1]):
        level, now = levels[:, t], heard[:, t]
        weight = np.where(now, weight * (1 - 1 / MEAN_MEMORY) + 1, weight)
        shares[:, t] = now / np.maximum(weight, 1)
        moved = np.minimum(
            np.maximum(mean + (level - mean) * shares[:, t, None], level - 3), level + 3
        )
        means[:, t] = mean = np.where(now[:, None], moved, mean)
    shape = np.maximum(means - means.max(-1, keepdims=True), -3) / 2 + 0.5
    bursts = np.maximum(steps[..., BANDS::2], steps[..., BANDS + 1 :: 2]) / 2
    columns = [np.arcsinh(4 * (levels - means)), shape, bursts, np.ones_like(bursts[..., :1])]
    return np.concatenate(columns, -1) * heard[..., None], shares


def _without_mean(values: torch.Tensor, shares: torch.Tensor) -> torch.Tensor:
    """Less the running mean m += share (value - m), in closed form."""
    shares = shares.double().clamp(max=1 - 1e-9)[..., None]
    left = (1 - shares).cumprod(1)
    return values - (left * (values * shares / left).cumsum(1)).float()


@cache
def _at_multiples() -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
    places = torch.tensor(np.outer(PERIODS, MULTIPLES).ravel(), dtype=torch.float32)
    lags = places.long()
    inside = (lags + 1 < LAGS)[:, None]
    later = (places - lags)[:, None]
    return lags.clamp(max=LAGS - 2), (1 - later) * inside, later * inside


class Spectrum(torch.autograd.Function):
    """rfft, with a gradient by irfft: PyTorch's own takes a complex FFT of twice the size."""

    @staticmethod
    def forward(context: Any, values: torch.Tensor) -> torch.Tensor:
        context.length = values.shape[-1]
        return torch.fft.rfft(values, FFT_SIZE)

    @staticmethod
    def backward(context: Any, gradient: torch.Tensor) -> torch.Tensor:
        weights = torch.full((gradient.shape[-1],), FFT_SIZE / 2)
        weights[[0, -1]] = FFT_SIZE
        return torch.fft.irfft(gradient * weights, FFT_SIZE)[..., : context.length]


class Breathing(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(2 * BANDS + 3, CHANNELS)
        self.layers = nn.Sequential(*(Residual(CHANNELS, dilation, 0) for dilation in DILATIONS))
        self.embed = nn.Linear(CHANNELS, TRAITS * TRAIT_SIZE)
        self.by_period = nn.Linear(len(MULTIPLES) * SERIES, CHANNELS, bias=False)
        self.by_strength = nn.Linear(SERIES, CHANNELS)
        self.period_slopes = nn.Parameter(torch.zeros(3, CHANNELS))
        self.period_layers = nn.Sequential(
            *(Residual(CHANNELS, each, each) for each in PERIOD_DILATIONS)
        )
        self.head = nn.Linear(CHANNELS, 1)

    def period_bias(self) -> torch.Tensor:
        """Smooth in the period, so that no rate of the recordings is learned by heart."""
        along = torch.linspace(-1, 1, len(PERIODS))[:, None]
        return torch.cat([along, along**2, along**3], 1) @ self.period_slopes

    def forward(
        self, inputs: torch.Tensor, shares: torch.Tensor, read_at: torch.Tensor
    ) -> torch.Tensor:
        """By example and reading: the log probability of no breath, then that of each period."""
        heard = inputs[..., -1:]
        traits = (
            _without_mean(self.embed(self.layers(self.stem(inputs))).float().tanh(), shares) * heard
        )
        rows = torch.cat([traits, heard], -1).mT[
            :, None, None
        ]  # example, reading, memory, row, step
        memories = torch.tensor(MEMORIES)[:, None]
        age = (read_at[..., None] - torch.arange(inputs.shape[1]))[:, :, None]
        fading = ((1 - 1 / memories) ** age.clamp(min=0) * (age >= 0))[:, :, :, None]
        products = Spectrum.apply(rows * fading) * Spectrum.apply(rows).conj()
        by_trait = products[..., :-1, :].unflatten(-2, (TRAITS, TRAIT_SIZE)).sum(-2)
        sums = torch.fft.irfft(torch.cat([by_trait, products[..., -1:, :]], -2), FFT_SIZE)[
            ..., :LAGS
        ]
        strength = sums[..., 0] + 0.002 * memories
        likeness = (sums / strength[..., None]).clamp(-1.5, 1.5).flatten(2, 3).mT

        lags, earlier, later = _at_multiples()
        at_multiples = (
            likeness.index_select(2, lags) * earlier + likeness.index_select(2, lags + 1) * later
        )
        hidden = self.by_period(at_multiples.reshape(*read_at.shape, len(PERIODS), -1))
        common = self.by_strength(((strength / memories).log() / 2 + 1).flatten(2))
        logits = self.head(
            self.period_layers((hidden + common[:, :, None] + self.period_bias()).relu())
        )
        return nn.functional.pad(logits[..., 0].float(), (1, 0)).log_softmax(-1)

    def save(self, path: Path) -> None:
        """In the order that lib/kernels/breathing/breath_model.cc reads."""
        tensors = dense(self.stem, *(layer.taps for layer in self.layers), self.embed)
        tensors += [self.by_period.weight.T, *dense(self.by_strength), self.period_bias()]
        tensors += dense(*(layer.taps for layer in self.period_layers), self.head)
        path.write_bytes(packed(b"CSBREATH" + struct.pack("<I", 1), tensors))

"""The lung sound network. lib/kernels/lung_sounds/lung_network.cc computes the same."""

import struct
from functools import cache
from pathlib import Path

import torch
from torch import nn
from torch.nn import functional

from ..layers import Residual
from ..weights_file import dense, packed
from .plan import BANDS, MOMENTS, PLANES, ROWS, STEP_FRAMES

TONE_CHANNELS, PULSE_CHANNELS, CHANNELS = (16, 32, 32), 48, 96
GROUPS = 4  # of the rows that are left, by frequency
# (dilation, steps of look-ahead), before the memory and after it.
EARLY, LATE = ((1, 1), (2, 2)), ((4, 4), (8, 8), (16, 0))
MEMORY = 80  # steps


def inputs_of(features: torch.Tensor) -> tuple[torch.Tensor, ...]:
    """From example, frame and feature: the tones, the pulses and their levels."""
    tones, pulses, levels = features.split([ROWS * PLANES, MOMENTS * BANDS, BANDS], -1)
    return tones.unflatten(-1, (ROWS, PLANES)), pulses.unflatten(-1, (MOMENTS, BANDS)), levels


def convolved(layer: nn.Conv2d, x: torch.Tensor) -> torch.Tensor:
    """By example, time, frequency and channel. It looks only back in time."""
    if back := layer.kernel_size[0] - layer.stride[0]:  # the layer's own padding is far slower
        x = functional.pad(x, (0, 0, 0, 0, back, 0))
    return layer(x.permute(0, 3, 1, 2)).relu_().permute(0, 2, 3, 1)


def latest(x: torch.Tensor, count: int) -> torch.Tensor:
    """By example and time: at each second place, the values of that many places up to it."""
    pairs = functional.pad(x.reshape(len(x), -1, 2 * x.shape[2]), (0, 0, count // 2 - 1, 0))
    return torch.cat([pairs[:, k : k + x.shape[1] // 2] for k in range(count // 2)], -1)


def pooled(x: torch.Tensor, groups: int) -> list[torch.Tensor]:
    """Along the last axis but one: the mean of each group, and the greatest of all."""
    image, size = x.permute(0, 3, 1, 2), x.shape[2]
    parts = (
        functional.avg_pool2d(image, (1, size // groups)),
        functional.max_pool2d(image, (1, size)),
    )
    return [each.permute(0, 2, 3, 1).flatten(2) for each in parts]


@cache
def _fading(steps: int) -> torch.Tensor:
    age = torch.arange(steps)[:, None] - torch.arange(steps)
    weights = (1 - 1 / MEMORY) ** age.clamp(min=0) * (age >= 0)
    return weights / weights.sum(1, keepdim=True)


class LungSounds(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        first, second, third = TONE_CHANNELS
        self.tone_layers = nn.ModuleList(
            [
                nn.Conv2d(PLANES, first, (2, 4), (2, 2), (0, 1)),
                nn.Conv2d(first, second, (4, 3), (2, 2), (0, 1)),
                nn.Conv2d(second, third, (2, 2), (1, 2)),
            ]
        )
        self.pulse_layers = nn.ModuleList(
            [
                nn.Linear(8 * BANDS, PULSE_CHANNELS),
                nn.Linear(4 * PULSE_CHANNELS, PULSE_CHANNELS),
            ]
        )
        self.pulse_levels = nn.Linear(STEP_FRAMES * BANDS, PULSE_CHANNELS)
        self.merge = nn.Linear(
            (GROUPS + 1) * third + 2 * PULSE_CHANNELS + STEP_FRAMES * BANDS, CHANNELS
        )
        self.early = nn.Sequential(*(Residual(CHANNELS, *each) for each in EARLY))
        self.recall = nn.Linear(CHANNELS, CHANNELS)
        self.late = nn.Sequential(*(Residual(CHANNELS, *each) for each in LATE))
        self.head = nn.Linear(CHANNELS, 3)
        self.to(memory_format=torch.channels_last)

    def forward(
        self, tones: torch.Tensor, pulses: torch.Tensor, levels: torch.Tensor
    ) -> torch.Tensor:
        """By example and step: the logits of a wheeze, of crackles and of breathing."""
        count, steps = len(tones), tones.shape[1] // STEP_FRAMES
        for layer in self.tone_layers:
            tones = convolved(layer, tones)
        levels = levels.reshape(count, steps, -1)
        pulses = self.pulse_layers[0](latest(pulses.flatten(1, 2), 8)).relu()
        pulses = self.pulse_layers[1](latest(pulses, 4)).unflatten(1, (steps, -1))
        pulses = (pulses + self.pulse_levels(levels)[:, :, None]).relu_()
        merged = torch.cat([*pooled(tones, GROUPS), *pooled(pulses, 1), levels], -1)
        merged = merged * functional.dropout(torch.ones_like(merged[:, :1]), 0.1, self.training)
        hidden = self.early(self.merge(merged).relu_())
        hidden = hidden + self.recall(_fading(steps) @ hidden).relu_()
        return self.head(self.late(hidden)).float()

    def save(self, path: Path) -> None:
        """In the order that lib/kernels/lung_sounds/lung_model.cc reads."""
        tensors = []
        for layer in self.tone_layers:
            tensors += [layer.weight.permute(2, 3, 1, 0), layer.bias]
        tensors += dense(*self.pulse_layers, self.pulse_levels, self.merge, self.recall, self.head)
        tensors += dense(*(layer.taps for layer in (*self.early, *self.late)))
        path.write_bytes(packed(b"CSLUNGSO" + struct.pack("<I", 1), tensors))

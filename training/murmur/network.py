"""The murmur network. lib/kernels/murmur/murmur_network.cc computes the same."""

import struct
from pathlib import Path

import torch
from torch import nn

from ..weights_file import dense, packed
from .plan import CELLS, PHASES, SYSTOLE_CELLS, TIMINGS

BANDS, FEATURES, CONTEXT = 16, 8, 5
GROUPS, BAND_CHANNELS, CHANNELS = BANDS // 2, 16, 48
BAND_DILATION, DILATIONS = 2, (1, 2, 4)
FLOOR_RANK = 8  # of the cells, from the quietest
SOUND_CELLS = [
    cell % CELLS for centre in (0, SYSTOLE_CELLS) for cell in range(centre - 2, centre + 2)
]
MID_DIASTOLE = slice(SYSTOLE_CELLS + 4, CELLS - 4)
AGAINST_TOP = 5  # the one feature that a stethoscope's frequency response changes


def features_of(levels: torch.Tensor) -> torch.Tensor:
    """From example, plane, cell and band; to example, cell, band and feature."""

    def floor_of(values: torch.Tensor) -> torch.Tensor:
        return values.kthvalue(FLOOR_RANK, 1, keepdim=True)[0]

    lower, middle, upper, contrast, quiet_contrast = levels.float().unbind(1)
    floor, peak = floor_of(middle), middle[:, SOUND_CELLS].amax(1, keepdim=True)
    features = [(each - floor).asinh() for each in (lower, middle, upper)]
    features += [
        (contrast - floor_of(contrast)).asinh(),
        (middle - peak).clamp(min=-9) / 3 + 1,
        (middle - peak.amax(2, keepdim=True)).clamp(min=-16) / 4 + 2,
        (quiet_contrast - floor_of(quiet_contrast)).asinh(),
        (2 * (contrast - contrast[:, MID_DIASTOLE].mean(1, keepdim=True))).asinh(),
    ]
    return torch.stack(features, -1)


def context_of(context: torch.Tensor) -> torch.Tensor:
    """From each example's systole, diastole and beats; to example, cell and value."""
    systole_s, diastole_s, beats = context.float()[..., None].unbind(1)
    phases = torch.tensor(PHASES)
    values = (2 * (systole_s / 0.25).log(), (diastole_s / 0.4).log(), 4 / beats.sqrt() - 1.2)
    places = (2.0 * (phases < 1) - 1, 2 * (torch.pi * phases).sin().abs() - 1)
    return torch.stack(torch.broadcast_tensors(*values, *places), -1)


class RoundTheCycle(nn.Module):
    """A residual convolution over the cells, in which the last is followed by the first."""

    def __init__(self, channels: int, dilation: int) -> None:
        super().__init__()
        self.dilation, self.taps = dilation, nn.Linear(3 * channels, channels)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        taps = [x.roll(self.dilation, 1), x, x.roll(-self.dilation, 1)]
        return x + self.taps(torch.cat(taps, -1)).relu()


class Murmur(nn.Module):
    """The bands share its first layers, so that it depends little on the stethoscope."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(4 * FEATURES, BAND_CHANNELS)
        self.stem_context = nn.Linear(CONTEXT, BAND_CHANNELS)
        self.group_slopes = nn.Parameter(torch.zeros(2, BAND_CHANNELS))
        self.band_layer = RoundTheCycle(BAND_CHANNELS, BAND_DILATION)
        self.merge = nn.Linear(4 * BAND_CHANNELS + CONTEXT, CHANNELS)
        self.layers = nn.Sequential(*(RoundTheCycle(CHANNELS, each) for each in DILATIONS))
        self.cell_head = nn.Linear(CHANNELS, 1)
        self.dropout = nn.Dropout(0.1)
        self.head = nn.Linear(2 * CHANNELS, 1 + len(TIMINGS))

    def group_bias(self) -> torch.Tensor:
        along = torch.linspace(-1, 1, GROUPS)[:, None]
        return torch.cat([along, along**2], 1) @ self.group_slopes

    def forward(self, features: torch.Tensor, context: torch.Tensor) -> tuple[torch.Tensor, ...]:
        """The logits of a murmur, of each timing, and of its sounding in each cell."""
        padded = nn.functional.pad(features.flatten(2), (FEATURES, FEATURES))
        hidden = self.stem(padded.unfold(2, 4 * FEATURES, 2 * FEATURES))
        bias = self.group_bias().to(hidden.dtype) + self.stem_context(context)[:, :, None]
        hidden = self.band_layer((hidden + bias).relu())
        pooled = [part.mean(2) for part in hidden.split([2, 3, 3], 2)]
        merged = torch.cat([*pooled, hidden.amax(2), context.to(hidden.dtype)], -1)
        hidden = self.layers(self.merge(merged).relu())
        phases = hidden[:, :SYSTOLE_CELLS].mean(1), hidden[:, SYSTOLE_CELLS:].mean(1)
        logits = self.head(self.dropout(torch.cat(phases, -1))).float()
        return logits[:, 0], logits[:, 1:], self.cell_head(hidden)[..., 0].float()

    def save(self, path: Path) -> None:
        """In the order that lib/kernels/murmur/murmur_model.cc reads."""
        tensors = [*dense(self.stem, self.stem_context), self.group_bias()]
        tensors += dense(self.band_layer.taps, self.merge, *(layer.taps for layer in self.layers))
        tensors += dense(self.cell_head, self.head)
        path.write_bytes(packed(b"CSMURMUR" + struct.pack("<I", 1), tensors))

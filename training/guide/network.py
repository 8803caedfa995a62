"""The guide network, and its file for the C++ block."""

import struct
import zlib
from pathlib import Path

import numpy as np
import torch
from torch import nn

from .features import BAND_CENTRES, BANDS, MEMORY_FRAMES

STATES = 5
CHANNELS = 80
# (dilation, frames of look-ahead). They look 13 frames ahead in all, and 5 s back.
LAYERS = [(1, 1), (2, 2), (4, 4), (8, 0), (16, 0), (32, 0), (64, 0)]
LAYERS += [(1, 1), (3, 3), (9, 0), (27, 0), (2, 2)]
FORMAT_VERSION = 1


class Residual(nn.Module):
    def __init__(self, dilation: int, look_ahead: int) -> None:
        super().__init__()
        self.padding = (2 * dilation - look_ahead, look_ahead)
        self.convolution = nn.Conv2d(CHANNELS, CHANNELS, (1, 3), dilation=(1, dilation), bias=False)
        self.norm = nn.BatchNorm2d(CHANNELS)
        nn.init.constant_(self.norm.weight, 0.5)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        return x + self.norm(self.convolution(nn.functional.pad(x, self.padding))).relu_()

    def folded(self) -> list[torch.Tensor]:
        """Weights (tap, in, out) and bias with the batch norm multiplied in."""
        scale = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        weights = self.convolution.weight[:, :, 0].permute(2, 1, 0) * scale
        return [weights, self.norm.bias - self.norm.running_mean * scale]


class Guide(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(2 * BANDS, CHANNELS)
        self.layers = nn.Sequential(*(Residual(*layer) for layer in LAYERS))
        self.head = nn.Linear(CHANNELS, BANDS + STATES)
        nn.init.normal_(self.head.weight, std=0.01)
        self.to(memory_format=torch.channels_last)

    def forward(self, features: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """(batch, frames, features) to each band's heart mask and each state's log probability."""
        # Two-dimensional, channels last: the layout that the CPU convolutions run fastest on.
        hidden = self.layers(self.stem(features).unsqueeze(1).permute(0, 3, 1, 2))
        output = self.head(hidden.permute(0, 2, 3, 1).squeeze(1))
        return output[..., :BANDS].sigmoid(), output[..., BANDS:].log_softmax(-1)

    def save(self, path: Path) -> None:
        """Write the format that docs/model-card.md describes."""
        tensors = [self.stem.weight.T, self.stem.bias]
        for layer in self.layers:
            tensors += layer.folded()
        tensors += [self.head.weight.T, self.head.bias]
        content = b"CSGUIDE\0"
        content += struct.pack("<5I", FORMAT_VERSION, BANDS, CHANNELS, len(LAYERS), MEMORY_FRAMES)
        content += np.array(LAYERS, "<u4").tobytes() + BAND_CENTRES.astype("<f4").tobytes()
        content += b"".join(t.detach().numpy().astype("<f4").tobytes() for t in tensors)
        path.write_bytes(content + struct.pack("<I", zlib.crc32(content)))

"""Layers that several networks have. simd::convolve computes the same."""

import torch
from torch import nn


class Residual(nn.Module):
    """Three taps along the last axis but one, and a skip connection round them."""

    def __init__(self, channels: int, dilation: int, look_ahead: int) -> None:
        super().__init__()
        self.dilation, self.padding = dilation, (0, 0, 2 * dilation - look_ahead, look_ahead)
        self.taps = nn.Linear(3 * channels, channels)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        padded, length = nn.functional.pad(x, self.padding), x.shape[-2]
        taps = [padded[..., k * self.dilation :, :][..., :length, :] for k in range(3)]
        return x + self.taps(torch.cat(taps, -1)).relu()

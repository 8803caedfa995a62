"""The guide network."""

from typing import NamedTuple

import torch
from torch import nn

from .features import BANDS, INPUTS

STATES = 5
CHANNELS = 96
# (dilation, frames of look-ahead). They look 13 frames ahead in all.
LAYERS = [(1, 1), (2, 2), (4, 4), (8, 0), (16, 0), (32, 0), (64, 0)]
LAYERS += [(1, 1), (3, 3), (9, 0), (27, 0), (2, 2)]
ATTENTION_BEFORE = 5  # the layer
HEADS, KEY_SIZE, VALUE_SIZE = 2, 16, 32
NEAREST_LAG, LAGS = 13, 192  # from one beat at the fastest rate to 3.3 s
BLOCK = 64


class Answer(NamedTuple):
    """By example and frame: each band's masks, and each state's log probability."""

    heart: torch.Tensor
    noise: torch.Tensor
    log_states: torch.Tensor


class Residual(nn.Module):
    def __init__(self, dilation: int, look_ahead: int) -> None:
        super().__init__()
        self.padding = (2 * dilation - look_ahead, look_ahead)
        self.convolution = nn.Conv2d(CHANNELS, CHANNELS, (1, 3), dilation=(1, dilation), bias=False)
        self.norm = nn.BatchNorm2d(CHANNELS)
        nn.init.constant_(self.norm.weight, 0.5)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        # Two-dimensional, channels last: the layout that the CPU convolutions run fastest on.
        image = nn.functional.pad(x, (0, 0, *self.padding)).unsqueeze(1).permute(0, 3, 1, 2)
        return x + self.norm(self.convolution(image)).relu_().permute(0, 2, 3, 1).squeeze(1)

    def folded(self) -> list[torch.Tensor]:
        """Weights (tap, in, out) and bias with the batch norm multiplied in."""
        scale = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        weights = self.convolution.weight[:, :, 0].permute(2, 1, 0) * scale
        return [weights, self.norm.bias - self.norm.running_mean * scale]


def _attended(queries: torch.Tensor, keys: torch.Tensor, values: torch.Tensor) -> torch.Tensor:
    """Each is (example, head, frame, size). Before the start, keys and values are zero."""
    frames, reach = queries.shape[2], LAGS + BLOCK
    # A block of frames shares one stretch of the past, so that no frame is scored against all.
    keys, values = (
        nn.functional.pad(part, (0, 0, LAGS + NEAREST_LAG, BLOCK)).unfold(2, reach, BLOCK)
        for part in (keys, values)
    )
    blocks = -(-frames // BLOCK)
    queries = nn.functional.pad(queries / KEY_SIZE**0.5, (0, 0, 0, -frames % BLOCK))
    scores = queries.unflatten(2, (blocks, BLOCK)) @ keys[:, :, :blocks]
    place = torch.arange(reach) - torch.arange(BLOCK)[:, None]
    scores = scores + torch.where((place > 0) & (place <= LAGS), 0, -1e4).to(scores.dtype)
    return (scores.softmax(-1) @ values[:, :, :blocks].mT).flatten(2, 3)[:, :, :frames]


class Attention(nn.Module):
    """Attention over the last few beats. A frame finds those at the same point of earlier cycles
    and learns what was heard there: a murmur repeats with the pulse, and a breath does not."""

    def __init__(self) -> None:
        super().__init__()
        self.sizes = [HEADS * KEY_SIZE, HEADS * KEY_SIZE, HEADS * VALUE_SIZE]
        self.project = nn.Linear(CHANNELS, sum(self.sizes), bias=False)
        self.norm = nn.BatchNorm1d(sum(self.sizes))
        self.merge = nn.Linear(HEADS * VALUE_SIZE, CHANNELS)
        with torch.no_grad():  # queries start equal to keys, so like frames match from the first
            queries, keys, _ = self.project.weight.split(self.sizes)
            keys.copy_(queries)

    def forward(self, x: torch.Tensor) -> torch.Tensor:
        parts = self.norm(self.project(x).flatten(0, 1)).unflatten(0, x.shape[:2])
        queries, keys, values = (
            part.unflatten(-1, (HEADS, -1)).transpose(1, 2) for part in parts.split(self.sizes, -1)
        )
        return x + self.merge(_attended(queries, keys, values).transpose(1, 2).flatten(2))

    def folded(self) -> list[torch.Tensor]:
        scale = self.norm.weight / (self.norm.running_var + self.norm.eps).sqrt()
        bias = self.norm.bias - self.norm.running_mean * scale
        return [self.project.weight.T * scale, bias, self.merge.weight.T, self.merge.bias]


class Guide(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(INPUTS, CHANNELS)
        self.layers = nn.ModuleList(Residual(*layer) for layer in LAYERS)
        self.attention = Attention()
        self.head = nn.Linear(CHANNELS, 2 * BANDS + STATES)
        # The layers are too narrow to carry each harmonic, so the head sees the bands as well.
        self.shortcut = nn.Linear(BANDS, 2 * BANDS + STATES, bias=False)
        nn.init.normal_(self.head.weight, std=0.01)
        nn.init.zeros_(self.shortcut.weight)
        self.to(memory_format=torch.channels_last)

    def forward(self, features: torch.Tensor) -> Answer:
        hidden = self.stem(features)
        for index, layer in enumerate(self.layers):
            hidden = layer(self.attention(hidden) if index == ATTENTION_BEFORE else hidden)
        with torch.autocast("cpu", enabled=False):
            scores = self.head(hidden.float()) + self.shortcut(features[..., :BANDS])
        heart, noise, states = scores.split([BANDS, BANDS, STATES], -1)
        heart = heart.sigmoid()
        return Answer(heart, (1 - heart) * noise.sigmoid(), states.log_softmax(-1))

    def folded(self) -> list[torch.Tensor]:
        """The tensors in the file's order."""
        tensors = [self.stem.weight.T, self.stem.bias]
        for layer in self.layers:
            tensors += layer.folded()
        tensors += [self.head.weight.T, self.head.bias, self.shortcut.weight.T]
        return tensors + self.attention.folded()

"""What the networks' weights files have in common. kernels::weights_reader reads them."""

import struct
import zlib
from collections.abc import Iterable

import torch
from torch import nn


def dense(*layers: nn.Linear) -> list[torch.Tensor]:
    """Each layer's matrix, from inputs to outputs, and then its bias."""
    return [tensor for layer in layers for tensor in (layer.weight.T, layer.bias)]


def signed(content: bytes) -> bytes:
    return content + struct.pack("<I", zlib.crc32(content))


def packed(header: bytes, tensors: Iterable[torch.Tensor]) -> bytes:
    numbers = (tensor.detach().numpy().astype("<f4").tobytes() for tensor in tensors)
    return signed(header + b"".join(numbers))

"""The guide's weights file, in the format that docs/model-card.md describes."""

from pathlib import Path

import numpy as np
import torch
from torch import nn

from ..weights_file import packed, signed
from . import network
from .features import BAND_CENTRES, BANDS, MEMORY_FRAMES, TIMING_CENTRES
from .network import Guide

FORMAT_VERSION = 2
# Folding loses a kernel's own size, which sets how far a step moves it. It is given this one.
KERNEL_NORM = 1.5


def _header() -> bytes:
    sizes = [FORMAT_VERSION, BANDS, network.CHANNELS, len(network.LAYERS), MEMORY_FRAMES]
    sizes += [len(TIMING_CENTRES), network.ATTENTION_BEFORE, network.HEADS, network.KEY_SIZE]
    sizes += [network.VALUE_SIZE, network.NEAREST_LAG, network.LAGS, *np.ravel(network.LAYERS)]
    centres = np.concatenate([BAND_CENTRES, TIMING_CENTRES]).astype("<f4")
    return b"CSGUIDE\0" + np.array(sizes, "<u4").tobytes() + centres.tobytes()


def save_weights(guide: Guide, path: Path) -> None:
    path.write_bytes(packed(_header(), guide.folded()))


@torch.no_grad()
def load_weights(guide: Guide, path: Path, features: torch.Tensor) -> None:
    """The file has batch norm folded in. Its statistics are measured again, on `features`."""
    content, shapes = path.read_bytes(), [tensor.shape for tensor in guide.folded()]
    if not content.startswith(_header()) or content != signed(content[:-4]):
        raise ValueError(f"{path} is damaged, or holds no guide of this format and size")
    numbers = torch.tensor(np.frombuffer(content[len(_header()) : -4], "<f4"))
    pieces = numbers.split([shape.numel() for shape in shapes])
    stored = (piece.view(shape) for piece, shape in zip(pieces, shapes, strict=True))
    hooks = []

    def fill(linear: nn.Linear) -> None:
        linear.weight.copy_(next(stored).T)
        if linear.bias is not None:
            linear.bias.copy_(next(stored))

    def unfold(weight: torch.Tensor, folded: torch.Tensor, norm: nn.Module) -> None:
        bias, scale = next(stored), folded.flatten(1).norm(dim=1) / KERNEL_NORM + 1e-12
        weight.copy_((folded.flatten(1) / scale[:, None]).view(weight.shape))

        def measure(_: nn.Module, inputs: tuple[torch.Tensor]) -> None:
            values = inputs[0].transpose(0, 1).flatten(1)
            norm.running_mean.copy_(values.mean(1))
            norm.running_var.copy_(values.var(1))
            norm.weight.copy_(scale * (norm.running_var + norm.eps).sqrt())
            norm.bias.copy_(bias + scale * norm.running_mean)

        hooks.append(norm.register_forward_pre_hook(measure))

    fill(guide.stem)
    for layer in guide.layers:
        unfold(layer.convolution.weight, next(stored).permute(2, 1, 0), layer.norm)
    fill(guide.head)
    fill(guide.shortcut)
    unfold(guide.attention.project.weight, next(stored).T, guide.attention.norm)
    fill(guide.attention.merge)
    guide.eval()(features)
    for hook in hooks:
        hook.remove()

"""Train the lung sound network on the gathered examples, and write its weights."""

from pathlib import Path

import numpy as np
import torch

from ..learning import IN_BFLOAT16, Recipe, fast_arithmetic, fit
from .losses import loss_of
from .network import LungSounds, inputs_of
from .plan import FEATURES, FOLDS, PLANES, ROWS, RUN, STORED_SCALE, arguments, fold_weights

BATCH = 12
RECIPE = Recipe(lambda weight: weight.dim() > 1 and len(weight) > 3, (0.015, 0.1), (3e-3, 0.01), 50)
MASKS = slice(4, 6)  # of the planes
MASKS_DROPPED = 0.1  # the guide of the first release has no noise mask


class Examples:
    def __init__(self, clips: int) -> None:
        self.features = np.load(RUN / f"features-{clips}.npy", mmap_mode="r")
        with np.load(RUN / f"labels-{clips}.npz") as stored:
            self.steps, self.breaths = (torch.from_numpy(stored[k]) for k in ("steps", "breaths"))


def varied(stored: np.ndarray, masks: bool) -> tuple[torch.Tensor, ...]:
    kind = torch.bfloat16 if IN_BFLOAT16 else torch.float32
    tones, pulses, levels = (each.to(kind) for each in inputs_of(torch.from_numpy(stored)))
    gains = (1 + 0.1 * torch.randn(len(stored), 1, 1, PLANES)).repeat(1, 1, ROWS, 1) / STORED_SCALE
    gains[..., MASKS] *= masks * (torch.rand(len(stored), 1, 1, 2) > MASKS_DROPPED)
    return tones.mul_(gains.to(kind)), pulses / STORED_SCALE, levels / STORED_SCALE


def trained(examples: Examples, left_out: int | None, steps: int, masks: bool) -> LungSounds:
    torch.manual_seed(1)
    network = LungSounds()
    chosen = torch.tensor([n for n in range(len(examples.steps)) if n % len(FOLDS) != left_out])

    def next_loss() -> torch.Tensor:
        batch = chosen[torch.randint(len(chosen), (BATCH,))]
        inputs = varied(examples.features[batch.numpy()], masks)
        with fast_arithmetic():
            logits = network(*inputs)
        return loss_of(logits, examples.steps[batch], examples.breaths[batch])

    fit(network, RECIPE, steps, next_loss)
    network.tone_layers[0].weight.data[:, MASKS] *= masks
    return network.eval()


def write_reference(network: LungSounds, path: Path) -> None:
    """Its answer to made-up features, which a test holds the C++ to."""
    features = np.sin(np.arange(200 * FEATURES) ** 2 * 0.37).reshape(1, -1, FEATURES)
    with torch.no_grad():
        np.savetxt(path, network(*inputs_of(torch.from_numpy(features).float()))[0], "%.4f")


def main() -> None:
    args = arguments()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    examples, masks = Examples(args.clips), not args.no_masks
    for left_out in args.without or [None]:
        network = trained(examples, left_out, args.steps, masks)
        if left_out is None:
            network.save(args.weights)
            write_reference(network, args.reference)
        else:
            network.save(fold_weights(left_out, masks))


if __name__ == "__main__":
    main()

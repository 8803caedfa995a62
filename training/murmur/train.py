"""Train the murmur network on the gathered examples, and write its weights."""

from pathlib import Path

import numpy as np
import torch
from torch.nn import functional

from ..learning import IN_BFLOAT16, Recipe, fast_arithmetic, fit
from .network import AGAINST_TOP, BANDS, Murmur, context_of, features_of
from .plan import UNKNOWN, arguments, run_folder

BATCH = 64
DOUBTFUL_WEIGHT = 0.8  # of a heart that is diseased, and may have no murmur at this spot
BANDS_DROPPED, JITTER = 0.08, 0.2
RECIPE = Recipe(
    lambda weight: weight.dim() == 2 and min(weight.shape) > 5, (0.02, 0.15), (4e-3, 0.01), 40
)


class Examples:
    def __init__(self, path: Path) -> None:
        with np.load(path) as stored:
            levels = torch.from_numpy(stored["levels"])
            self.features = torch.cat([features_of(each).bfloat16() for each in levels.split(256)])
            self.context = context_of(torch.from_numpy(stored["context"]))
            self.has_murmur = torch.from_numpy(stored["has_murmur"]).float()
            self.timing = torch.from_numpy(stored["timing"])
            self.cells = torch.from_numpy(stored["cells"]).float()
            self.weight = torch.where(torch.from_numpy(stored["is_doubtful"]), DOUBTFUL_WEIGHT, 1)
            self._fold, self._source = stored["fold"], stored["source"]

    def without(self, left_out: str | None) -> torch.Tensor:
        return torch.from_numpy(
            np.flatnonzero((self._fold != left_out) & (self._source != left_out))
        )


def varied(features: torch.Tensor) -> torch.Tensor:
    """In place: another frequency response, a band higher or lower, jitter, and bands missing."""
    count = len(features)
    tilt = functional.interpolate(0.15 * torch.randn(count, 1, 5), BANDS, mode="linear")
    features[..., AGAINST_TOP] += tilt
    for first, shift in enumerate((-1, 1)):
        bands = (torch.arange(BANDS) + shift).clamp(0, BANDS - 1)
        features[first::6] = features[first::6][:, :, bands]
    features += JITTER * torch.randn(*features.shape[:3], 1)
    is_kept = torch.rand(count, 1, BANDS, 1) > BANDS_DROPPED
    return features.mul_((is_kept / (1 - BANDS_DROPPED)).to(features.dtype))


def loss_of(network: Murmur, examples: Examples, batch: torch.Tensor) -> torch.Tensor:
    features = varied(examples.features[batch])
    with fast_arithmetic():
        murmur, timing, cells = network(
            features if IN_BFLOAT16 else features.float(), examples.context[batch]
        )
    log_loss, is_known = functional.binary_cross_entropy_with_logits, ~examples.cells[batch].isnan()
    of_timing = functional.cross_entropy(
        timing, examples.timing[batch], ignore_index=UNKNOWN, reduction="sum"
    )
    of_cells = log_loss(cells[is_known], examples.cells[batch][is_known])
    return (
        log_loss(murmur, examples.has_murmur[batch], examples.weight[batch])
        + (of_timing / BATCH + of_cells) / 2
    )


def trained(examples: Examples, chosen: torch.Tensor, steps: int) -> Murmur:
    torch.manual_seed(1)
    network = Murmur()
    fit(
        network,
        RECIPE,
        steps,
        lambda: loss_of(network, examples, chosen[torch.randint(len(chosen), (BATCH,))]),
    )
    return network


def main() -> None:
    args = arguments()
    torch.set_num_threads(1)
    folder = run_folder(args.separated)
    examples = Examples(folder / f"examples-{args.clips}.npz")
    for left_out in args.without or [None]:
        network = trained(examples, examples.without(left_out), args.steps)
        network.save(folder / f"without-{left_out}.weights" if left_out else args.weights)


if __name__ == "__main__":
    main()

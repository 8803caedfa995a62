"""Train the breathing network on the gathered examples, and write its weights."""

import numpy as np
import torch

from ..learning import Recipe, fast_arithmetic, fit
from .examples import EITHER, Example, Examples
from .network import PERIODS, Breathing, inputs_of
from .plan import arguments

BATCH = 24
TARGET_SPREAD = 0.025  # of the log period
RECIPE = Recipe(
    lambda weight: weight.dim() == 2 and len(weight) > 3, (0.02, 0.02), (6e-3, 0), 50, 3.0
)


def loss_of(network: Breathing, batch: Example) -> torch.Tensor:
    inputs, shares = map(torch.from_numpy, inputs_of(batch.steps, batch.heard))
    with fast_arithmetic():
        answer = network(inputs, shares, torch.from_numpy(batch.read_at))
    periods = torch.from_numpy(batch.periods)[..., None]
    distance = (
        periods.clamp(min=1).log() - torch.from_numpy(np.log(PERIODS)).float()
    ) / TARGET_SPREAD
    target = torch.cat([periods == 0, (-(distance**2) / 2).softmax(-1) * (periods > 0)], -1)
    return -(target * answer).sum() / (periods != EITHER).sum()


def main() -> None:
    args = arguments()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    examples = Examples(args.run / "examples.npz", args.fold, np.random.default_rng(1))
    network = Breathing()
    fit(network, RECIPE, args.steps, lambda: loss_of(network, examples.batch(BATCH)))
    network.save(args.weights if args.fold is None else args.run / f"fold-{args.fold}.weights")


if __name__ == "__main__":
    main()

"""Train the breathing network on the gathered examples, and write its weights."""

import time

import numpy as np
import torch

from ..guide.muon import Muon
from .examples import EITHER, Example, Examples
from .network import PERIODS, Breathing, inputs_of
from .plan import arguments

BATCH = 24
TARGET_SPREAD = 0.025  # of the log period


def loss_of(network: Breathing, batch: Example) -> torch.Tensor:
    inputs, shares = map(torch.from_numpy, inputs_of(batch.steps, batch.heard))
    in_bfloat16 = torch.cpu.get_capabilities().get("avx512_bf16", False)
    with torch.autocast("cpu", torch.bfloat16, enabled=in_bfloat16):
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
    matrices = [weight for weight in network.parameters() if weight.dim() == 2 and len(weight) > 3]
    others = [
        weight for weight in network.parameters() if all(weight is not each for each in matrices)
    ]
    optimisers = [Muon(matrices, 0.02, 0.02), torch.optim.AdamW(others, 6e-3, weight_decay=0)]
    started, recent = time.monotonic(), []
    for step in range(args.steps):
        loss = loss_of(network, examples.batch(BATCH))
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 3.0, error_if_nonfinite=True)
        for optimiser in optimisers:
            pace = min((step + 1) / 50, 1 - step / args.steps)
            optimiser.param_groups[0]["lr"] = pace * optimiser.defaults["lr"]
            optimiser.step()
        recent.append(loss.item())
        if (step + 1) % 250 == 0:
            print(
                f"step {step + 1}, {time.monotonic() - started:.0f} s: loss "
                f"{np.mean(recent[-250:]):.3f}",
                flush=True,
            )
    network.save(args.weights if args.fold is None else args.run / f"fold-{args.fold}.weights")


if __name__ == "__main__":
    main()

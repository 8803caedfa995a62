"""Train the guide and write its weights, with the outputs that the C++ test is held to."""

import argparse
import time
from pathlib import Path

import numpy as np
import torch

from ..corpus import Corpus
from .examples import Example, Examples
from .features import SPREAD, features, spectra
from .hearts import SYSTOLE
from .network import STATES, Guide
from .synthetic import breath, made_up_heart

MASK_LOSS_PER_DB = 0.2
PACKAGE = Path(__file__).parents[2] / "python" / "cardiosep"


def losses(guide: Guide, batch: Example) -> tuple[torch.Tensor, torch.Tensor]:
    """Cross-entropy of the states, and the masked signal's error in dB against the mixture's."""
    inputs, labels, power, overlap, heart_power, weight, murmur = map(torch.from_numpy, batch)
    bands, log_states = guide(inputs)
    allowed = (labels[..., None] >> torch.arange(STATES)) & 1 == 1
    cross_entropy = -log_states.masked_fill(~allowed, -1e4).logsumexp(-1).mean()

    scored = weight > 0
    power, overlap, heart_power = power[scored], overlap[scored], heart_power[scored]
    mask = bands[scored] @ torch.from_numpy(SPREAD)
    error = (mask * (mask * power - 2 * overlap)).sum(-1) + heart_power
    untouched = (power - 2 * overlap).sum(-1) + heart_power

    def error_db(frames: torch.Tensor) -> torch.Tensor:
        floor = 3e-3 * (power.sum(-1) * frames).sum(-1) + 1e-3
        before, after = ((e * frames).sum(-1) + floor for e in (untouched, error))
        return 10 * torch.log10(after / before)

    # A murmur is quiet beside S1 and S2, and would be given up without a term of its own.
    share = 0.35 * murmur[scored]
    mixed = (1 - share) * error_db(torch.ones_like(error))
    mixed = mixed + share * error_db(labels[scored] == SYSTOLE)
    return cross_entropy, (mixed * weight[scored]).sum() / weight.sum()


class Muon(torch.optim.Optimizer):
    """Momentum with orthogonalised steps. PyTorch's own works in bfloat16, slow on most CPUs."""

    def __init__(self, weights: list[torch.Tensor], lr: float, weight_decay: float) -> None:
        super().__init__(weights, {"lr": lr, "weight_decay": weight_decay})
        self.momentum = torch.zeros(len(weights), *weights[0].flatten(1).shape)

    @torch.no_grad()
    def step(self) -> None:
        group = self.param_groups[0]
        gradients = torch.stack([weight.grad.flatten(1) for weight in group["params"]])
        self.momentum.lerp_(gradients, 0.05)
        steps = gradients.lerp(self.momentum, 0.95)
        steps /= steps.norm(dim=(1, 2), keepdim=True) + 1e-12
        for _ in range(5):  # Newton-Schulz, with the coefficients of Jordan et al. 2024
            gram = steps @ steps.mT
            steps = 3.4445 * steps + (2.0315 * gram @ gram - 4.775 * gram) @ steps
        for weight, step in zip(group["params"], steps, strict=True):
            weight.mul_(1 - group["lr"] * group["weight_decay"])
            weight.sub_(step.view(weight.shape), alpha=group["lr"])


def validate(guide: Guide, batches: list[Example]) -> np.ndarray:
    guide.eval()
    with torch.no_grad():
        figures = np.mean([losses(guide, batch) for batch in batches], axis=0)
    guide.train()
    return figures


def write_reference(guide: Guide, path: Path) -> None:
    """Spectra of a made-up patient, with a silent stretch, and the network's answer to them."""
    rng = np.random.default_rng(3)
    samples = np.resize(made_up_heart(rng).samples[::2], 26000) + breath(rng, 26000)
    samples[9000:10500] = 0
    magnitudes = np.abs(spectra(samples)).astype(np.float16)
    inputs = torch.from_numpy(features(magnitudes.astype(np.float32) ** 2))
    with torch.no_grad():
        bands, log_states = guide.eval()(inputs[None])
    mask = (bands[0].numpy() @ SPREAD)[::8]
    np.savez_compressed(path, magnitudes=magnitudes, mask=mask, states=log_states[0].exp().numpy())


def train(corpus: Path, steps: int, seed: int) -> Guide:
    torch.manual_seed(seed)
    rng = np.random.default_rng(seed)
    examples, held_out = (Examples(Corpus(corpus, side)) for side in (False, True))
    checks = [held_out.batch(np.random.default_rng(index)) for index in range(24)]
    guide = Guide()
    kernels = [weight for weight in guide.parameters() if weight.dim() == 4]
    others = [weight for weight in guide.parameters() if weight.dim() != 4]
    optimisers = [Muon(kernels, 0.012, 0.04), torch.optim.AdamW(others, 3e-3, weight_decay=0.02)]
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(o, lambda n: min((n + 1) / 100, 1 - n / steps))
        for o in optimisers
    ]
    started, recent = time.monotonic(), []
    for step in range(1, steps + 1):
        cross_entropy, error_db = losses(guide, examples.batch(rng))
        guide.zero_grad()
        (cross_entropy + MASK_LOSS_PER_DB * error_db).backward()
        torch.nn.utils.clip_grad_norm_(guide.parameters(), 2.0)
        for optimiser, schedule in zip(optimisers, schedules, strict=True):
            optimiser.step()
            schedule.step()
        recent.append([cross_entropy.item(), error_db.item()])
        if step % 500 == 0 or step == steps:
            minutes = (time.monotonic() - started) / 60
            seen, unseen = np.mean(recent, axis=0).round(3), validate(guide, checks).round(3)
            print(f"step {step}, {minutes:.1f} min: losses {seen}, held out {unseen}", flush=True)
            recent.clear()
    return guide


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--steps", type=int, default=20000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--weights", type=Path, default=PACKAGE / "data" / "guide.weights")
    parser.add_argument("--reference", type=Path, default=PACKAGE / "qa" / "guide_reference.npz")
    args = parser.parse_args()
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    guide = train(args.corpus, args.steps, args.seed)
    guide.save(args.weights)
    write_reference(guide, args.reference)


if __name__ == "__main__":
    main()

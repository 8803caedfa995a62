"""Train the guide and write its weights, with the outputs that the C++ test is held to."""

import argparse
import time
from pathlib import Path

import numpy as np
import torch

from ..corpus import Corpus
from .examples import Examples
from .features import SPREAD, features, spectra
from .made_up_hearts import made_up_heart
from .made_up_lungs import made_up_lungs
from .made_up_noises import voice
from .network import Guide
from .run import Run
from .sources import Sources
from .weights_file import save_weights

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "python" / "cardiosep"
SHIPPED_WEIGHTS = ROOT / "lib" / "kernels" / "guide" / "guide.weights"
STARTING_WEIGHTS = PACKAGE / "qa" / "released_0_2_0" / "guide.weights"


def write_reference(guide: Guide, path: Path) -> None:
    """Spectra of a made-up patient, with a silent stretch, and the network's answer to them."""
    rng, length = np.random.default_rng(3), 26000
    samples = np.resize(made_up_heart(rng).samples[::2], length) + made_up_lungs(rng, length) / 2
    samples += voice(rng, length) / 2
    samples[9000:10500] = 0
    halves = spectra(samples).view(np.float32).astype(np.float16)
    inputs = features(halves.astype(np.float32).view(np.complex64))
    with torch.no_grad():
        answer = guide.eval()(torch.from_numpy(inputs)[None])
    mask, noise = ((bands[0].numpy() @ SPREAD)[::8] for bands in answer[:2])
    states = answer.log_states[0].exp().numpy()
    np.savez_compressed(path, frames=halves, mask=mask, noise=noise, states=states)


def described(figures: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3f}" for name, value in figures.items())


def train(run: Run, held_out: Corpus, checkpoint: Path) -> None:
    examples = Examples(Sources(held_out), np.random.default_rng(0))
    checks = [examples.batch() for _ in range(30)]
    started = time.monotonic()
    while run.step < run.steps:
        seen = run.train_a_round()
        run.save(checkpoint)
        minutes = (time.monotonic() - started) / 60
        print(f"step {run.step}, {minutes:.1f} min, {len(run.labels)} machine-labelled recordings")
        print(f"  trained on: {described(seen)}")
        print(f"  held out:   {described(run.validate(checks))}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--steps", type=int, default=6500)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    start = parser.add_mutually_exclusive_group()
    start.add_argument(
        "--start",
        type=Path,
        default=STARTING_WEIGHTS,
        help="weights to train further (%(default)s)",
    )
    start.add_argument("--from-scratch", action="store_true", help="start from random weights")
    parser.add_argument("--weights", type=Path, default=SHIPPED_WEIGHTS)
    parser.add_argument("--reference", type=Path, default=PACKAGE / "qa/blocks/guide_reference.npz")
    parser.add_argument(
        "--checkpoint",
        type=Path,
        default=ROOT / "guide.checkpoint",
        help="written as the run goes; if it exists, the run goes on from it (%(default)s)",
    )
    args = parser.parse_args()
    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    weights = None if args.from_scratch else args.start
    try:
        run = Run(Corpus(args.corpus, validation=False), args.steps, args.seed, weights)
        if args.checkpoint.exists():
            run.resume(args.checkpoint)
            print(f"going on from step {run.step} of {args.checkpoint}")
    except (OSError, ValueError) as error:
        parser.error(str(error))
    train(run, Corpus(args.corpus, validation=True), args.checkpoint)
    save_weights(run.guide, args.weights)
    write_reference(run.guide, args.reference)


if __name__ == "__main__":
    main()

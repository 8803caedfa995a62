"""What the guide is trained to make small."""

import numpy as np
import torch

from .examples import Example, Weights
from .features import BINS, FFT_SIZE, HOP, RATE, SPREAD, WINDOW
from .hearts import S1, S2
from .network import STATES, Answer

# Each term's share of the loss. The errors are in dB, and the others in nats.
SHARES = {
    "states": 1.6,
    "heart": 0.28,
    "lung": 0.07,
    "noise": 0.03,
    "heart kept": 0.6,
    "lung kept": 0.4,
}
MURMUR_SHARE = 0.35
_HERTZ = np.arange(BINS) * RATE / FFT_SIZE
MURMUR_BAND = torch.from_numpy(((_HERTZ >= 150) & (_HERTZ <= 800)).astype(np.float32))
OVERLAP = FFT_SIZE // HOP


def masked(frames: torch.Tensor, bands: torch.Tensor) -> torch.Tensor:
    """The audio under a mask, as (example, frame, sample of the hop)."""
    mask = bands @ torch.from_numpy(SPREAD)
    kept = torch.view_as_complex(torch.view_as_real(frames) * mask[..., None])
    pieces = torch.fft.irfft(kept, FFT_SIZE) * torch.from_numpy(WINDOW / 1.5)
    pieces = pieces.unflatten(-1, (OVERLAP, HOP)).unbind(2)
    pad = torch.nn.functional.pad
    return torch.stack([pad(p, (0, 0, k - 2, 2 - k)) for k, p in enumerate(pieces)]).sum(0)


def error_db(
    error: torch.Tensor, before: torch.Tensor, power: torch.Tensor, floor: float = 3e-3
) -> torch.Tensor:
    """Each takes energies by frame. The last frames lack the overlap of those that would follow."""
    error, before, power = (energy[:, 1:-2].sum(-1) for energy in (error, before, power))
    return 10 * torch.log10((error + floor * power + 1e-6) / (before + floor * power + 1e-6))


def losses(answer: Answer, batch: Example) -> dict[str, torch.Tensor]:
    labels, frames, *sounds, table = map(torch.from_numpy, batch[1:])
    mixture, heart, noise = (sound.unflatten(-1, (-1, HOP)) for sound in sounds)
    weights = dict(zip(Weights._fields, table.T, strict=True))

    def energy(audio: torch.Tensor) -> torch.Tensor:
        return audio.square().sum(-1)

    def mean(values: torch.Tensor, name: str, rows: torch.Tensor | slice) -> torch.Tensor:
        return (values * weights[name][rows]).sum() / (weights[name].sum() + 1e-6)

    def lost(bands: torch.Tensor, name: str) -> torch.Tensor:
        """Of a source that is alone, where murmurs and breaths both lie."""
        rows = weights[name] > 0
        power = torch.view_as_real(frames[rows]).square().sum(-1) * MURMUR_BAND + 1e-20
        mask = bands[rows] @ torch.from_numpy(SPREAD)
        kept = (mask.square() * power).sum((1, 2)) / power.sum((1, 2))
        return mean(-torch.log(0.1 + 0.9 * kept), name, rows)

    allowed = (labels[..., None] >> torch.arange(STATES)) & 1 == 1
    terms = {"states": -answer.log_states.masked_fill(~allowed, -1e4).logsumexp(-1).mean()}

    power, everyone = energy(mixture), slice(None)
    heart_error = masked(frames, answer.heart) - heart
    after, before = energy(heart_error), energy(mixture - heart)
    # A murmur is quiet beside S1 and S2, and would be given up without a term of its own.
    between, share = (labels & (S1 | S2)) == 0, MURMUR_SHARE * weights["murmur"]
    murmur_db = error_db(after * between, before * between, power * between)
    heart_db = (1 - share) * error_db(after, before, power) + share * murmur_db
    terms["heart"] = mean(heart_db, "heart", everyone)

    noise_error = masked(frames, answer.noise) - noise
    lung_db = error_db(energy(heart_error + noise_error), energy(heart + noise), power)
    terms["lung"] = mean(lung_db, "lung", everyone)
    terms["noise"] = mean(error_db(energy(noise_error), power, power, 0.02), "noise", everyone)
    terms["heart kept"] = lost(answer.heart, "heart_kept")
    terms["lung kept"] = lost(1 - answer.heart - answer.noise, "lung_kept")
    return terms


def total(terms: dict[str, torch.Tensor]) -> torch.Tensor:
    return torch.stack([SHARES[name] * value for name, value in terms.items()]).sum()

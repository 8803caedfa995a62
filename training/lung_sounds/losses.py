"""How wrong the network is about a batch. labels.py has the form of the labels."""

import torch
from torch.nn import functional

from .plan import BREATHING

LEAST_STEPS = 2  # of an event
HIDDEN = -20  # a logit that counts for nothing
STEP_WEIGHT, MADE_UP_WEIGHTS = 6, torch.tensor([1.3, 2.2])
WORST_WEIGHTS = (0.15, 0.3, 0.8)  # with labelled breaths; with other lungs; with none

# Each has a row for a breath in or out (SPRSound), and one for a whole cycle (ICBHI).
FILLED = torch.tensor([[0.5], [0.1]])  # the share of it that its sound surely fills
DOUBT = torch.tensor([[0.01], [0.07]])  # caps the loss, since some labels seem to be wrong
WITH_WEIGHTS = torch.tensor([[7, 1.7], [2, 1.4]])  # of a wheeze, and of crackles
WITHOUT_WEIGHTS = torch.tensor([[1, 1], [1.5, 0.7]])
DOUBT_WITHOUT = 0.3  # of that


def by_step(logits: torch.Tensor, steps: torch.Tensor) -> torch.Tensor:
    known, target = ~steps.isnan(), steps.nan_to_num()
    each = functional.binary_cross_entropy_with_logits(logits, target, reduction="none") * known
    of_sounds = each[..., :BREATHING] * torch.where(target[..., :BREATHING] > 0, MADE_UP_WEIGHTS, 1)
    return each[..., BREATHING].mean() + STEP_WEIGHT * of_sounds.mean()


def by_clip(logits: torch.Tensor, steps: torch.Tensor, breaths: torch.Tensor) -> torch.Tensor:
    """One false event spoils a recording, so its worst steps count again."""
    false = logits[..., :BREATHING].masked_fill(steps[..., :BREATHING] != 0, HIDDEN)
    worst = false.topk(LEAST_STEPS, 1)[0].mean(1)
    labelled, other, none = WORST_WEIGHTS
    with_lungs = torch.where(breaths[:, 0, 0].isnan(), other, labelled)
    weights = torch.where(steps[:, 0, BREATHING] > 0, with_lungs, none)
    return (weights * functional.softplus(worst).sum(1)).mean()


def by_breath(logits: torch.Tensor, breaths: torch.Tensor) -> torch.Tensor:
    """A label covers a whole breath and its sound only a part, so the likeliest steps answer."""
    clips, places = (~breaths[..., 0].isnan()).nonzero(as_tuple=True)
    first, end, has, kind = breaths[clips, places].split([1, 1, 2, 1], 1)
    at, kind, has_it = torch.arange(logits.shape[1]), kind[:, 0].long(), has == 1
    outside = ((at < first) | (at >= end))[..., None]
    ranked = logits[clips, :, :BREATHING].masked_fill(outside, HIDDEN).sort(1, descending=True)[0]
    counts = ((end - first) * FILLED[kind] * has_it).clamp(min=LEAST_STEPS)
    counts = counts.minimum(end - first).round().clamp(min=1)
    pooled = (ranked * (at[:, None] < counts[:, None])).sum(1) / counts
    right = functional.logsigmoid(torch.where(has_it, pooled, -pooled))
    doubt = DOUBT[kind] * torch.where(has_it, 1, DOUBT_WITHOUT)
    weights = torch.where(has_it, WITH_WEIGHTS[kind], WITHOUT_WEIGHTS[kind]) * ~has.isnan()
    return -(torch.logaddexp(right, doubt.log()) * weights).sum() / len(logits) / 2


def loss_of(logits: torch.Tensor, steps: torch.Tensor, breaths: torch.Tensor) -> torch.Tensor:
    return by_step(logits, steps) + by_clip(logits, steps, breaths) + by_breath(logits, breaths)

"""Joins the takes of one recording: LabChart's blocks, or audio files laid end to end."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import accumulate
from typing import TypeVar

import numpy as np

from .columns import Column, column_of

Kind = TypeVar("Kind", bound=Hashable)


def main_kind(takes: Iterable[tuple[Kind, float]], noun: str) -> tuple[Kind, list[str]]:
    """Of each take's kind and seconds, the kind that lasts longest, and what to tell the user."""
    seconds: dict[Kind, float] = defaultdict(float)
    counts: dict[Kind, int] = defaultdict(int)
    for kind, duration_s in takes:
        seconds[kind] += duration_s
        counts[kind] += 1
    main = max(seconds, key=seconds.__getitem__)
    warnings = []
    if counts[main] > 1:
        warnings.append(
            f"The file has {counts[main]} {noun}, which were joined end to end. If the recorder "
            "paused between them, the beats round each join are mistimed."
        )
    if others := sum(counts.values()) - counts[main]:
        warnings.append(
            f"{sum(seconds.values()) - seconds[main]:.1f} s were left out, in {others} of the "
            f"file's {noun}, which differ from the rest in sample rate or format."
        )
    return main, warnings


def joined_by_name(blocks: list[list[Column]]) -> list[Column]:
    """Each channel, from blocks that need not all have the same ones."""
    found: dict[tuple[str, int], list[Column]] = defaultdict(list)
    for block in blocks:
        seen: Counter[str] = Counter()
        for column in block:
            found[column.name, seen[column.name]].append(column)
            seen[column.name] += 1
    return [joined_blocks(name, columns) for (name, _), columns in found.items()]


def joined_blocks(name: str, blocks: list[Column]) -> Column:
    """One channel, from its column in each block. It has none where it was switched off."""
    blocks = [block for block in blocks if not block.is_empty()]
    if not blocks:
        return column_of(name, np.zeros(0))
    rate, warnings = main_kind(
        ((_whole_rate(block), block.length / (block.rate or 1)) for block in blocks), "blocks"
    )
    blocks = [block for block in blocks if _whole_rate(block) == rate]
    starts = [0, *accumulate(block.length for block in blocks)]

    def read(start: int, stop: int) -> np.ndarray:
        pieces = [np.zeros((0, 1))]
        while start < stop:
            index = bisect_right(starts, start) - 1
            end = min(stop, starts[index + 1])
            pieces.append(blocks[index].read(start - starts[index], end - starts[index]))
            start = end
        return np.concatenate(pieces)

    longest = max(blocks, key=lambda block: block.length)
    return replace(longest, name=name, length=starts[-1], read=read, warnings=tuple(warnings))


def _whole_rate(block: Column) -> int:
    return round(block.rate or 0)

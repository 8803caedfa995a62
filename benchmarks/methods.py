"""The table of docs/methods.md: every method on the same mixtures."""

import argparse
import time
from pathlib import Path
from typing import Any

from gnuradio import cardiosep
from gnuradio.cardiosep.engine.settings import METHODS

from . import contenders
from .cases import Case, Cases
from .scoring import mean_scores
from .tables import print_table


def row(
    name: str, options: dict[str, Any], adults: list[Case], children: list[Case]
) -> list[object]:
    contender = contenders.method(name, **options)
    contender(adults[0])  # imports and first-use tables are no part of the running cost
    started = time.process_time()
    figures = [mean_scores(contender, adults)]
    cost = (time.process_time() - started) / sum(len(case.audio) / case.rate for case in adults)
    if name != "cofactor":  # the children's recordings are too short to spare its references
        figures.append(mean_scores(contender, children))
    cells = [
        f"{found[first]:.1f} / {found[second]:.1f}"
        for found in figures
        for first, second in (("heart_db", "lung_db"), ("right", "wrong"))
    ]
    references = adults[0].references if name == "cofactor" else {}
    latency_s = cardiosep.analyzer(method=name, **options, **references).latency_s
    latency = f"{latency_s:.2g} s" if latency_s < 60 else "the recording"
    label = " ".join([name, *(f"--{flag}" for flag in options)])
    return [f"`{label}`", *cells, *[""] * (4 - len(cells)), latency, 1000 * cost]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    groups = Cases(parser.parse_args().corpus).groups()
    adults = [case for case in groups["adults with lungs"]() if case.references]
    children = list(groups["children with lungs"]())
    variants: list[tuple[str, dict[str, Any]]] = [(name, {}) for name in METHODS]
    variants.insert(list(METHODS).index("clusters") + 1, ("clusters", {"online": True}))
    header = ["Method", "Adults: gain", "Adults: rate", "Children: gain", "Children: rate"]
    print_table(
        [*header, "Latency", "Processor, ms a second"],
        (row(name, options, adults, children) for name, options in variants),
    )
    print(f"{len(adults)} mixtures of adults, {len(children)} of children")


if __name__ == "__main__":
    main()

"""The tables of docs/accuracy.md: the default method beside rolloff, a filter and biosppy."""

import argparse
from functools import cache
from pathlib import Path

from . import contenders
from .cases import Cases
from .scoring import Scores, mean_scores
from .tables import print_table

CONTENDERS = {
    "`guided`": contenders.method("guided"),
    "`rolloff`": contenders.method("rolloff"),
    "biosppy": contenders.biosppy,
    "crossover": contenders.crossover,
}
SEPARATORS = ("`guided`", "`rolloff`", "crossover")
BSS_EVAL = [f"{part}_{name}" for part in ("heart", "lung") for name in ("sdr", "sir", "sar")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    groups = Cases(parser.parse_args().corpus).groups()
    mixtures = [group for group in groups if group.endswith("with lungs")]

    @cache
    def measured(name: str, group: str) -> Scores:
        return mean_scores(CONTENDERS[name], groups[group](), with_bss_eval=group in mixtures)

    def rate_row(group: str) -> list[object]:
        found = [measured(name, group) for name in ("`guided`", "`rolloff`", "biosppy")]
        rates = [f"{figures['right']:.1f} / {figures['wrong']:.1f}" for figures in found]
        return [group, found[0]["cases"], *rates, found[0].get("f1", ""), found[2].get("f1", "")]

    def separation_row(group: str, name: str) -> list[object]:
        figures = measured(name, group)
        columns = ["heart_db", "lung_db", "systole_db", *BSS_EVAL]
        return [group, name, *(figures.get(column, "") for column in columns)]

    print_table(
        ["Cases", "Count", "`guided`", "`rolloff`", "biosppy", "F1 `guided`", "F1 biosppy"],
        map(rate_row, groups),
    )
    print_table(
        ["Mixtures", "Method", "Heart gain", "Lung gain", "Murmur gain"]
        + [name.replace("_", " ").capitalize()[:-3] + name[-3:].upper() for name in BSS_EVAL],
        (separation_row(group, name) for group in mixtures for name in SEPARATORS),
    )


if __name__ == "__main__":
    main()

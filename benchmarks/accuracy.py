"""The tables of docs/accuracy.md: the default method beside rolloff, a filter and biosppy."""

import argparse
from pathlib import Path

from . import contenders
from .cases import Cases, Group
from .scoring import mean_scores
from .tables import print_header, print_row

CONTENDERS = {
    "`guided`": contenders.method("guided"),
    "`rolloff`": contenders.method("rolloff"),
    "biosppy": contenders.biosppy,
    "crossover": contenders.crossover,
}
SEPARATORS = ("`guided`", "`rolloff`", "crossover")
RATE_FINDERS = ("`guided`", "`rolloff`", "biosppy")
PARTS = ("heart", "lung")


def rates(groups: dict[str, Group]) -> None:
    print_header("Cases", "Count", *RATE_FINDERS, "F1 `guided`", "F1 biosppy")
    for group, cases in groups.items():
        found = [mean_scores(CONTENDERS[name], cases()) for name in RATE_FINDERS]
        shares = [f"{figures['right']:.1f} / {figures['wrong']:.1f}" for figures in found]
        print_row(group, found[0]["cases"], *shares, found[0].get("f1", ""), found[2].get("f1", ""))


def separation(groups: dict[str, Group]) -> None:
    gains = ("heart_db", "lung_db", "systole_db")
    bss_eval = [f"{part.title()} SDR / SIR / SAR" for part in PARTS]
    print_header("Mixtures", "Method", "Heart gain", "Lung gain", "Murmur gain", *bss_eval)
    for group in (group for group in groups if group.endswith("with lungs")):
        for name in SEPARATORS:
            figures = mean_scores(CONTENDERS[name], groups[group](), with_bss_eval=True)
            ratios = (
                " / ".join(f"{figures[f'{part}_{ratio}']:.1f}" for ratio in ("sdr", "sir", "sar"))
                for part in PARTS
            )
            print_row(group, name, *(figures.get(gain, "") for gain in gains), *ratios)


def main() -> None:
    tables = {table.__name__: table for table in (rates, separation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--only", choices=tables)
    args = parser.parse_args()
    for name in [args.only] if args.only else tables:
        tables[name](Cases(args.corpus).groups())


if __name__ == "__main__":
    main()

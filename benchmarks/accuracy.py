"""The tables of docs/accuracy.md: the default method beside rolloff, a filter and biosppy."""

import argparse
from pathlib import Path

from . import contenders
from .cases import Cases
from .scoring import mean_scores
from .tables import print_header, print_row

CONTENDERS = {
    "`guided`": contenders.method("guided"),
    "`rolloff`": contenders.method("rolloff"),
    "biosppy": contenders.biosppy,
    "crossover": contenders.crossover,
}
WITH_NOISE = contenders.method("guided", noise=True)
SEPARATORS = ("`guided`", "`rolloff`", "crossover")
RATE_FINDERS = ("`guided`", "`rolloff`", "biosppy")
PARTS = ("heart", "lung")


def rates(cases: Cases) -> None:
    print_header("Cases", "Count", *RATE_FINDERS, "F1 `guided`", "F1 biosppy")
    for group, make in cases.groups().items():
        found = [mean_scores(CONTENDERS[name], make()) for name in RATE_FINDERS]
        shares = [f"{figures['right']:.1f} / {figures['wrong']:.1f}" for figures in found]
        f1 = [
            f"{each['f1']:.1f} / {each['f1_at_40']:.1f}" if "f1" in each else ""
            for each in found[::2]
        ]
        print_row(group, found[0]["cases"], *shares, *f1)
    print(f"\nWith no heart, {found[0]['with_beats']:.1f} % got beats.")


def variability(cases: Cases) -> None:
    print_header("Adults", "Count", "SDNN", "RMSSD", "Error of an interval, ms")
    for name, side in (("validation subjects", True), ("training subjects", False)):
        found = mean_scores(CONTENDERS["`guided`"], Cases(cases.corpus.root, side).with_ecg())
        shares = (
            f"{found[f'{x}_right']:.1f} / {found[f'{x}_wrong']:.1f}" for x in ("sdnn", "rmssd")
        )
        print_row(name, found["cases"], *shares, found["interval_ms"])


def kept(cases: Cases) -> None:
    print_header("Alone", "Count", "Kept", "Kept with `--noise`")
    for group, make in cases.single_sources().items():
        found = [mean_scores(each, make()) for each in (CONTENDERS["`guided`"], WITH_NOISE)]
        print_row(group, found[0]["cases"], *(each["kept"] for each in found))


def noise(cases: Cases) -> None:
    print_header("Noise", "Count", "Heart gain", "Lung gain", "Lung gain with `--noise`")
    for group, make in cases.in_noise().items():
        two, three = (mean_scores(each, make()) for each in (CONTENDERS["`guided`"], WITH_NOISE))
        print_row(group, two["cases"], three["heart_db"], two["lung_db"], three["lung_db"])


def separation(cases: Cases) -> None:
    groups = cases.groups()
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
    tables = {table.__name__: table for table in (rates, variability, kept, noise, separation)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument("--only", choices=tables)
    args = parser.parse_args()
    for name in [args.only] if args.only else tables:
        tables[name](Cases(args.corpus))


if __name__ == "__main__":
    main()

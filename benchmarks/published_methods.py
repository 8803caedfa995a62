"""The figures of docs/published-methods.md, on validation subjects."""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import cardiosep

from training.corpus import Corpus
from training.published.sounds import RATE, at_level, clean_hearts, heard

from .scoring import si_sdr
from .tables import print_header, print_row

CLUSTERS_VARIANTS: dict[str, dict[str, Any]] = {
    "--vote any --temporal-threshold 0": {"vote": "any", "temporal_threshold": 0},
    "--vote any": {"vote": "any"},
    "--vote all": {"vote": "all"},
    "--criteria rolloff": {"criteria": "rolloff"},
    "--criteria spectral": {"criteria": "spectral"},
    "--criteria temporal": {"criteria": "temporal"},
    "--online": {"online": True},
    "--online --vote any": {"online": True, "vote": "any"},
}
CRY_LEVELS_DB = (0, 10)


def nmse(estimate: np.ndarray, source: np.ndarray) -> float:
    return 10 * np.log10(np.sum((estimate - source) ** 2) / np.sum(source**2))


def hearts_and_lungs(corpus: Corpus) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    rng, lungs = np.random.default_rng(0), corpus.rows("lungs")
    for row in clean_hearts(corpus):
        yield heard(corpus, row), heard(corpus, lungs[rng.integers(len(lungs))])


def print_means(header: list[str], rows: dict[str, list[list[float]]]) -> None:
    print_header(*header)
    for name, cases in rows.items():
        print_row(name, *(f"{mean:+.1f}" for mean in np.mean(cases, axis=0)))
    print(f"{len(cases)} mixtures")


def clusters_variants(corpus: Corpus) -> None:
    """SI-SDR in dB over that of the default options."""
    rows = defaultdict(list)
    for index, (heart, lung) in enumerate(hearts_and_lungs(corpus)):
        length = min(len(heart), len(lung), 10 * RATE)
        sources = at_level(heart[:length], 0), at_level(lung[:length], (-5, 0, 5)[index % 3])
        scores = {}
        for name, options in {"default": {}, **CLUSTERS_VARIANTS}.items():
            parts = cardiosep.clusters_separator(**options).process(sum(sources), True)
            scores[name] = np.array(list(map(si_sdr, parts, sources)))
        for name in CLUSTERS_VARIANTS:
            rows[f"`{name}`"].append(list(scores[name] - scores["default"]))
    print_means(["Options", "Heart", "Lung"], rows)


def crying_baby(corpus: Corpus) -> None:
    """NMSE in dB. The two references and the noisy stretch share no sample."""
    cries = [heard(corpus, row) for row in corpus.rows("noise", group="Baby cry")]
    rows = defaultdict(list)
    for whole_heart, whole_lung in hearts_and_lungs(corpus):
        length = min(len(whole_heart) // 3, len(whole_lung) // 2, *map(len, cries))
        if length < 3 * RATE:
            continue
        heart, held, breathing = at_level(whole_heart[: 3 * length], 0).reshape(3, -1)
        lung, earlier_lung = at_level(whole_lung[: 2 * length], 0).reshape(2, -1)
        block = cardiosep.cofactor_separator(
            breath_hold=held, quiet_recording=breathing + earlier_lung
        )
        for level_db in CRY_LEVELS_DB:
            for cry in cries:
                sources = heart, lung, at_level(cry[:length], level_db), heart + lung
                mixture = sum(sources[:3])
                block.reset()
                parts = block.process(mixture, True)
                results = {
                    "the mixture": [mixture] * 4,
                    "`cofactor`": [*parts, parts[0] + parts[1]],
                }
                for name, estimates in results.items():
                    rows[f"{level_db} dB | {name}"].append(list(map(nmse, estimates, sources)))
    print_means(["Cry level", "Estimate", "Heart", "Lung", "Cry", "Heart + lung"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    corpus = Corpus(parser.parse_args().corpus, validation=True)
    clusters_variants(corpus)
    crying_baby(corpus)


if __name__ == "__main__":
    main()

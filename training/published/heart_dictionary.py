"""Learn the heart dictionary of `clusters` from the clean hearts of the training subjects."""

import argparse
from pathlib import Path

from gnuradio.cardiosep.cli.learn_dictionary import DEFAULT_SIZE
from gnuradio.cardiosep.methods import heart_dictionary

from ..corpus import Corpus
from .sounds import clean_hearts, heard

CREDIT = (
    "Learned from the CirCor DigiScope dataset (Oliveira et al. 2022) and "
    "PhysioNet/CinC 2016 training-a (Liu et al. 2016), both ODC-By."
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, required=True)
    parser.add_argument(
        "--out", type=Path, default=Path("python/cardiosep/data/heart_dictionary.npz")
    )
    args = parser.parse_args()
    corpus = Corpus(args.corpus, validation=False)
    rows = clean_hearts(corpus)
    # Half keep their own bass, for stethoscopes that have no roll-off.
    learned = [
        heart_dictionary.patterns(heard(corpus, row, roll_off=i % 2 == 0))
        for i, row in enumerate(rows)
    ]
    spectra = heart_dictionary.condense(learned, DEFAULT_SIZE)
    heart_dictionary.save(args.out, spectra, CREDIT)
    print(f"{spectra.shape[1]} entries from {len(rows)} recordings in {args.out}")


if __name__ == "__main__":
    main()

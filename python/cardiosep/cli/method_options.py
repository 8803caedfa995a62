"""The flags of the published separation methods."""

import argparse

from ..methods.options import (
    CRITERIA,
    VOTES,
    ClustersOptions,
    CofactorOptions,
    ReferenceSpectraOptions,
)


def add_method_options(parser: argparse.ArgumentParser) -> None:
    _add_clusters(parser.add_argument_group("--method clusters"))
    _add_reference_spectra(parser.add_argument_group("--method reference-spectra"))
    _add_cofactor(parser.add_argument_group("--method cofactor"))
    group = parser.add_argument_group("the NMF of those three methods")
    for name, text in (("components", "bases; for cofactor, a source"), ("iterations", "updates")):
        defaults = (
            getattr(options, name)
            for options in (ClustersOptions, ReferenceSpectraOptions, CofactorOptions)
        )
        group.add_argument(
            f"--{name}", type=int, metavar="N", help=f"{text} ({', '.join(map(str, defaults))})"
        )


def _add_numbers(group: argparse._ArgumentGroup, options: type, **texts: str) -> None:
    for name, text in texts.items():
        default = getattr(options, name)
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=type(default),
            metavar="N",
            help=f"{text} ({default:g})",
        )


def _add_clusters(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--online",
        action="store_true",
        default=None,
        help="a sliding window, not the whole recording",
    )
    group.add_argument(
        "--criteria", metavar="A,B", help=f"any of {','.join(CRITERIA)} (all; online, not temporal)"
    )
    group.add_argument(
        "--vote",
        choices=VOTES,
        help=f"the criteria that a heart basis must meet ({ClustersOptions.vote})",
    )
    group.add_argument("--dictionary", metavar="FILE", help="from `cardiosep learn-dictionary`")
    _add_numbers(
        group,
        ClustersOptions,
        spectral_threshold="a heart basis's least cosine with the dictionary",
        temporal_threshold="a heart basis's least correlation with the beat",
        sparsity="the weight of the activations in the NMF cost",
    )


def _add_reference_spectra(group: argparse._ArgumentGroup) -> None:
    _add_numbers(
        group,
        ReferenceSpectraOptions,
        batch_s="the seconds in a batch",
        update_every="the batches between learning the spectra anew; 0 for never",
    )


def _add_cofactor(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--breath-hold", metavar="FILE", help="the same subject, breath held")
    group.add_argument(
        "--quiet-recording", metavar="FILE", help="the same subject, breathing in a quiet room"
    )
    _add_numbers(
        group,
        CofactorOptions,
        breath_hold_weight="the weight of the first in the NMF cost",
        quiet_weight="the weight of the second",
    )

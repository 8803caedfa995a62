"""`cardiosep doctor`: what is wrong with this installation, and how to mend it."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--add-to-grc",
        action="store_true",
        help="first put this installation's blocks into GNU Radio Companion, for this user",
    )


def run(args: argparse.Namespace) -> int:
    from ..installation.checkup import check_all
    from ..installation.companion import register

    if args.add_to_grc:
        register()
    findings = check_all()
    for finding in findings:
        verdict = "ok" if not finding.mend else "note" if finding.optional else "FAULT"
        print(f"{verdict:6}{finding.subject:11}{finding.text}")
        if finding.mend:
            print(f"{'':6}{'  mend:':11}{finding.mend}")
    return int(any(finding.mend and not finding.optional for finding in findings))

"""Markdown output, to paste into docs/."""

from collections.abc import Iterable, Sequence


def print_row(*cells: object) -> None:
    shown = (f"{cell:.1f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("|", " | ".join(shown), "|", flush=True)


def print_header(*columns: str) -> None:
    print()
    print_row(*columns)
    print("|---" * len(columns) + "|")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print_header(*header)
    for row in rows:
        print_row(*row)

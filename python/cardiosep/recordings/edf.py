"""EDF and BDF, with or without the plus.

The distributions' one library for them, EDFlib, refuses much that recorders write.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .column_choice import choose_column
from .columns import Column
from .edf_header import Header, Signal, read_header
from .signal_names import is_sound
from .source import CUT_SHORT, NEVER_CLOSED, RecordingError, Request, Samples, Source

READ_BYTES = 1 << 20
ONSET = re.compile(rb"[-+]\d{1,12}(\.\d*)?(?=[\x14\x15])")
ONSET_BYTES = 48
LONGEST_SLIP_S = 0.002  # onsets are rounded


def open_edf(path: Path, channel: int | str | None, rate: float | None = None) -> Source:
    header = read_header(path)
    records, warnings = _records_present(header, path.stat().st_size)
    signals = [signal for signal in header.signals if not signal.is_annotations]
    if not any(signal.per_record for signal in signals):
        raise RecordingError("it holds annotations only")
    columns = [_column(path, header, signal, records) for signal in signals]
    column, _, choice_warnings = choose_column(columns, channel, lambda each: each.rate or rate)
    sample_rate = column.rate or Request(rate=rate).needed_rate("its records have no duration")

    def blocks() -> Iterator[Samples]:
        for counts in column.pieces():
            yield ((counts - middle) / half).astype(np.float32)

    is_guess = channel is None and len(signals) > 1 and not is_sound(column.name)
    warnings += choice_warnings
    # Made first, so that a file past the limits is refused before it is read.
    source = Source(round(sample_rate), 1, blocks, column.length, warnings, is_guess)
    if header.may_have_gaps:
        warnings += _check_no_gap(path, header, records)
    middle, half = _middle_and_half_range(signals[columns.index(column)], column)
    return source


def _records_present(header: Header, file_size: int) -> tuple[int, list[str]]:
    records, rest = divmod(file_size - header.size, header.record_bytes)
    if records < 1:
        raise RecordingError("it is cut short: its first record is larger than the file")
    if header.records is None or header.records < records:
        return records, [NEVER_CLOSED]
    return records, [CUT_SHORT] if header.records > records or rest else []


def _column(path: Path, header: Header, signal: Signal, records: int) -> Column:
    size = header.sample_bytes

    def read(start: int, stop: int) -> np.ndarray:
        data = _bytes_of(path, header, signal, start * size, stop * size).reshape(-1, size)
        # In the high bytes of a word, so that the shift carries the sign down.
        words = np.pad(data, ((0, 0), (4 - size, 0))).view("<i4")
        return words >> 8 * (4 - size)

    rate = signal.per_record / header.record_s if header.record_s else None
    return Column(signal.label, records * signal.per_record, read, rate=rate, unit=signal.unit)


def _bytes_of(path: Path, header: Header, signal: Signal, start: int, stop: int) -> np.ndarray:
    """From `start` to `stop` of the bytes that a signal has in all the records."""
    own = signal.per_record * header.sample_bytes
    pieces: list[np.ndarray] = [np.zeros(0, np.uint8)]
    with path.open("rb") as file:
        while start < stop:
            record, within = divmod(start, own)
            whole = 0 if within else min((stop - start) // own, READ_BYTES // header.record_bytes)
            wanted = whole * header.record_bytes or min(own - within, stop - start)
            file.seek(header.size + record * header.record_bytes)
            file.seek(0 if whole else signal.offset + within, 1)
            piece = np.frombuffer(file.read(wanted), np.uint8)
            if len(piece) < wanted:
                raise RecordingError("the file shrank while it was being read")
            if whole:
                piece = piece.reshape(whole, -1)[:, signal.offset : signal.offset + own].flatten()
            pieces.append(piece)
            start += len(piece)
    return np.concatenate(pieces)


def _middle_and_half_range(signal: Signal, column: Column) -> tuple[float, float]:
    """By the stated range, or where the samples pass it, by their own."""
    ends = np.array([(piece.min(), piece.max()) for piece in column.pieces()])
    low, high = int(ends.min()), int(ends.max())
    lowest, highest = signal.lowest, signal.highest
    if lowest is not None and highest is not None and -(2**31) < lowest <= low <= high <= highest:
        return (lowest + highest + 1) // 2, (highest - lowest + 1) / 2
    return 0, 1 << max(-low - 1, high, 1).bit_length()


def _check_no_gap(path: Path, header: Header, records: int) -> list[str]:
    """In EDF+D each record's first annotation is its time. Returns warnings."""
    unknown = ["The file allows gaps (EDF+D), and lacks times that would show them."]
    times = next((each for each in header.signals if each.is_annotations), None)
    if times is None or header.record_s is None:
        return unknown
    expected_s = None
    with path.open("rb") as file:
        for record in range(records):
            file.seek(header.size + record * header.record_bytes + times.offset)
            if not (onset := ONSET.match(file.read(ONSET_BYTES))):
                return unknown
            if expected_s is not None and abs(float(onset[0]) - expected_s) > LONGEST_SLIP_S:
                raise RecordingError(
                    f"it is a discontinuous recording (EDF+D), with a gap after "
                    f"{record * header.record_s:g} s; split it into continuous ones"
                )
            expected_s = float(onset[0]) + header.record_s
    return []

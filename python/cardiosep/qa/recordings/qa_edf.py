"""EDF and BDF as recorders write them, which is seldom as the standard asks."""

import numpy as np
import pytest
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT, NEVER_CLOSED
from made_files import COUNTS, ECG, PULSE, RATE, assert_is_the_sound, save_edf

SIGNALS = [("ECG II", 1000 * ECG[::4], 500), ("PCG", COUNTS, RATE)]
RECORDS, RECORD_SECONDS, SOUND_UNIT, SOUND_LOWEST, SOUND_HIGHEST = 236, 244, 456, 504, 520


def changed(folder, changes, width=2):
    content = bytearray(save_edf(folder / "a.edf", SIGNALS, width).read_bytes())
    for at, new in changes.items():
        content[at : at + len(new)] = new
    (folder / "a.edf").write_bytes(content)
    return folder / "a.edf"


LOOSE_HEADERS = {
    "colons in the time": ({176: b"10:30:00"}, []),
    "a date with slashes": ({168: b"1/2/2024"}, []),
    "no date": ({168: b" " * 16}, []),
    "a name and a unit outside ASCII": ({8: "Zoë Müller".encode(), SOUND_UNIT: b"\xb5V"}, []),
    "a plus without its fields": ({192: b"EDF+C"}, []),
    "fields that end in NUL": ({RECORDS: b"8\0\0\0\0\0\0\0"}, []),
    "a decimal comma": ({RECORD_SECONDS: b"1,000"}, []),
    "a wrong size of header": ({184: b"256     "}, []),
    "never closed": ({RECORDS: b"-1"}, [NEVER_CLOSED]),
    "no records": ({RECORDS: b"0"}, [NEVER_CLOSED]),
    "too few records": ({RECORDS: b"3"}, [NEVER_CLOSED]),
    "too many records": ({RECORDS: b"99999999"}, [CUT_SHORT]),
}


@pytest.mark.parametrize("width", [2, 3])
@pytest.mark.parametrize("kind", LOOSE_HEADERS)
def test_a_loose_header_gives_the_exact_samples(kind, width, tmp_path):
    changes, warnings = LOOSE_HEADERS[kind]
    recording = open_recording(changed(tmp_path, changes, width))
    assert recording.sample_rate == RATE
    assert [each for each in recording.warnings if "quiet" not in each] == warnings
    np.testing.assert_array_equal(recording.read() * 2 ** (8 * width - 1), COUNTS)


def test_a_file_cut_short_gives_its_whole_records(tmp_path):
    path = changed(tmp_path, {})
    path.write_bytes(path.read_bytes()[:-7001])
    recording = open_recording(path)
    assert recording.warnings == [CUT_SHORT]
    np.testing.assert_array_equal(recording.read() * 32768, COUNTS[: 6 * RATE])


@pytest.mark.parametrize("ends", [(b"-2048   ", b"2047    "), (b"0       ", b"0       ")])
def test_samples_beyond_the_stated_range_are_not_clamped(ends, tmp_path):
    recording = open_recording(changed(tmp_path, {SOUND_LOWEST: ends[0], SOUND_HIGHEST: ends[1]}))
    assert recording.warnings == []
    assert 8192 < np.abs(COUNTS).max() < 16384  # so that is its full scale
    np.testing.assert_array_equal(recording.read() * 16384, COUNTS)


def test_edf_d_is_read_unless_it_has_a_gap(tmp_path):
    recording = open_recording(
        save_edf(tmp_path / "a.edf", SIGNALS, 2, [0.25 + s for s in range(8)])
    )
    assert_is_the_sound(recording)
    assert recording.warnings == []
    with pytest.raises(RecordingError, match="gap after 3 s"):
        open_recording(save_edf(tmp_path / "a.edf", SIGNALS, 2, [0, 1, 2, 3.5, 4.5, 5.5, 6.5, 7.5]))


def test_records_of_no_duration_need_a_rate(tmp_path):
    path = changed(tmp_path, {RECORD_SECONDS: b"0"})
    with pytest.raises(RecordingError, match="--rate"):
        open_recording(path)
    assert_is_the_sound(open_recording(path, None, RATE))


def test_records_longer_than_a_block(tmp_path):
    counts = np.tile(COUNTS, 24)
    signals = [("ECG", np.zeros(len(counts)), 192000)] * 2 + [("PCG", counts, 192000)]
    for path in (save_edf(tmp_path / "a", signals), save_edf(tmp_path / "b", signals[1:])):
        np.testing.assert_array_equal(open_recording(path).read() * 32768, counts)


def test_a_pulse_is_passed_over_unless_it_is_asked_for(tmp_path):
    path = save_edf(tmp_path / "a.edf", [("Pleth", 9000 * PULSE, RATE), ("Ch 2", COUNTS, RATE)])
    assert_is_the_sound(open_recording(path))
    assert_is_the_sound(open_recording(path, "pleth"), PULSE)

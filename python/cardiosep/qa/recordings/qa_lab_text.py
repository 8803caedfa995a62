"""The text that LabChart, BIOPAC, OpenSignals and Teleplot write: the sound, at its own rate."""

import json
import random

import numpy as np
import pytest
from gnuradio import cardiosep
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT
from made_files import COUNTS, ECG, PULSE, RATE, SOUND, TIMES, assert_is_the_sound, says

NOTHING = np.full(len(SOUND), np.nan)
CLOCK = [f"10:00:{time:07.4f}" for time in TIMES]


def rows(*columns, separator="\t", end="\n"):
    texts = (
        [cell if isinstance(cell, str) else f"{cell:.6g}" for cell in each] for each in columns
    )
    return "".join(separator.join(row) + end for row in zip(*texts, strict=True))


def opened(folder, text, channel=None, rate=None):
    (folder / "a.txt").write_bytes(text.encode() if isinstance(text, str) else text)
    return open_recording(folder / "a.txt", channel, rate)


def labchart(titles, *columns, interval="0.0005 s", units=None):
    header = [
        ["Interval=", interval],
        ["ExcelDateTime=", "4.5e+04", "01/01/2024 10:00:00.0"],
        ["TimeFormat=", "StartOfBlock"],
        ["ChannelTitle=", *titles],
        ["Range=", *["10.000 V"] * len(titles)],
        *([["UnitName=", *units]] if units else []),
    ]
    return "".join("\t".join(line) + "\n" for line in header) + rows(*columns)


def biopac(names, heading, *columns, interval="0.5 msec/sample", separator="\t", counts=True):
    header = ["chest.acq", interval, f"{len(names)} channels"]
    header += [line for name in names for line in (name, "Volts")]
    lead = [heading] * bool(heading)
    header.append(separator.join([*lead, *(f"CH{n + 1}" for n in range(len(names))), ""]))
    if counts:
        header.append(separator.join([""] * len(lead) + [str(len(SOUND))] * len(names) + [""]))
    return "\n".join([*header, ""]) + rows(*columns, separator=separator, end=separator + "\n")


def bitalino(sensors, position=0, labels=None):
    analog = [f"A{n + 1}" for n in range(len(sensors))]
    return {
        "sensor": sensors,
        "label": labels or analog,
        "column": ["nSeq", "I1", "I2", "O1", "O2", *analog],
        "resolution": [4, 1, 1, 1, 1] + [10] * len(sensors),
        "sampling rate": RATE,
        "position": position,
        "comments": "long " * 1000,
    }


def opensignals(devices, *columns):
    described = json.dumps({f"00:0{n}": device for n, device in enumerate(devices)})
    header = f"# OpenSignals Text File Format. Version 1\n# {described}\n# EndOfHeader\n"
    return header + rows(*columns, end="\t\n")


def teleplot(*series):
    return "boot: ready\n>:a message\n" + rows(
        *([f">{name}:{cell}" for cell in cells] for name, cells in series), separator="\n"
    )


def spaced(values, step):
    return [cell if place % step == 0 else "" for place, cell in enumerate(values)]


BITALINO_START = [np.arange(len(SOUND)) % 16, TIMES > 3, *np.zeros((3, len(SOUND)))]
BOTH = ["ECG", "Cardio Mic"]
TIMED = [f"{1.7e12 + 1000 * time:.1f}:{count}" for time, count in zip(TIMES, COUNTS, strict=True)]
EXPORTS = {
    "LabChart": lambda: labchart(BOTH, TIMES, ECG, SOUND),
    "LabChart, no times": lambda: labchart(BOTH, ECG, SOUND, interval="500 µs").encode("cp1252"),
    "LabChart, a date and a clock": lambda: labchart(
        BOTH, ["1/2/2024"] * len(SOUND), CLOCK, ECG, SOUND
    ),
    "LabChart, decimal commas": lambda: labchart(BOTH, TIMES, ECG, SOUND).replace(".", ","),
    "LabChart, comments": lambda: labchart(
        BOTH, ECG, SOUND, spaced(["#* 1 deep breath"] * 16000, 99)
    ),
    "LabChart, empty channels": lambda: labchart(
        ["Mic 1", "ECG", "Mic 2", "Channel 4"], TIMES, NOTHING, ECG, SOUND, [""] * len(SOUND)
    ),
    "LabChart, a unit names the pressure": lambda: labchart(
        ["Channel 1", "Channel 2"], TIMES, SOUND[::-1], SOUND, units=["mmHg", "*"]
    ),
    "LabChart, a slower sound": lambda: labchart(
        BOTH, np.repeat(ECG, 2), spaced(np.repeat(SOUND, 2), 2), interval="4 kHz"
    ),
    "BIOPAC, minutes": lambda: biopac(["ECG", "Stethoscope"], "min", TIMES / 60, ECG, SOUND),
    "BIOPAC, hours": lambda: biopac(["PPG100C", "DA100C"], "hr", TIMES / 3600, PULSE, SOUND),
    "BIOPAC, no times": lambda: biopac(["ECG (.5 - 35 Hz)", "Heart Sounds"], "", ECG, SOUND),
    "BIOPAC, commas and no counts": lambda: biopac(
        BOTH, "milliSec", TIMES * 1000, ECG, SOUND, separator=",", counts=False
    ),
    "BIOPAC, decimal commas": lambda: biopac(["PCG"], "sec", TIMES, SOUND).replace(".", ","),
    "BIOPAC, a slower sound": lambda: biopac(
        BOTH, "", np.repeat(ECG, 2), [*SOUND, *[""] * len(SOUND)], interval="0.25 msec/sample"
    ),
    "OpenSignals": lambda: opensignals([bitalino(["ECGBIT", "RAW"])], *BITALINO_START, ECG, SOUND),
    "OpenSignals, a label": lambda: opensignals(
        [bitalino(["RAW", "RAW"], labels=["A1", "PCG"])], *BITALINO_START, SOUND[::-1], SOUND
    ),
    "OpenSignals, two devices": lambda: opensignals(
        [bitalino(["RAW", "RESPBIT"], position=1), bitalino(["BVP"])],
        *[*BITALINO_START, PULSE, *BITALINO_START, SOUND, PULSE],
    ),
    "Teleplot, with times": lambda: teleplot(("ecg", TIMED[::-1]), ("mic", TIMED)),
    "Teleplot, many points a line": lambda: teleplot(
        ("mic", [";".join(TIMED[at : at + 400]) + "§mV|np" for at in range(0, len(TIMED), 400)])
    ),
    "Teleplot, the time a variable": lambda: teleplot(("micros", TIMES * 1e6), ("adc", SOUND)),
}


@pytest.mark.parametrize("kind", EXPORTS)
def test_the_sound_and_its_rate_are_found(kind, tmp_path):
    recording = opened(tmp_path, EXPORTS[kind]())
    assert_is_the_sound(recording)
    assert [each for each in recording.warnings if "brought within" not in each] == []


def test_the_heart_rate_is_the_sounds(tmp_path):
    opened(tmp_path, EXPORTS["BIOPAC, minutes"]())
    assert cardiosep.analyze(tmp_path / "a.txt").heart_rate_bpm == pytest.approx(72, rel=0.04)


@pytest.mark.parametrize("channel", [1, "ecg", "A1"])
def test_a_trace_is_used_only_if_it_is_asked_for(channel, tmp_path):
    text = opensignals([bitalino(["ECG", "BVP"])], *BITALINO_START, ECG, PULSE)
    with pytest.raises(RecordingError, match=r"A1 \(ECG\), A2 \(BVP\)\), and no sound"):
        opened(tmp_path, text)
    assert_is_the_sound(opened(tmp_path, text, channel), ECG)


def test_labchart_blocks_are_joined_and_one_at_another_rate_is_named(tmp_path):
    text = labchart(BOTH, TIMES[:2000] * 2, ECG[:2000], ECG[:2000], interval="1 ms")
    text += labchart(BOTH, TIMES[:6000], ECG[:6000], SOUND[:6000])
    text += labchart(BOTH[:1], TIMES[:900], ECG[:900])
    text += labchart(BOTH[::-1], TIMES[:10000], SOUND[6000:], ECG[6000:])
    recording = opened(tmp_path, text)
    assert_is_the_sound(recording)
    assert says(recording, "2 blocks, which were joined")
    assert says(recording, "2.0 s were left out")


def test_a_header_that_its_times_contradict_is_not_believed(tmp_path):
    text = labchart(BOTH, TIMES, ECG, SOUND, interval="0.00025 s")
    with pytest.raises(RecordingError, match="header says 4000 Hz, and its times 2000 Hz"):
        opened(tmp_path, text)
    assert_is_the_sound(opened(tmp_path, text, None, RATE))


def test_a_stated_rate_is_not_overruled(tmp_path):
    recording = opened(tmp_path, EXPORTS["BIOPAC, minutes"](), None, 3000)
    assert recording.sample_rate == RATE
    assert says(recording, "not the 3000 Hz")


def test_biopac_counts_show_that_a_file_is_cut_short(tmp_path):
    recording = opened(tmp_path, biopac(["PCG"], "sec", TIMES[:9000], SOUND[:9000]) + "4.5")
    assert_is_the_sound(recording, SOUND[:9000])
    assert recording.warnings == [CUT_SHORT]


def test_samples_that_opensignals_lost_keep_their_time(tmp_path):
    kept = np.arange(len(SOUND)) % 1000 // 10 != 50
    columns = [column[kept] for column in (*BITALINO_START, SOUND)]
    recording = opened(tmp_path, opensignals([bitalino(["RAW"])], *columns))
    samples = np.concatenate(list(recording.chunks(fill_invalid=False)))
    np.testing.assert_allclose(samples, np.where(kept, SOUND, np.nan), atol=1e-5)
    assert says(recording, "missing")


@pytest.mark.parametrize("mark", [">", "", "10:00:00.000 -> >"])
def test_variables_that_take_turns_are_kept_apart(mark, tmp_path):
    text = teleplot(("ppg", PULSE), ("adc", COUNTS)).replace(">", mark)
    with pytest.raises(RecordingError, match="--rate"):
        opened(tmp_path, text)
    assert_is_the_sound(opened(tmp_path, text, None, RATE))


@pytest.mark.parametrize(
    "kind", ["LabChart", "BIOPAC, minutes", "OpenSignals", "Teleplot, with times"]
)
def test_seeded_damage_gives_a_recording_or_a_refusal(kind, tmp_path):
    good, chance, refused = (
        EXPORTS[kind]().replace("long ", "").encode()[:16000],
        random.Random(1),
        0,
    )
    scraps = [*(bytes([byte]) for byte in b'\0\xff\n,;.\t"-e:= 09#{['), b"1e999", b"nan", b""]
    for _ in range(40):
        damaged = bytearray(good[: chance.choice([chance.randrange(1, 400), len(good)])])
        for _ in range(chance.choice([1, 3, 30])):
            at = chance.randrange(400)
            damaged[at : at + chance.randrange(3)] = chance.choice(scraps)
        try:
            assert np.isfinite(opened(tmp_path, bytes(damaged)).read()).all()
        except RecordingError:
            refused += 1
    assert 0 < refused < 40

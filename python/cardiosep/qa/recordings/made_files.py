"""A patient's signals, and writers for the formats that no library here can write."""

import h5py
import numpy as np
from gnuradio import cardiosep

RATE = 2000
SOUND = cardiosep.simulate(8, RATE).mixture.astype(float)
COUNTS = np.round(SOUND * 30000).astype(np.int16)
TIMES = np.arange(len(SOUND)) / RATE
ECG = np.sin(np.arange(len(SOUND)) / 90) ** 63
PULSE = np.sin(np.pi * 1.2 * TIMES) ** 6
EDF_SIGNAL_FIELDS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)


def assert_is_the_sound(recording, expected=SOUND, rate=RATE):
    assert (recording.sample_rate, recording.frames) == (rate, len(expected))
    assert np.corrcoef(recording.read(), expected)[0, 1] > 0.999


def says(recording, words):
    return any(words in warning for warning in recording.warnings)


def save_version_7_3(path, variables):
    def put(group, name, value):
        if isinstance(value, dict):
            node = group.create_group(name)
            for key, inner in value.items():
                put(node, key, inner)
        elif np.asarray(value).dtype.kind == "U":
            rows = np.atleast_1d(value).tolist()
            codes = [[*map(ord, row.ljust(max(map(len, rows))))] for row in rows]
            node = group.create_dataset(name, data=np.array(codes, np.uint16).T)
            node.attrs["MATLAB_class"] = np.bytes_("char")
        else:
            group.create_dataset(name, data=np.atleast_2d(value).T, compression="gzip")

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            put(file, name, value)
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_edf(path, signals, width=2, onsets=None):
    """From the format's description. `signals` are (label, counts, rate); a record is a second.

    With the `onsets` of the records it is EDF+D.
    """
    top, seconds = 2 ** (8 * width - 1), len(signals[0][1]) // signals[0][2]
    columns = [(label, "", "uV", -1, 1, -top, top - 1, "", rate, "") for label, _, rate in signals]
    columns += [("EDF Annotations", "", "", -1, 1, -top, top - 1, "", 16, "")] * bool(onsets)
    variant = "EDF+D" if onsets else "" if width == 2 else "24BIT"
    fields = [("X", 80), ("X", 80), ("01.01.20", 8), ("00.00.00", 8), (256 * (len(columns) + 1), 8)]
    fields += [(variant, 44), (seconds, 8), (1, 8), (len(columns), 4)]
    for values, size in zip(zip(*columns, strict=True), EDF_SIGNAL_FIELDS, strict=True):
        fields += [(value, size) for value in values]
    content = (b"0       " if width == 2 else b"\xffBIOSEMI") + "".join(
        f"{v!s:{n}}" for v, n in fields
    ).encode()
    for second in range(seconds):
        for _, counts, rate in signals:
            wide = np.asarray(counts[second * rate :][:rate], "<i4")
            content += wide.view("u1").reshape(-1, 4)[:, :width].tobytes()
        if onsets:
            content += f"+{onsets[second]}\x14\x14".encode().ljust(16 * width, b"\0")
    path.write_bytes(content)
    return path

"""MATLAB files with objects, laboratory programs' layouts, and Octave's text."""

import struct
import zlib

import h5py
import numpy as np
import pytest
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.source import CUT_SHORT
from made_files import (
    COUNTS,
    ECG,
    PULSE,
    RATE,
    SOUND,
    TIMES,
    assert_is_the_sound,
    save_version_7_3,
    says,
)
from scipy import io

WRITERS = {
    "4": lambda path, variables: io.savemat(path, variables, format="4"),
    "5": io.savemat,
    "7.3": save_version_7_3,
}
INT8, UINT8, INT32, UINT32, DOUBLE, MATRIX, COMPRESSED = 1, 2, 5, 6, 9, 14, 15
STRUCT_CLASS, DOUBLE_CLASS, UINT8_CLASS, UINT32_CLASS, FUNCTION_CLASS = 2, 6, 9, 13, 16
OBJECT_CLASS = 17


def element(kind, content):
    return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)


def variable(kind, name, length, *contents):
    shape = element(INT32, struct.pack("<ii", length, 1)) if length else b""
    flags = element(UINT32, struct.pack("<II", kind, 0))
    return element(MATRIX, flags + shape + element(INT8, name) + b"".join(contents))


def an_object(name, class_name):
    pointer = variable(UINT32_CLASS, b"", 6, element(UINT32, bytes(24)))
    return variable(
        OBJECT_CLASS, name, 0, element(INT8, b"MCOS"), element(INT8, class_name), pointer
    )


def a_structure(name, **fields):
    names = b"".join(field.encode().ljust(32, b"\0") for field in fields)
    name_size = struct.pack("<HHi", INT32, 4, 32)
    return variable(STRUCT_CLASS, name, 1, name_size, element(INT8, names), *fields.values())


def doubles(name, values):
    return variable(DOUBLE_CLASS, name, len(values), element(DOUBLE, np.double(values).tobytes()))


def save_version_5(path, *variables):
    packed = (zlib.compress(each) for each in variables)
    content = b"".join(struct.pack("<II", COMPRESSED, len(each)) + each for each in packed)
    path.write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + content)
    return path


INSIDES_OF_OBJECTS = variable(UINT8_CLASS, b"", 40000, element(UINT8, bytes(range(200)) * 200))


def test_objects_in_version_5_are_passed_over(tmp_path):
    handle = variable(FUNCTION_CLASS, b"", 1, a_structure(b"", workspace=an_object(b"", b"space")))
    record = a_structure(
        b"record", who=an_object(b"", b"string"), filter=handle, x=doubles(b"", SOUND)
    )
    others = [an_object(b"when", b"datetime"), doubles(b"fs", [RATE]), INSIDES_OF_OBJECTS]
    recording = open_recording(save_version_5(tmp_path / "a.mat", record, *others))
    assert_is_the_sound(recording)
    assert recording.warnings == []


def test_a_table_that_may_hold_the_sound_is_named(tmp_path):
    table = [an_object(b"", b"table"), INSIDES_OF_OBJECTS]
    with pytest.raises(RecordingError, match=r"objects \(table\).*plain array"):
        open_recording(save_version_5(tmp_path / "a.mat", *table))
    record = a_structure(b"s", all=table[0], y=doubles(b"", SOUND), fs=doubles(b"", [RATE]))
    assert says(open_recording(save_version_5(tmp_path / "a.mat", record)), "table")


def test_objects_in_version_7_3_are_passed_over(tmp_path):
    pointers = np.arange(9000, dtype=np.uint32) % 7
    variables = {"audio_files": pointers, "is_sound": TIMES % 1 > 0.5, "y": SOUND, "fs": RATE}
    save_version_7_3(tmp_path / "a.mat", variables)
    with h5py.File(tmp_path / "a.mat", "r+") as file:
        file["audio_files"].attrs.update(MATLAB_class=np.bytes_("string"), MATLAB_object_decode=3)
        file["is_sound"].attrs["MATLAB_class"] = np.bytes_("logical")
        file.create_dataset("unset_cell", (1, 2), h5py.ref_dtype)[0, 0] = file["fs"].ref
    recording = open_recording(tmp_path / "a.mat")
    assert_is_the_sound(recording)
    assert recording.warnings == []


def labchart(channels):
    """`channels` has, by title, each block's samples and rate; None where it was switched off."""
    blocks = [block or ([], 0) for each in channels.values() for block in each]
    lengths = np.reshape([len(samples) for samples, _ in blocks], (len(channels), -1))
    ends = lengths.cumsum().reshape(lengths.shape).astype(float)
    return {
        "data": np.concatenate([samples for samples, _ in blocks]),
        "datastart": np.where(lengths, ends - lengths + 1, -1),
        "dataend": np.where(lengths, ends, -1),
        "samplerate": np.reshape([float(rate) for _, rate in blocks], lengths.shape),
        "titles": list(channels),
    }


@pytest.mark.parametrize("version", WRITERS)
def test_labchart_has_a_rate_for_each_channel_and_a_scale_for_each_block(version, tmp_path):
    variables = labchart(
        {
            "ECG": [(1000 * ECG[:6000:2], 1000), None, (1000 * ECG[6000::2], 1000)],
            "Mic 1": [None, None, None],
            "Mic 2": [(COUNTS[:6000] // 4 - 900, RATE), None, (COUNTS[6000:], RATE)],
        }
    )
    variables["data"] = variables["data"].astype(np.int16)
    variables["scaleunits"] = np.tile([4 / 30000, 0, 1 / 30000], (3, 1))
    variables["scaleoffset"] = np.tile([900.0, 0, 0], (3, 1))
    WRITERS[version](tmp_path / "a.mat", variables)
    recording = open_recording(tmp_path / "a.mat")
    assert recording.sample_rate == RATE
    np.testing.assert_allclose(recording.read(), SOUND, atol=2e-4)
    assert says(recording, "2 blocks")
    assert open_recording(tmp_path / "a.mat", "ECG").sample_rate == 1000
    with pytest.raises(RecordingError, match="channel 2 is empty"):
        open_recording(tmp_path / "a.mat", 2)


BIOPAC = {"isi": 0.5, "isi_units": "ms", "start_sample": 0}
LAYOUTS = {
    "LabChart": labchart({"Pulse": [(PULSE, RATE)], "Channel 2": [(SOUND, RATE)]}),
    "early LabChart": {
        "data_block1": np.array([ECG, SOUND]),
        "titles_block1": ["ECG", "Channel 2"],
        "ticktimes_block1": TIMES,
    },
    "BIOPAC": {**BIOPAC, "data": np.c_[ECG, SOUND], "labels": ["ECG", "Stethoscope"]},
    "BIOPAC, by unit": {
        **BIOPAC,
        "data": np.c_[SOUND[::-1], SOUND],
        "labels": ["Analog input"] * 2,
        "units": ["mmHg", "Volts"],
    },
    "BIOPAC, in seconds": {"data": SOUND, "labels": "DA100C", "isi": 1 / RATE, "isi_units": "s"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("version", WRITERS)
def test_a_laboratory_layout(version, layout, tmp_path):
    WRITERS[version](tmp_path / "a.mat", LAYOUTS[layout])
    recording = open_recording(tmp_path / "a.mat")
    assert_is_the_sound(recording)
    assert recording.warnings == []


def test_a_lone_channel_keeps_its_label(tmp_path):
    io.savemat(tmp_path / "a.mat", {**BIOPAC, "data": ECG, "labels": "ECG - ECG100C"})
    with pytest.raises(RecordingError, match="only ECG"):
        open_recording(tmp_path / "a.mat")


def octave(name, kind, body, **keys):
    described = "".join(f"# {key}: {value}\n" for key, value in keys.items())
    return f"# name: {name}\n# type: {kind}\n{described}{body}\n\n\n"


def octave_matrix(name, matrix):
    body = "\n".join("".join(f" {value:.6g}" for value in row) for row in matrix)
    return octave(name, "matrix", body, rows=len(matrix), columns=len(matrix[0]))


def octave_text(name, text):
    return octave(name, "string", text, elements=1, length=len(text))


FS = octave("fs", "scalar", RATE)
OCTAVE = {
    "a column": FS + octave_matrix("x", SOUND[:, None]),
    "a row, and text": octave_text("who", "# 12 b") + octave_matrix("x", SOUND[None]) + FS,
    "integers": octave("x", "int16 matrix", "\n".join(map(str, [" 1 16000", *COUNTS])), ndims=2)
    + FS,
    "a range of times": octave("t", "double_range", "# base, limit, increment\n0 7.9995 0.0005")
    + octave_matrix("y", SOUND[None]),
    "a structure": octave("ecg", "scalar struct", " 1 1\n# length: 2", ndims=2)
    + octave("fs", "scalar", 500)
    + octave_matrix("x", ECG[None])
    + octave_matrix("y", SOUND[None])
    + FS,
    "labels in a cell": octave("labels", "cell", "", rows=1, columns=2)
    + "".join(octave_text("<cell-element>", label) for label in ("noise", "PCG"))
    + octave_matrix("x", np.c_[SOUND[::-1], SOUND])
    + FS,
}


@pytest.mark.parametrize("kind", OCTAVE)
def test_octave_text(kind, tmp_path):
    (tmp_path / "a.mat").write_text("# Created by Octave 8.4.0\n" + OCTAVE[kind])
    recording = open_recording(tmp_path / "a.mat")
    assert_is_the_sound(recording)
    assert recording.warnings == []


def test_octave_text_cut_short_and_octave_binary(tmp_path):
    (tmp_path / "a.mat").write_text(OCTAVE["a column"][:90_000])
    recording = open_recording(tmp_path / "a.mat")
    assert_is_the_sound(recording, SOUND[: OCTAVE["a column"][:90_000].count("\n ") - 1])
    assert recording.warnings == [CUT_SHORT]
    (tmp_path / "a.mat").write_bytes(b"Octave-1-L\0" + bytes(900))
    with pytest.raises(RecordingError, match="-v7"):
        open_recording(tmp_path / "a.mat")


@pytest.mark.parametrize("number", [{"freq": RATE / 2}, {"dt": 2 / RATE}, {"fs": RATE / 2}])
def test_times_that_contradict_a_number_are_not_passed_over(number, tmp_path):
    io.savemat(tmp_path / "a.mat", {"pcg": SOUND, "t": TIMES, **number})
    if "fs" in number:
        assert says(open_recording(tmp_path / "a.mat"), "disagrees with itself")
    else:
        with pytest.raises(RecordingError, match=f"and its times {RATE} Hz"):
            open_recording(tmp_path / "a.mat")
        assert_is_the_sound(open_recording(tmp_path / "a.mat", rate=RATE))


@pytest.mark.parametrize("number", [{"fs_kHz": RATE / 1000}, {"fs": RATE, "t": 1000 * TIMES}])
def test_other_units_are_no_contradiction(number, tmp_path):
    io.savemat(tmp_path / "a.mat", {"pcg": SOUND, **number})
    assert_is_the_sound(recording := open_recording(tmp_path / "a.mat"))
    assert recording.warnings == []

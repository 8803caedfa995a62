"""Which signal is the sound, what its times say, and what is no waveform."""

import numpy as np
import pytest
from gnuradio.cardiosep.recordings import RecordingError, open_recording
from gnuradio.cardiosep.recordings.channels import choose_signal
from made_files import ECG, PULSE, RATE, SOUND, TIMES, assert_is_the_sound, says
from scipy import ndimage

TRACES = [
    *("ECG", "ekg_raw", "Lead II", "Lead 1", "II (mV)", "Pulse", "FingerPulse", "PPG100C"),
    *("Pleth", "SpO2", "BVP", "ABP", "Blood Pressure", "Resp", "Respiration", "RSP100C", "EMG1"),
]
NOT_TRACES = ["x", "AV", "MV", "Ch 1", "response", "part1", "temp", "breath", "Respiratory sounds"]
HISS = np.random.default_rng(0).normal(0, 0.01, len(SOUND))
QRS = ndimage.gaussian_filter1d(50.0 * (np.arange(len(SOUND)) % 1667 == 0), 20) + HISS
HUM = np.sin(2 * np.pi * 50 * TIMES)


@pytest.mark.parametrize("name", TRACES)
def test_a_trace_is_never_chosen(name):
    assert choose_signal([name, "Channel 2"], None) == (1, [])
    assert choose_signal([name], name) == (0, [])
    with pytest.raises(RecordingError, match="no sound"):
        choose_signal([name], None)


@pytest.mark.parametrize("name", NOT_TRACES)
def test_other_names_are_not_refused(name):
    assert choose_signal([name], None) == (0, [])


def test_the_likeliest_name_wins():
    assert choose_signal(["Trigger", "Temp", "Channel 3"], None) == (2, [])
    assert choose_signal(["Channel 1", "Room mic", "CardioMic"], None)[0] == 2


def opened(folder, columns, header="", rate=None):
    np.savetxt(folder / "a.csv", np.c_[columns], "%.7g", ",", header=header, comments="")
    return open_recording(folder / "a.csv", None, rate)


@pytest.mark.parametrize("header", ["time,a,b", ""])
@pytest.mark.parametrize("trace", [QRS, QRS + HUM, 3 * PULSE], ids=["ECG", "ECG and hum", "pulse"])
def test_a_nameless_trace_is_known_by_its_spectrum(trace, header, tmp_path):
    recording = opened(tmp_path, (TIMES, trace, SOUND), header)
    assert_is_the_sound(recording)
    assert says(recording, "--channel")


@pytest.mark.parametrize("other", [HISS, QRS], ids=["hiss", "ECG"])
def test_a_sound_that_rides_on_a_pulse_keeps_its_place(other, tmp_path):
    assert_is_the_sound(
        opened(tmp_path, (TIMES, SOUND + 3 * PULSE, other), "t,a,b"), SOUND + 3 * PULSE
    )


@pytest.mark.parametrize(
    ("header", "unit_s"),
    [
        ("Time (min),y", 60),
        ("minutes,y", 60),
        ("timeMin,y", 60),
        ("time,y\nmin,mV", 60),
        ("Time [h],y", 3600),
        ("hours,y", 3600),
        ("msec,y", 1e-3),
    ],
)
def test_the_unit_of_the_times_is_honoured(header, unit_s, tmp_path):
    recording = opened(tmp_path, (TIMES / unit_s, SOUND), header)
    assert (recording.sample_rate, recording.warnings) == (RATE, [])


def test_names_above_a_row_of_units_count(tmp_path):
    assert_is_the_sound(opened(tmp_path, (TIMES, ECG, SOUND), "time,ECG,y\n-,mV,Volts"))


def test_minutes_with_no_unit_are_not_taken_for_seconds(tmp_path):
    with pytest.raises(RecordingError, match=r"seconds or minutes.*--rate"):
        opened(tmp_path, (TIMES / 60, SOUND), "time,y")
    assert opened(tmp_path, (TIMES / 48, SOUND), "time,y").sample_rate == 96000


@pytest.mark.parametrize("slower", [2, 1000])
def test_a_given_rate_overrules_one_from_times(slower, tmp_path):
    recording = opened(tmp_path, (TIMES * slower, SOUND), "time (s),y", RATE)
    assert recording.sample_rate == RATE
    assert says(recording, f"not the {RATE // slower} Hz")


LEVELS = 20 * np.log10(np.abs(SOUND) + 1e-9)


@pytest.mark.parametrize(
    ("samples", "header"),
    [
        (LEVELS, ""),
        (LEVELS + 94, "Level (dB SPL)"),
        (LEVELS.round(), "Sample Rate: 2000 Hz. Sample values on dB scale."),
    ],
    ids=["no header", "a unit", "a title"],
)
def test_levels_in_decibels_are_refused(samples, header, tmp_path):
    with pytest.raises(RecordingError, match="linear"):
        opened(tmp_path, samples, header, RATE)


def test_a_waveform_under_zero_or_with_a_gain_in_its_name_is_read(tmp_path):
    assert_is_the_sound(opened(tmp_path, 60 * SOUND - 70, "", RATE))
    assert_is_the_sound(opened(tmp_path, SOUND + 2, "mic +20 dB", RATE))


def test_two_channels_in_one_column_are_refused(tmp_path):
    title = "a.txt 2 channels (stereo)\nLeft and right channels on alternate lines."
    with pytest.raises(RecordingError, match="same line"):
        opened(tmp_path, np.repeat(SOUND, 2), title, RATE)

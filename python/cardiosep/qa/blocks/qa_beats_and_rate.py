"""hr_estimator and beat_detector, on frames and states whose answer is known."""

import numpy as np
import pytest
from chest import heart_sound
from flowgraphs import frames_of, run_block, tag
from gnuradio import cardiosep
from pulses import RHYTHMS, beat_times, mean_rate, systoles

FRAME_RATE = 62.5


def states_of(beats, seconds, systole=0.3):
    time = np.arange(int(seconds * FRAME_RATE) + 1)[:, None] / FRAME_RATE
    states = np.zeros((len(time), 5))
    for column, delay in ((0, 0), (2, systole)):
        states[:, column] = np.exp(-(((time - beats - delay) / (0.17 * systole)) ** 4)).max(axis=1)
    states[:, 3] = (1 - states.sum(axis=1)).clip(0)
    return states


def readings(states, tags=(), outputs=0, most_items=None, **options):
    frames = np.ones((len(states), 256), np.complex64)
    block = cardiosep.hr_estimator(**options)
    return run_block(
        block, frames, states, outputs=outputs, tags=tags, port="rate", most_items=most_items
    )


def reference_rate(frames):
    """Steps 14 to 19 of the paper's algorithm, at the full audio rate."""
    energy = (np.abs(frames) ** 2).sum(axis=1)
    envelope = np.interp(np.arange((len(energy) - 1) * 256) / 256, np.arange(len(energy)), energy)
    envelope[envelope < 0.2 * envelope.max()] = 0
    correlation = np.fft.irfft(np.abs(np.fft.rfft(envelope, 2 * len(envelope))) ** 2)
    lags = np.arange(8000 * 60 // 190, 8000 * 60 // 40)
    return 60 * 8000 / lags[correlation[lags].argmax()]


@pytest.mark.parametrize("bpm", [45, 72, 110])
def test_autocorrelation_equals_numpy(bpm):
    frames = frames_of(heart_sound(9.9, period_s=60 / bpm), 256)
    block = cardiosep.hr_estimator(hop=256, min_bpm=40, max_bpm=190)
    run = run_block(block, frames, port="rate")
    assert run.messages[-1]["bpm"] == pytest.approx(reference_rate(frames), rel=0.006)
    assert run.messages[-1]["bpm"] == pytest.approx(bpm, rel=0.02)
    assert [message["time_s"] for message in run.messages[:-1]] == list(range(1, 10))
    shown = [message.get("bpm", 0) for message in run.messages[:-1]]
    np.testing.assert_allclose(run.outputs[0], np.repeat(shown, 16), rtol=1e-6)


@pytest.mark.parametrize("value", [0, 1, np.nan])
def test_flat_frames_give_no_rate(value):
    frames = np.full((700, 256), value, np.complex64)
    messages = run_block(cardiosep.hr_estimator(), frames, outputs=0, port="rate").messages
    assert len(messages) == 12
    assert not any("bpm" in message for message in messages)


@pytest.mark.parametrize("bpm", [30, 47, 72, 150, 240])
def test_counted_beats_give_the_rate_within_five_seconds(bpm):
    states = states_of(np.arange(0.9, 12, 60 / bpm), 12, systole=min(0.35, 28 / bpm))
    for message in readings(states).messages[4:]:
        assert message["bpm"] == pytest.approx(bpm, rel=0.005)


def test_the_slowest_pulse_is_not_taken_for_pauses():
    states = states_of(np.arange(0.2, 20, 60 / 25), 20)
    for message in readings(states, min_bpm=25).messages[9:]:
        assert message["bpm"] == pytest.approx(25, rel=0.005)


def test_an_irregular_rhythm_gives_the_mean_over_the_window():
    beats = np.cumsum(np.random.default_rng(0).uniform(0.45, 1.2, 400))
    errors = []
    for message in readings(states_of(beats, 209)).messages[9:-1]:
        seen = beats[(beats > message["time_s"] - 10) & (beats < message["time_s"])]
        errors.append(abs(message.get("bpm", np.nan) * np.diff(seen).mean() / 60 - 1))
    assert np.mean(np.array(errors) <= 0.05) >= 0.95
    assert np.nanmedian(errors) < 0.002


@pytest.mark.parametrize("s2_of_early_beats", [0, 1])
@pytest.mark.parametrize("rhythm", RHYTHMS)
def test_no_early_beat_that_the_guide_heard_is_dropped(rhythm, s2_of_early_beats):
    beats = beat_times(rhythm, 24)
    states = np.zeros((int(24.5 * FRAME_RATE), 5))
    time = np.arange(len(states)) / FRAME_RATE
    for beat, systole, is_early in zip(beats, *systoles(beats), strict=True):
        states[np.abs(time - beat - systole / 2) < systole / 2] = 0, 1, 0, 0, 0
        if s2_of_early_beats or not is_early:
            states[np.abs(time - beat - systole) < 0.04] = 0, 0, 0.97, 0, 0
        states[np.abs(time - beat) < 0.05] = 0.95, 0, 0, 0, 0
    states[:, 3] = 1 - states.sum(axis=1)
    sounds = run_block(cardiosep.beat_detector(), states, outputs=0, port="beats").messages
    firsts = [each["time_s"] for each in sounds if each["sound"] == "S1"]
    assert firsts == pytest.approx(beats, abs=0.02)
    assert all(np.diff([each["time_s"] for each in sounds]) > 0)
    for message in readings(states).messages[9:-1]:
        assert message["bpm"] == pytest.approx(mean_rate(beats, message["time_s"]), rel=0.05)


def test_a_beat_that_may_have_been_missed_lowers_the_confidence():
    beats = np.cumsum([0.3, 1.3, 0.9, 1.6, 1.0, 0.8, 0.7, 1.2, 1.5])
    rest, doubtful = states_of(np.delete(beats, 5), 10), states_of(beats[5:6], 10)
    shares = np.geomspace(0.02, 1, 25)
    finals = [
        readings(rest + share * (doubtful - [0, 0, 0, 1, 0])).messages[-1] for share in shares
    ]
    confidences = [final["confidence"] for final in finals]
    assert min(confidences[0], confidences[-1]) > 0.9
    assert min(confidences) < 0.6


def test_beats_that_were_too_doubtful_at_first_come_later():
    beats = np.arange(0.4, 14, 0.8)
    states = states_of(beats, 14.5)
    states[:400] = 0.43 * states[:400] + [0, 0.17, 0, 0.4, 0]
    run = run_block(cardiosep.beat_detector(), states, np.zeros(116000), port="beats")
    firsts = [each["time_s"] for each in run.messages if each["sound"] == "S1"]
    assert firsts == pytest.approx(beats, abs=0.02)
    assert len(run.outputs[0]) == 116000


def test_the_strongest_evidence_over_the_longest_window_does_not_overflow():
    beats = np.arange(0.1, 16, 60 / 275)
    last = readings(states_of(beats, 16, 0.1), window_s=15, max_bpm=280).messages[-1]
    assert last["bpm"] == pytest.approx(275, rel=0.01)
    everywhere = readings(np.tile([1, 0, 1, 0, 0], (1000, 1)), window_s=15).messages
    assert all(0 <= message["confidence"] <= 1 for message in everywhere)


def test_a_rate_outside_the_range_is_withheld_and_not_halved():
    last = readings(states_of(np.arange(0.2, 10, 0.5), 10, 0.2), max_bpm=100).messages[-1]
    assert last["reason"] == "out of range"


def test_doubtful_beats_are_withheld():
    states = np.random.default_rng(0).dirichlet([1, 1, 1, 1, 0.01], 626)
    assert readings(states).messages[-1]["reason"] == "too noisy"
    assert readings(states, [tag(0, "clipped", 200)]).messages[-1]["reason"] == "clipped"


def test_lost_audio_is_not_believed():
    real, ghosts = np.arange(0.3, 20, 0.8), np.arange(0.3, 20, 0.55)
    states = states_of(real, 20)
    states[510:900] = states_of(ghosts, 20)[510:900]  # a gap's first few frames are bridged
    messages = readings(states, [tag(500, "lost", 400)]).messages
    assert {message.get("reason") for message in messages[10:14]} == {"signal lost"}
    assert all(m["bpm"] == pytest.approx(75, rel=0.01) for m in messages if "bpm" in m)
    assert "bpm" in messages[-1]


def test_readings_do_not_depend_on_buffers_or_on_the_stream_output():
    states = states_of(np.arange(0.3, 12, 0.7), 12)
    assert readings(states).messages == readings(states, outputs=1, most_items=1).messages


@pytest.mark.parametrize("most_items", [None, 5])
def test_each_sound_is_reported_once_and_tagged(most_items):
    beats = np.cumsum(np.random.default_rng(1).uniform(0.6, 0.9, 38))
    seconds = int(beats[-1]) + 2
    audio = np.arange(seconds * 1000, dtype=np.float32)
    states = states_of(beats, seconds)
    block = cardiosep.beat_detector(1000)
    run = run_block(block, states, audio, port="beats", most_items=most_items)
    assert [message["sound"] for message in run.messages] == ["S1", "S2"] * len(beats)
    times = np.column_stack([beats, beats + 0.3]).ravel()
    np.testing.assert_allclose([message["time_s"] for message in run.messages], times, atol=0.004)
    np.testing.assert_array_equal(run.outputs[0], audio)
    np.testing.assert_allclose([offset / 1000 for offset, _, _ in run.tags], times, atol=0.005)
    assert [key for _, key, _ in run.tags] == ["S1", "S2"] * len(beats)


@pytest.mark.parametrize(
    "states", [[0, 0, 0, 0, 1], [np.nan] * 5, [0] * 5, [7, -1, 7, 0, -3], [0.5, np.nan, 0.5, 0, 0]]
)
def test_no_beats_without_a_heart(states):
    states = np.tile(states, (700, 1))
    assert run_block(cardiosep.beat_detector(), states, outputs=0, port="beats").messages == []
    assert not any("bpm" in message for message in readings(states).messages)


@pytest.mark.parametrize(
    ("tracked_frames", "s2_frames", "loud_frames", "reason"),
    [
        (48, 17, 48, None),
        (24, 10, 48, "half or double"),
        (48, 24, 24, "half or double"),
        (48, 17, 35, "too noisy"),
    ],
    ids=["agreed", "double", "half", "another period"],
)
def test_a_rate_that_the_loudness_does_not_share_is_withheld(
    tracked_frames, s2_frames, loud_frames, reason
):
    time = np.arange(600)
    states = np.zeros((600, 5))
    states[:, 0], states[:, 2] = (
        (time % tracked_frames < 5),
        ((time - s2_frames) % tracked_frames < 4),
    )
    states[:, 3] = 1 - states.sum(axis=1)
    frames = np.outer(time % loud_frames < 5, np.ones(256)).astype(np.complex64)
    last = run_block(cardiosep.hr_estimator(), frames, states, port="rate").messages[-1]
    assert reason in last["reason"] if reason else last["bpm"] == pytest.approx(3750 / 48, rel=0.01)

"""An array, a file, the Analyzer and the chain of single blocks all give the same answer."""

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import summary_of
from flowgraphs import tag
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.engine.readings import READINGS
from gnuradio.cardiosep.methods.registry import METHODS

FILES = ("heart.wav", "lung.wav", "rates.csv", "beats.csv", "sounds.csv")


def spoiled(fault, rate):
    samples = cardiosep.simulate(25, rate, noise=0.2, murmur=0.5, wheeze=0.5, crackles=0.5).mixture
    if fault == "NaN":
        samples += 0.2
        samples[[7, 9 * rate]], samples[3 * rate : 7 * rate] = np.inf, np.nan
    elif fault == "clipped":
        samples = samples.clip(-0.02, 0.02)
    elif fault == "zeros at first":
        samples[: 5 * rate] = 0
    elif fault in ("zeros", "a constant"):
        samples[:] = 0 if fault == "zeros" else 0.25
    return samples


def single_blocks(samples, rate, with_noise, tags):
    """Returns the sounds by name, and the messages."""
    graph, queue = gr.top_block(), cardiosep.message_queue()
    source, audio = blocks.vector_source_f(samples, False, 1, tags), cardiosep.resampler(rate, 8000)
    stft, guide, nmf = cardiosep.stft_windower(), cardiosep.guide(), cardiosep.nmf_separator()
    heart, lung = cardiosep.inverse_stft(), cardiosep.residual(1 + with_noise)
    pulse, beats = cardiosep.hr_estimator(), cardiosep.beat_detector()
    breathing = cardiosep.breathing_estimator()
    graph.connect(source, cardiosep.conditioner(rate), audio, stft, guide, (nmf, 1))
    graph.connect(stft, nmf, heart, (lung, 1))
    graph.connect(audio, lung, breathing)
    graph.connect((lung, 1), (breathing, 1))
    graph.connect(nmf, pulse)
    graph.connect((guide, 1), (pulse, 1))
    graph.connect((guide, 1), beats)
    graph.connect(heart, (beats, 1))
    graph.connect(audio, murmur := cardiosep.murmur_detector())
    graph.connect((guide, 1), (murmur, 1))
    graph.connect(stft, added := cardiosep.lung_sound_detector())
    graph.connect(guide, (added, 1))
    graph.connect((guide, 2), (added, 2))
    ports = (
        (pulse, "rate"),
        (beats, "beats"),
        (beats, "rhythm"),
        (breathing, "rate"),
        (murmur, "murmur"),
        (added, "lung_sounds"),
        (added, "added_sounds"),
    )
    for block, port in ports:
        graph.msg_connect(block, port, queue, "in")

    # What is left of the input is lung sound. Above 4 kHz it is noise, if noise is asked for.
    names, parts = ["lung", "heart"], [(lung, 1)]
    if with_noise:
        graph.connect((guide, 2), (nmf, 2))
        graph.connect((nmf, 2), cardiosep.inverse_stft(), (lung, 2))
        names = ["noise", "heart", "lung"] if rate > 8000 else ["lung", "heart", "noise"]
        parts.append((lung, 0 if rate > 8000 else 2))
    rest, sinks = cardiosep.residual(len(parts)), [blocks.vector_sink_f() for _ in names]
    graph.connect(source, rest)
    for port, part in enumerate(parts, 1):
        graph.connect(part, cardiosep.resampler(8000, rate), (rest, port))
    for port, sink in enumerate(sinks):
        graph.connect((rest, port), sink)
    graph.run()
    return {name: sink.data() for name, sink in zip(names, sinks, strict=True)}, queue.take()


@pytest.mark.parametrize(
    "fault", ["none", "lost", "NaN", "clipped", "zeros", "zeros at first", "a constant"]
)
@pytest.mark.parametrize("with_noise", [False, True], ids=["two parts", "noise"])
@pytest.mark.parametrize("rate", [8000, 4000, 44100])
def test_single_blocks_give_the_bits_of_the_engine(rate, with_noise, fault):
    samples, engine = (
        spoiled(fault, rate),
        Engine(rate, cardiosep.Settings(noise=with_noise, describe=True)),
    )
    gaps = [(2 * rate + 13, rate // 50), (11 * rate + 1, 4 * rate)] if fault == "lost" else []
    for first, count in gaps:
        samples[first : first + count] = 0
        engine.note_lost(first, count)
    expected = engine.process(samples, last=True)
    sounds, messages = single_blocks(
        samples, rate, with_noise, [tag(first, "lost", count) for first, count in gaps]
    )
    for name, sound in expected.sounds.items():
        np.testing.assert_array_equal(sounds[name], sound, name)
    for kind in READINGS:
        ours, theirs = (
            [m for m in each if m["kind"] == kind] for each in (messages, expected.events)
        )
        assert ours == theirs
    reasons = {each.get("reason", "").split(":")[0] for each in messages}
    assert ("only zeros" in reasons) == fault.startswith("zeros")
    assert ("signal lost" in reasons) == (fault in ("lost", "NaN"))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("NaN", "not a number"),
        ("clipped", "is clipped"),
        ("zeros", "only zeros"),
        ("a constant", "silent"),
    ],
)
def test_an_array_a_file_and_a_flowgraph_get_the_same_results_and_warnings(fault, words, tmp_path):
    samples = spoiled(fault, 4000)
    soundfile.write(path := tmp_path / "command.wav", samples, 4000, "FLOAT")
    command("analyze", path, "--out", tmp_path)
    cardiosep.analyze(samples, 4000).save(tmp_path / "array")
    cardiosep.analyze(path).save(tmp_path / "file")
    sources = {
        "played": cardiosep.recording_source(path),
        "streamed": blocks.vector_source_f(samples),
    }
    for name, source in sources.items():
        graph, analyzer = gr.top_block(), cardiosep.analyzer(4000)
        graph.connect(source, analyzer, sink := cardiosep.result_sink(tmp_path / name, 4000))
        graph.connect((analyzer, 1), (sink, 1))
        for port in ("rate", "beats", "breathing"):
            graph.msg_connect(analyzer, port, sink, "in")
        graph.run()

    expected = summary_of(tmp_path / "command")
    assert words in expected["warnings"][0]
    for host in ("array", "file", *sources):
        assert summary_of(tmp_path / host) | {"method": "guided", "beats": "guided"} == expected, (
            host
        )
        for name in FILES:
            assert (tmp_path / host / name).read_bytes() == (
                tmp_path / "command" / name
            ).read_bytes(), (host, name)


@pytest.mark.parametrize("channels", [2, 3])
def test_audio_is_lost_only_where_no_channel_has_it(channels, tmp_path):
    samples = np.tile(spoiled("none", 4000), (channels, 1)).T
    samples[20 * 4000 :, 1:] = samples[8 * 4000 : 11 * 4000] = np.nan
    soundfile.write(tmp_path / "a.wav", samples, 4000, "FLOAT")
    rates = cardiosep.analyze(tmp_path / "a.wav").rates
    assert rates[10].heart_rate_bpm is None
    assert [row.heart_rate_bpm for row in rates[19:]] == pytest.approx([72] * 6, rel=0.04)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "cofactor"])
@pytest.mark.parametrize("last", [False, True])
def test_samples_after_the_end_are_refused(method, last):
    engine, samples = Engine(8000, cardiosep.Settings(method)), cardiosep.simulate(2).mixture
    engine.process(samples, last=True)
    with pytest.raises(RuntimeError, match="has ended"):
        engine.process(samples, last)


@pytest.mark.parametrize("offset", [0.3, -0.9])
def test_a_quiet_sound_on_an_offset_is_not_called_clipped(offset):
    counts = np.random.default_rng(1).normal(0, 3, 15 * 8000).round()
    plain, moved = (cardiosep.analyze(counts / 32768 + each, 8000).summary for each in (0, offset))
    assert moved["heart_rate_reason"] == plain["heart_rate_reason"] != "clipped"


def test_zeros_at_the_start_are_no_reason_for_what_follows_them():
    hiss = np.random.default_rng(1).normal(0, 0.01, 20 * 8000)
    summary = cardiosep.analyze(np.r_[np.zeros(40 * 8000), hiss], 8000, describe=True).summary
    reasons = [value for key, value in summary.items() if key.endswith("_reason") and value]
    assert len(reasons) >= 4 and not any("only zeros" in each for each in reasons)

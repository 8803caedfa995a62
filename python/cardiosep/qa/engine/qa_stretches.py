"""After a break no reading rests on earlier audio, in the engine or in any chain of blocks."""

import numpy as np
import pytest
from commands import summary_of
from flowgraphs import tag
from gnuradio import blocks, cardiosep, gr
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.results.digest import Digest

RATE = 8000


def chest(seconds, heart_bpm, breaths_per_min=15, rate=RATE):
    return cardiosep.simulate(
        seconds, rate, heart_bpm=heart_bpm, breaths_per_min=breaths_per_min
    ).mixture


def analysed(first, gap, second, rate=RATE, piece=10**9, **options):
    audio = np.concatenate([first, np.zeros(gap, np.float32), second])
    engine, digest = Engine(rate, cardiosep.Settings(**options)), Digest()
    engine.note_break(len(first), gap)
    digest.note_break(len(first) / rate, (len(first) + gap) / rate)
    outputs = [engine.process(audio[at : at + piece]) for at in range(0, len(audio), piece)]
    outputs.append(engine.process(audio[:0], last=True))
    events = [event for output in outputs for event in output.events]
    for event in events:
        digest.take(event)
    total = np.concatenate([sum(output.sounds.values()) for output in outputs])
    np.testing.assert_allclose(total, audio, atol=1e-5)
    return events, digest.summary(None, len(audio) / rate, [])


def after(events, time_s):
    return sorted(
        (each for each in events if each["time_s"] > time_s),
        key=lambda each: (each["kind"], each["time_s"]),
    )


@pytest.mark.parametrize("rate", [4000, 8000, 44100])
@pytest.mark.parametrize("gap_s", [0, 0.4, 3])
def test_each_stretch_has_its_own_readings_and_figures(gap_s, rate):
    events, summary = analysed(
        chest(20, 68, 12, rate), int(gap_s * rate), chest(20, 165, 36, rate), rate
    )
    for kind, truth in (("heart_rate", 165), ("breathing_rate", 36)):
        later = [
            each["bpm"] for each in after(events, 20) if each["kind"] == kind and "bpm" in each
        ]
        assert len(later) > 8
        assert later == pytest.approx([truth] * len(later), rel=0.15)
    first, second = summary["stretches"]
    assert [first["end_s"], second["start_s"]] == pytest.approx([20, 20 + gap_s])
    assert [first["heart_rate_bpm"], second["heart_rate_bpm"]] == pytest.approx([68, 165], rel=0.03)
    assert max(first["sdnn_ms"], second["sdnn_ms"]) < 60
    assert summary["heart_rate_reason"] == summary["sdnn_reason"] == "the stretches differ"
    assert summary["heart_rate_bpm"] is summary["sdnn_ms"] is summary["systole_s"] is None
    assert "2 stretches" in summary["warnings"][0]


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "rolloff"}, {"method": "reference-spectra"}, {"beats": "dissimilarity"}],
)
def test_who_came_before_makes_no_difference_however_the_stream_is_cut(options):
    second = chest(12, 100)
    one, other = (
        after(analysed(first, 2 * RATE, second, piece=piece, **options)[0], 9)
        for first, piece in ((chest(9, 60) + 0.2, 10**9), (0.01 * chest(9, 150, 40), 777))
    )
    # The frames that lie across the break are all that the two share.
    assert one == [pytest.approx(each, abs=0.01) for each in other]
    assert sum(each["kind"] == "beat" for each in one) > 25


def test_stretches_that_agree_give_the_figures_of_the_longest():
    _, summary = analysed(chest(8, 76), RATE, chest(20, 70))
    short, long = summary["stretches"]
    assert short["heart_rate_bpm"] == pytest.approx(76, rel=0.04)
    assert all(summary[key] == long[key] is not None for key in ("heart_rate_bpm", "sdnn_ms"))
    assert "from 9 to 29 s alone" in summary["warnings"][0]


def test_the_list_of_stretches_is_bounded():
    digest = Digest()
    for start_s in range(50, 5050, 5):
        digest.note_break(start_s, start_s + 2)
    summary = digest.summary(None, 5050, [])
    assert (len(summary["stretches"]), summary["stretches"][0]["end_s"]) == (100, 50)
    assert "1001 stretches" in summary["warnings"][0]


def test_a_break_that_is_past_is_refused():
    engine = Engine()
    engine.process(np.ones(100, np.float32))
    with pytest.raises(RuntimeError, match="before it comes"):
        engine.note_break(99, 5)


def single_blocks(graph, source):
    clean, frames, guide = (
        cardiosep.conditioner(RATE),
        cardiosep.stft_windower(512, 128),
        cardiosep.guide(),
    )
    split, heart = cardiosep.nmf_separator(hop=128), cardiosep.inverse_stft(512, 128)
    lung, rate = cardiosep.residual(), cardiosep.hr_estimator(hop=128)
    beats, breathing = cardiosep.beat_detector(), cardiosep.breathing_estimator()
    graph.connect(source, clean, frames, split, heart, (lung, 1))
    graph.connect(frames, guide, (split, 1))
    graph.connect(clean, lung, breathing)
    graph.connect(heart, (breathing, 1))
    graph.connect(split, rate)
    graph.connect((guide, 1), (rate, 1))
    graph.connect((guide, 1), beats)
    graph.connect(heart, (beats, 1))
    return [heart, lung], [(rate, "rate"), (beats, "beats"), (beats, "rhythm"), (breathing, "rate")]


def one_block(graph, source):
    graph.connect(source, analyzer := cardiosep.analyzer())
    return [(analyzer, 0), (analyzer, 1)], [
        (analyzer, port) for port in ("rate", "beats", "breathing", "rhythm")
    ]


@pytest.mark.parametrize("wire", [single_blocks, one_block])
@pytest.mark.parametrize("gap", [1, 12345])
def test_the_blocks_honour_the_tag_as_the_engine_does(wire, gap, tmp_path):
    first, second = chest(11, 68), chest(14, 165, 36)
    events, summary = analysed(first, gap, second)
    audio = np.concatenate([first, np.zeros(gap), second])
    tags = [tag(len(first), key, gap) for key in ("lost", "break")]
    graph, queue, sink = (
        gr.top_block(),
        cardiosep.message_queue(),
        cardiosep.result_sink(tmp_path, RATE),
    )
    sounds, ports = wire(graph, blocks.vector_source_f(audio, False, 1, tags))
    for index, sound in enumerate(sounds):
        graph.connect(sound, (sink, index))
    for port in ports:
        graph.msg_connect(*port, queue, "in")
        graph.msg_connect(*port, sink, "in")
    graph.run()
    assert after(queue.take(), -1) == after(events, -1)
    # The tag reaches the sink through frames, so a stretch's ends move by up to one. The reading
    # at its very end may then be left out.
    for written, expected in zip(
        summary_of(tmp_path)["stretches"], summary["stretches"], strict=True
    ):
        ends = {key: pytest.approx(expected[key], abs=0.02) for key in ("start_s", "end_s")}
        rates = {key: pytest.approx(expected[key], rel=0.01) for key in expected if "bpm" in key}
        assert written == expected | ends | rates

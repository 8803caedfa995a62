"""recording_source, recording_sink and result_sink."""

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import index_of, summary_of, wait_until
from flowgraphs import run_block
from gnuradio import blocks, cardiosep, gr

MIXTURE = cardiosep.simulate(8, 4000).mixture


@pytest.fixture
def stereo(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.c_[MIXTURE, MIXTURE[::-1]], 4000, "FLOAT")
    return tmp_path / "a.wav"


def test_the_source_knows_its_rate_and_picks_a_channel(stereo):
    source = cardiosep.recording_source(stereo, "right")
    assert source.sample_rate == 4000
    np.testing.assert_array_equal(run_block(source).outputs[0], MIXTURE[::-1])


@pytest.mark.parametrize("paced", [False, True])
def test_it_repeats(paced, tmp_path):
    np.save(tmp_path / "a.npy", MIXTURE[:500])
    source = cardiosep.recording_source(
        tmp_path / "a.npy", sample_rate=4000, repeat=True, paced=paced
    )
    graph, sink = gr.top_block(), blocks.vector_sink_f()
    graph.connect(source, blocks.head(4, 1300), sink)
    graph.run()
    np.testing.assert_array_equal(sink.data(), np.resize(MIXTURE[:500], 1300))


def test_a_file_that_it_cannot_play_is_refused_at_once(tmp_path):
    np.save(tmp_path / "a.npy", MIXTURE)
    with pytest.raises(ValueError, match=r"a\.npy: .*sample_rate"):
        cardiosep.recording_source(tmp_path / "a.npy")
    with pytest.raises(ValueError, match="absent"):
        cardiosep.recording_source(tmp_path / "absent.wav")


def test_the_recording_sink_takes_the_rate_from_the_stream(stereo, tmp_path, capfd):
    graph = gr.top_block()
    graph.connect(
        cardiosep.recording_source(stereo, 1), cardiosep.recording_sink(tmp_path / "b.wav")
    )
    graph.run()
    samples, rate = soundfile.read(tmp_path / "b.wav")
    assert rate == 4000
    np.testing.assert_array_equal(samples, MIXTURE)
    run_block(cardiosep.recording_sink(tmp_path / "b.wav"), MIXTURE, outputs=0)
    assert "set sample_rate" in "".join(capfd.readouterr())
    assert soundfile.info(tmp_path / "b.wav").frames == len(MIXTURE)


@pytest.mark.parametrize("noise", [False, True])
def test_the_result_sink_writes_what_the_command_writes(noise, stereo, tmp_path):
    command("analyze", stereo, "--out", tmp_path, "--channel", 1, *["--noise"] * noise)
    graph, analyzer = gr.top_block(), cardiosep.analyzer(None, noise=noise)
    sink = cardiosep.result_sink(tmp_path / "mine", noise=noise)
    graph.connect(cardiosep.recording_source(stereo, 1), analyzer)
    for index, port in enumerate(analyzer.audio_outputs.values()):
        graph.connect((analyzer, port), (sink, index))
    for port in ("rate", "beats", "breathing"):
        graph.msg_connect(analyzer, port, sink, "in")
    graph.run()
    for name in (
        "heart.wav",
        "lung.wav",
        "rates.csv",
        "beats.csv",
        "sounds.csv",
        *["noise.wav"] * noise,
    ):
        assert (tmp_path / "mine" / name).read_bytes() == (tmp_path / "a" / name).read_bytes(), name
    assert (
        summary_of(tmp_path / "mine")["heart_rate_bpm"]
        == summary_of(tmp_path / "a")["heart_rate_bpm"]
    )
    with pytest.raises(ValueError, match="already holds a result"):
        cardiosep.result_sink(tmp_path / "mine")


def wired(folder, ports, source, before_sink=list):
    graph, analyzer, sink = gr.top_block(), cardiosep.analyzer(4000), cardiosep.result_sink(folder)
    graph.connect(source, analyzer)
    for index in (0, 1):
        graph.connect((analyzer, index), *before_sink(), (sink, index))
    for port in ports:
        graph.msg_connect(analyzer, port, sink, "in")
    return graph


@pytest.mark.parametrize(
    ("port", "other"), [("rate", "breathing_rate"), ("breathing", "heart_rate")]
)
def test_with_one_rate_wired_its_rows_come_as_it_runs_and_when_it_is_stopped(port, other, tmp_path):
    graph = wired(tmp_path, [port], blocks.vector_source_f(MIXTURE, True))
    graph.start()
    try:
        wait_until(lambda: (tmp_path / "rates.csv").exists() and index_of(tmp_path, "rates.csv"))
    finally:
        graph.stop()
        graph.wait()
    seconds = [int(row["time_s"]) for row in index_of(tmp_path, "rates.csv")]
    assert seconds == list(range(1, len(seconds) + 1))
    assert seconds[-1] == pytest.approx(summary_of(tmp_path)["duration_s"], abs=2)
    assert "reached the Result Sink" in summary_of(tmp_path)[f"{other}_reason"]


def test_with_no_messages_it_does_not_blame_the_recording(tmp_path):
    wired(tmp_path, [], blocks.vector_source_f(MIXTURE)).run()
    reasons = {value for key, value in summary_of(tmp_path).items() if key.endswith("_reason")}
    assert reasons == {"no such messages reached the Result Sink"}


def test_behind_a_head_no_result_lies_past_the_audio(tmp_path):
    source = blocks.vector_source_f(np.tile(MIXTURE, 9))
    wired(tmp_path, ["rate", "beats", "breathing"], source, lambda: [blocks.head(4, 42000)]).run()
    assert summary_of(tmp_path)["duration_s"] == 10.5
    for name in ("rates.csv", "beats.csv", "sounds.csv"):
        assert 7 < max(float(row["time_s"]) for row in index_of(tmp_path, name)) <= 10.5


@pytest.mark.parametrize("make", [cardiosep.recording_source, blocks.wavfile_source])
def test_the_recording_that_is_played_is_never_lost(make, tmp_path):
    path = tmp_path / "a.wav"
    soundfile.write(path, MIXTURE, 4000)
    for kept in ("a.original.wav", "a.original-2.wav"):
        original, graph = path.read_bytes(), gr.top_block()
        graph.connect(make(str(path)), blocks.head(4, 999), cardiosep.recording_sink(path, 4000))
        graph.run()
        assert (tmp_path / kept).read_bytes() == original
        assert soundfile.info(path).frames == 999


def warnings_of(folder, wire):
    """`wire` joins a source to the Analyzer, and may return a block for before each input."""
    graph, analyzer, sink = gr.top_block(), cardiosep.analyzer(), cardiosep.result_sink(folder)
    between = wire(graph, analyzer)
    for port in (0, 1):
        graph.connect((analyzer, port), *between[port : port + 1], (sink, port))
    graph.msg_connect(analyzer, "beats", sink, "in")
    graph.run()
    return " ".join(summary_of(folder)["warnings"])


@pytest.mark.parametrize("cause", ["clip of the input", "clip of the heart", "failure"])
def test_a_result_that_another_branch_cut_short_says_so(cause, tmp_path):
    def wire(graph, analyzer):
        if cause == "failure":  # it is told no rate
            source = blocks.vector_source_f(MIXTURE, True)
            late = blocks.skiphead(4, 20000), cardiosep.recording_sink(tmp_path / "a.wav")
            graph.connect(source, *late)
        else:
            source = cardiosep.simulated_patient()
            tapped = source if cause == "clip of the input" else analyzer
            graph.connect(tapped, blocks.head(4, 200000), blocks.null_sink(4))
        graph.connect(source, analyzer)
        return []

    assert "cut short" in warnings_of(tmp_path / "out", wire)


@pytest.mark.parametrize("end", ["its own", "head", "adder"])
def test_one_that_ends_as_it_is_meant_to_does_not(end, tmp_path):
    def wire(graph, analyzer):
        short, endless = cardiosep.simulated_patient(duration_s=3), cardiosep.simulated_patient()
        if end == "adder":
            graph.connect(endless, add := blocks.add_ff(), analyzer)
            graph.connect(short, (add, 1))
        else:
            graph.connect(
                *([endless, blocks.head(4, 24000)] if end == "head" else [short]), analyzer
            )
        return []

    assert warnings_of(tmp_path, wire) == ""


@pytest.mark.parametrize("make", [blocks.skiphead, blocks.delay])
def test_sounds_that_were_moved_against_the_tables_get_a_warning(make, tmp_path):
    def wire(graph, analyzer):
        graph.connect(cardiosep.simulated_patient(duration_s=3), analyzer)
        return [make(4, 4000), make(4, 4000)]

    assert "moves the sounds" in warnings_of(tmp_path, wire)

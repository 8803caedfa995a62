"""recording_source, recording_sink and result_sink."""

import numpy as np
import pytest
import soundfile
from commands import cardiosep as command
from commands import summary_of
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

"""Whose reading and whose recording it is, in a ward that runs in simulated time."""

import functools
import random
from collections import Counter

import numpy as np
import pytest
import soundfile
from commands import summary_of
from gnuradio.cardiosep.engine import Engine
from gnuradio.cardiosep.live.recorder import Recorder
from gnuradio.cardiosep.live.ward.bed import tiles_of
from gnuradio.cardiosep.live.ward.table import table
from gnuradio.cardiosep.report import write_report
from listening import patient
from simulated_ward import SimulatedWard, run_of
from streams import RATE, SIZE, rtp

PULSES = {"red": 55, "green": 80, "blue": 115, "grey": 160}


@functools.cache
def chest(name):
    """No sample is zero, so that filled silence shows."""
    audio = patient(40, PULSES[name], seed=PULSES[name])
    return np.where(audio == 0, 1, audio).astype(np.int16)


def seconds(name, count, start=0):
    return chest(name)[start * SIZE : (start + round(50 * count)) * SIZE]


def recorded(folder):
    return soundfile.read(folder / "input.wav", dtype="int16")[0]


def packets_in(audio):
    return Counter(each.tobytes() for each in audio[audio != 0].reshape(-1, SIZE))


def bad_day(chance, name):
    """One stethoscope's arrivals, and the SSRCs of its runs. The grey one sends no name."""
    arrivals, ssrcs, time_s = [], [], chance.uniform(0, 8)
    while time_s < 40:
        address = f"10.0.0.{chance.randrange(2, 4)}"
        lives = [[chance.uniform(12, 20)], [chance.uniform(5, 20)], [1.5] * 4]
        for run_s in chance.choice(lives) if time_s < 25 else lives[0]:
            ssrcs.append(chance.getrandbits(32))
            audio = seconds(name, run_s, chance.randrange(900))
            run = run_of(audio, time_s, ssrcs[-1], address, name if name != "grey" else None)
            away_s = time_s + 5, time_s + 5 + chance.choice([0, 1.5, 3, 5]) * (run_s > 12)
            arrivals += [
                (sent_s + chance.uniform(0, 0.03), *rest)
                for sent_s, *rest in run
                if chance.random() > 0.03 and not away_s[0] < sent_s < away_s[1]
            ]
            time_s += run_s + chance.uniform(1, 3)
        time_s += chance.choice([0, 0, 12])
    return arrivals, ssrcs


@pytest.mark.parametrize("seed", range(8))
def test_every_reading_is_its_sender_s_and_every_sample_is_in_its_file(seed, tmp_path):
    chance = random.Random(seed)
    days = {name: bad_day(chance, name) for name in PULSES}
    owners = {ssrc: name for name, (_, ssrcs) in days.items() for ssrc in ssrcs}
    labels = {name: name.title() for name in PULSES}
    shown = Counter()

    def check(name, label, heart_rate):
        assert label == (None if name == "grey" else labels[name])
        if heart_rate:
            assert heart_rate == pytest.approx(PULSES[name], rel=0.12)
            shown[name] += 1

    def watch(ward):
        while ward.statuses:
            status = ward.statuses.popleft()
            check(owners[status["ssrc"]], status["label"], status["heart_rate_bpm"])
        tiles = tiles_of(ward.beds())
        assert (
            len({tile["name"] for tile in tiles})
            == len({tile["id"] for tile in tiles})
            == len(tiles)
        )
        for tile in tiles:
            name = owners[int(tile["source"], 16)]
            check(name, None if name == "grey" else tile["name"], tile["heart_rate_bpm"])

    arrivals = [each for day, _ in days.values() for each in day]
    simulated = SimulatedWard(out=tmp_path, names=labels, close_after_s=8)
    ward = simulated.run(arrivals, max(each[0] for each in arrivals) + 0.2, watch)
    ward.close()

    assert min(shown[name] for name in PULSES) > 0
    assert ward.failures == 0
    found = {name: Counter() for name in PULSES}
    for folder in tmp_path.iterdir():
        summary = summary_of(folder)
        name = summary["name"] or "grey"
        check(name, summary["label"], summary["heart_rate_bpm"])
        assert folder.name.startswith(summary["label"] or summary["sender"])
        found[name] += packets_in(recorded(folder))
    for name, (day, _) in days.items():
        sent = (packet[12:] for _, packet, _ in day if packet[1] == 96)
        assert found[name] == Counter(
            np.frombuffer(each, ">i2").astype(np.int16).tobytes() for each in sent
        )


def test_a_name_keeps_its_tile_and_outranks_the_label_of_its_address(tmp_path):
    names = {"red": "Bed 1", "10.0.0.3": "Bed 2"}
    arrivals = run_of(seconds("red", 8), 0, 1, name="red")
    arrivals += run_of(seconds("blue", 9), 10, 2, "10.0.0.3", "red")
    tiles = []
    ward = SimulatedWard(out=tmp_path, names=names, most=1).run(
        arrivals, 19, lambda ward: tiles.append(tiles_of(ward.beds()))
    )
    assert {tuple((tile["id"], tile["name"]) for tile in each) for each in tiles[4:]} == {
        (("red", "Bed 1"),)
    }
    assert tiles[-1][0]["heart_rate_bpm"] == pytest.approx(PULSES["blue"], rel=0.05)
    assert ward.warnings() == [
        "Bed 1: The stethoscope has restarted, and may now be on another patient."
    ]
    ward.close()
    assert [summary_of(tmp_path / each)["sender"] for each in ("Bed 1", "Bed 1-2")] == [
        "10.0.0.2",
        "10.0.0.3",
    ]


def test_a_name_that_comes_late_puts_the_label_and_the_folder_right(tmp_path):
    simulated = SimulatedWard(out=tmp_path, names={"red": "Bed 1", "10.0.0.2": "Bed 2"})
    simulated.run(run_of(seconds("red", 12), 0, 1, name="red", named_from_s=8), 12).close()
    assert [folder.name for folder in tmp_path.iterdir()] == ["Bed 1"]
    np.testing.assert_array_equal(recorded(tmp_path / "Bed 1"), seconds("red", 12))
    assert summary_of(tmp_path / "Bed 1")["label"] == "Bed 1"


def test_two_that_send_one_name_at_once_stay_two():
    arrivals = run_of(seconds("red", 12), 0, 1, name="twin") + run_of(
        seconds("blue", 9), 3, 2, name="twin"
    )
    ward = SimulatedWard().run(arrivals, 12)
    rates = [tile["heart_rate_bpm"] for tile in tiles_of(ward.beds())]
    assert (rates, ward.admitted) == (pytest.approx([55, 115], rel=0.05), 2)
    assert "have the name twin" in ward.warnings()[0]


def test_one_that_has_had_its_duration_stays_out_however_long_it_pauses():
    run = run_of(seconds("red", 40), 0, 1)
    assert SimulatedWard(duration_s=5).run(run[:400] + run[1500:], 40).admitted == 1


@pytest.mark.parametrize("name", [None, "red"])
@pytest.mark.parametrize(("run_s", "folders"), [(1.5, 1), (2.4, 1), (6, 6)])
def test_a_board_that_browns_out_is_recorded_as_it_goes_and_named(name, run_s, folders, tmp_path):
    runs = [
        run_of(seconds("red", run_s), (run_s + 0.3) * index, index, name=name) for index in range(6)
    ]
    ward = SimulatedWard(out=tmp_path).run([each for run in runs for each in run], 6 * run_s + 5)
    assert "keeps restarting" in str(ward.warnings())
    assert len(list(tmp_path.iterdir())) == folders
    samples = sum(np.count_nonzero(recorded(folder)) for folder in tmp_path.iterdir())
    assert samples == 6 * round(run_s * RATE)


def test_a_stream_too_short_to_show_its_rate_is_still_recorded(tmp_path):
    audio = seconds("red", 2)
    packets = [rtp(each, index, 100 * index) for index, each in enumerate(audio.reshape(-1, 100))]
    SimulatedWard(out=tmp_path).run(
        [(0.01 * n, each, "10.0.0.2") for n, each in enumerate(packets)], 14
    )
    [folder] = tmp_path.iterdir()
    np.testing.assert_array_equal(recorded(folder), audio)


@pytest.mark.parametrize(("victim", "method"), [(Engine, "process"), (Recorder, "write_results")])
@pytest.mark.parametrize("error", [RuntimeError, KeyError, MemoryError])
def test_one_patient_s_failure_is_not_the_ward_s(victim, method, error, tmp_path, monkeypatch):
    simulated, works, doomed = SimulatedWard(out=tmp_path), getattr(victim, method), []

    def fails_for_the_first(self, *arguments):
        doomed.append(self)
        if doomed.count(self) > 4 and self is doomed[0]:
            raise error("on purpose")
        return works(self, *arguments)

    monkeypatch.setattr(victim, method, fails_for_the_first)
    ward = simulated.run(run_of(seconds("red", 9), 0, 1) + run_of(seconds("blue", 9), 1, 2), 10)
    assert (ward.failures, len(ward.warnings())) == (1, 1)
    ward.close()
    assert summary_of(tmp_path / "10.0.0.2-00000002")["heart_rate_bpm"] == pytest.approx(
        115, rel=0.05
    )
    if victim is Engine:
        np.testing.assert_array_equal(recorded(tmp_path / "10.0.0.2-00000001"), seconds("red", 9))


@pytest.mark.parametrize(
    ("packet", "advice"),
    [
        (None, "Nothing arrives"),
        (lambda n: b"junk", "none can be used"),
        (lambda n: rtp(np.ones(SIZE), n, 2 * SIZE * n), "steps by bytes"),
    ],
)
def test_a_ward_gives_the_advice_that_listen_does(packet, advice):
    ward = SimulatedWard().run([(0.02 * n, packet(n), "10.0.0.2") for n in range(200) if packet], 4)
    assert advice in str(ward.warnings())
    assert str(ward.news).count(advice) == 1


def test_a_good_stream_gets_no_advice_of_its_format():
    assert "can be used" not in str(SimulatedWard().run(run_of(seconds("red", 5), 3.09, 1), 8).news)


def test_labels_that_differ_only_in_the_middle_differ_in_the_table():
    names = {f"10.0.0.{room}": f"Intensive care room {room} by the window" for room in (12, 14)}
    arrivals = [each for address in names for each in run_of(seconds("red", 4), 0, 1, address)]
    lines = table([bed.row() for bed in SimulatedWard(names=names).run(arrivals, 4).beds()])
    assert set(names.values()) <= set(lines)


def test_each_reading_comes_soon_after_its_audio_and_the_folder_keeps_up(tmp_path):
    simulated, behind_s = SimulatedWard(out=tmp_path), []

    def watch(ward):
        if (now_s := simulated.exchange.time_s) > 6:
            [folder] = tmp_path.iterdir()
            assert ward.statuses[-1]["time_s"] == now_s - 1
            assert len(recorded(folder)) / RATE > now_s - 1.5
            behind_s.append(now_s - summary_of(folder)["duration_s"])

    simulated.run(run_of(seconds("green", 35), 0.4, 1), 35, watch)
    assert 5 < max(behind_s) < 13
    write_report(*tmp_path.iterdir(), "cut off")

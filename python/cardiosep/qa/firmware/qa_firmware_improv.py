"""The firmware's core on a pseudo-terminal, against the Improv project's own client."""

import json
import os
import re
import shutil
import subprocess
import tty
from pathlib import Path

import pytest
from building import built, run

READY, PROVISIONED = 2, 4
OFFLINE = "ENOTFOUND|EAI_AGAIN|ENETUNREACH|ECONNREFUSED"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    if not (shutil.which("node") and shutil.which("npm")):
        pytest.skip("needs Node.js and npm")
    if run("node", "-p", "typeof require('module').register").strip() != "function":
        pytest.skip("needs Node.js 18.19 or later")
    folder = tmp_path_factory.mktemp("improv") / "client"
    shutil.copytree(Path(__file__).with_name("improv_client"), folder)
    options = ["--prefer-offline", "--ignore-scripts", "--no-audit", "--fetch-retries=1"]
    done = subprocess.run(["npm", "ci", *options], cwd=folder, capture_output=True, text=True)
    if done.returncode and re.search(OFFLINE, done.stderr):
        pytest.skip("npm cannot fetch the Improv client without a network")
    assert done.returncode == 0, done.stderr
    return folder / "client.mjs"


@pytest.fixture(scope="module")
def program():
    return built("firmware/host", "console_host")


@pytest.fixture
def plug_in(client, program, tmp_path):
    """Starts the board, always with the same flash memory, and makes the client's calls."""

    def talk(access_points, *calls):
        board_end, computer_end = os.openpty()
        tty.setraw(computer_end)
        command = [program, tmp_path / "flash", *(str(x) for each in access_points for x in each)]
        with subprocess.Popen(command, stdin=board_end, stdout=board_end) as board:
            os.close(board_end)
            try:
                told = json.loads(run("node", client, os.ttyname(computer_end), json.dumps(calls)))
            finally:
                os.close(computer_end)  # which ends the board's input
        assert board.returncode == 0 and told["complaints"] == []
        return told["outcomes"]

    talk.saved = lambda: run(program, tmp_path / "flash", input="")
    return talk


def test_a_new_board_says_what_it_is_and_lists_each_network_once(plug_in):
    # A name of 10 bytes puts a line feed inside a packet, and one of 13 a carriage return.
    in_range = [
        ("ward three", "password", -71),
        ("", "password", -30),
        ("Café guests!", "", -80),
        ("ward three", "password", -48),
        ("ward three", "password", -60),
    ]
    hello, scan, unknown = plug_in(in_range, ["scan"], ["setHostname", "bed"])
    assert hello["state"] == READY
    assert hello["result"]["firmware"] == "cardiosep"
    assert hello["result"]["name"] == "cardiosep-020000000001"
    assert scan["result"] == [
        {"name": "Café guests!", "rssi": -80, "secured": False},
        {"name": "ward three", "rssi": -48, "secured": True},
    ]
    assert unknown["error"] == "UNKNOWN_RPC_COMMAND"


@pytest.mark.parametrize(
    ("name", "password"),
    [
        ("ward three", "thirteen long"),
        ("वार्ड", ""),
        ("n" * 32, "0f" * 32),
        ("IMPROV", "a\nforget\n"),
    ],
    ids=["line ends as lengths", "open", "longest", "text like a packet or a command"],
)
def test_credentials_that_work_are_saved(plug_in, name, password):
    calls = ["provision", name, password], ["requestCurrentState"], ["scan"]
    _, joined, asked, scan = plug_in([(name, password, -50)], *calls)
    assert joined == asked == {"state": PROVISIONED}
    assert [each["name"] for each in scan["result"]] == [name]
    assert f'Wi-Fi "{name}"' in plug_in.saved()


def test_credentials_that_fail_leave_the_working_ones(plug_in):
    in_range = [("ward", "right-password", -50), ("home", "home-password", -50)]
    plug_in(in_range, ["provision", "ward", "right-password"])
    wrong = [("home", "wrong-password"), ("home", "short"), ("absent", "home-password")]
    _, *outcomes = plug_in(in_range, *(["provision", *each] for each in wrong))
    assert outcomes == [{"error": "UNABLE_TO_CONNECT", "state": READY}] * 3
    assert 'Wi-Fi "ward"' in plug_in.saved()

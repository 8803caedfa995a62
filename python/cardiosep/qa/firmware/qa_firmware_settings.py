"""The firmware's settings: the build and the console must allow the same values."""

import re
import subprocess

import pytest
from building import built, run
from netns import ROOT

MAIN = ROOT / "firmware/main"
ALLOWED = ["239.255.42.1", "192.168.1.20", "1.0.0.0", "126.249.199.99", "255.255.255.255"]
REFUSED = [
    *["laptop.local", "192.168.1", "192.168.1.", "192.168..1", "192.168.1.2.3", "192.168.1.256"],
    *["192.168.1.010", "0xC0.168.1.2", "192.168.1.2:5004", "192.168.100.1001", "192,168,1,2"],
    *["0.0.0.0", "127.0.0.1", "240.0.0.1", "255.255.255.0"],
]


@pytest.fixture(scope="module")
def program():
    return built("firmware/host", "console_host")


def is_saved(program, folder, command):
    said = run(program, folder / "flash", input=f"{command}\n")
    assert ("saved" in said) != ("not changed" in said)
    return "saved" in said


def test_settings_wifi_and_console_under_sanitizers():
    assert "every_failed_trial" in run(built("firmware/host", "test_control"))


@pytest.mark.parametrize("destination", ALLOWED + REFUSED)
def test_a_destination_is_checked_by_the_build_and_by_the_console(program, destination, tmp_path):
    script = tmp_path / "check.cmake"
    script.write_text(
        f'include("{MAIN}/check_destination.cmake")\nmessage(STATUS ${{destination_is_refused}})'
    )
    verdict = run("cmake", f"-DCONFIG_STETHOSCOPE_DESTINATION={destination}", "-P", script)
    assert verdict.split()[-1] == str(destination in REFUSED).upper()
    assert is_saved(program, tmp_path, f"set destination {destination}") == (destination in ALLOWED)


@pytest.mark.parametrize("symbol", ["PORT", "POWER_DBM", "GAIN"])
def test_a_number_has_menuconfigs_range_on_the_console(program, symbol, tmp_path):
    pattern = rf"config STETHOSCOPE_{symbol}\n.*\n +range (\d+) (\d+)"
    low, high = map(int, re.search(pattern, (MAIN / "Kconfig.projbuild").read_text()).groups())
    name = symbol.split("_")[0].lower()
    for value in (low - 1, low, high, high + 1):
        assert is_saved(program, tmp_path, f"set {name} {value}") == (low <= value <= high)


@pytest.mark.parametrize(
    ("name_bytes", "password_bytes", "builds"),
    [(0, 0, True), (1, 8, True), (32, 64, True), (33, 8, False), (4, 7, False), (4, 65, False)],
)
def test_the_build_needs_no_network_but_refuses_an_impossible_one(
    name_bytes, password_bytes, builds, tmp_path
):
    values = {
        "WIFI_NAME": f'"{"n" * name_bytes}"',
        "WIFI_PASSWORD": f'"{"a" * password_bytes}"',
        "DESTINATION": '"239.255.42.1"',
        "PORT": 5004,
        "POWER_DBM": 20,
        "GAIN": 4,
    }
    (tmp_path / "sdkconfig.h").write_text(
        "".join(f"#define CONFIG_STETHOSCOPE_{key} {value}\n" for key, value in values.items())
    )
    folders = [f"-I{tmp_path}", f"-I{ROOT}/firmware/core"]
    done = subprocess.run(
        ["cc", "-fsyntax-only", *folders, MAIN / "built_in_settings.h"],
        capture_output=True,
        text=True,
    )
    assert (done.returncode == 0) == builds, done.stderr
    assert ("menuconfig" in done.stderr) != builds

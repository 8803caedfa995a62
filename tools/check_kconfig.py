"""Holds the firmware's Kconfig, pin checks and wiring table together, for every chip."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import kconfiglib

ROOT = Path(__file__).parents[1]
MAIN = ROOT / "firmware/main"
WIRES = ("SCK", "WS", "SD")
# In the order of the wiring table: the highest GPIO, and some that must be refused.
CHIPS = {
    "ESP32": (39, (6, 24, 30)),
    "ESP32S3": (48, (22, 25, 26, 32)),
    "ESP32C3": (21, (11, 12, 17)),
}


def configuration(chip: str, folder: Path) -> kconfiglib.Kconfig:
    targets = (
        f"    config IDF_TARGET_{each}\n        bool\n        default "
        f"{'y' if each == chip else 'n'}\n"
        for each in CHIPS
    )
    top = folder / "Kconfig"
    top.write_text(f'mainmenu "Top"\n\n{"".join(targets)}\n    source "{MAIN}/Kconfig.projbuild"\n')
    return kconfiglib.Kconfig(str(top))


def builds(chip: str, pins: dict[str, int], folder: Path) -> bool:
    lines = [f"#define CONFIG_STETHOSCOPE_PIN_{wire} {pin}" for wire, pin in pins.items()]
    (folder / "sdkconfig.h").write_text("\n".join([f"#define CONFIG_IDF_TARGET_{chip} 1", *lines]))
    command = ["cc", "-E", f"-I{folder}", str(MAIN / "pins.h")]
    return subprocess.run(command, capture_output=True).returncode == 0


def documented(wire: str, column: int) -> int:
    [row] = re.findall(
        rf"^\| {wire} \|.*", (ROOT / "docs/stethoscope.md").read_text(), re.MULTILINE
    )
    return int(re.findall(r"GPIO (\d+)", row)[column])


def faults_of(chip: str, column: int, folder: Path) -> list[str]:
    highest, refused = CHIPS[chip]
    symbols = configuration(chip, folder).syms
    pins = {wire: int(symbols[f"STETHOSCOPE_PIN_{wire}"].str_value) for wire in WIRES}
    faults = [f"GPIO {pin} builds" for pin in refused if builds(chip, pins | {"WS": pin}, folder)]
    if not builds(chip, pins, folder):
        faults.append(f"the default pins {pins} do not build")
    if pins != {wire: documented(wire, column) for wire in WIRES}:
        faults.append(f"the wiring table does not show the defaults, {pins}")
    data = symbols["STETHOSCOPE_PIN_SD"]
    for pin in (highest, highest + 1):
        data.set_value(str(pin))
        if (data.str_value == str(pin)) != (pin == highest):
            faults.append(f"the range of SD does not end at {highest}")
    return [f"{chip}: {fault}" for fault in faults]


def main() -> str | None:
    with tempfile.TemporaryDirectory() as folder:
        faults = [
            each
            for column, chip in enumerate(CHIPS)
            for each in faults_of(chip, column, Path(folder))
        ]
    return "\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main())

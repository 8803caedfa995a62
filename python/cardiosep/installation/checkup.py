"""The checks behind `cardiosep doctor`.

They must work where nothing else does, so whatever may be broken is tried in another process.
"""

import ipaddress
import json
import re
import shlex
import shutil
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from .companion import PACKAGE

GROUP = ipaddress.IPv4Address("239.255.42.1")
ROUTES = Path("/proc/net/route")
# Import name, and the Debian package that has it.
LIBRARIES = {
    "soundfile": "python3-soundfile",
    "tqdm": "python3-tqdm",
    "jinja2": "python3-jinja2",
    "PIL": "python3-pil",
    "scipy": "python3-scipy",
    "pywt": "python3-pywt",
    "aiohttp": "python3-aiohttp",
    "matplotlib": "python3-matplotlib",
    "h5py": "python3-h5py",
    "serial": "python3-serial",
}
THIS_COPY = f"import sys; sys.path.insert(0, {str(PACKAGE.parents[1])!r})\n"
PYBIND11_MARK = re.compile(rb"__pybind11_internals_(v\d+\w*?)__")


@dataclass(frozen=True)
class Finding:
    """All is well unless there is a `mend`. An `optional` fault costs one feature only."""

    subject: str
    text: str
    mend: str | None = None
    optional: bool = False


def check_all() -> list[Finding]:
    findings = []
    for check in (check_interpreter, check_numpy, check_pybind11):
        findings.append(check())
        if findings[-1].mend:  # the next ones would only repeat the fault
            break
    else:
        findings.append(check_companion())
    return [*findings, check_libraries(), check_multicast(), check_ffmpeg()]


def check_interpreter() -> Finding:
    if _runtime_extension():
        return Finding("Python", f"{sys.executable} ({sys.version.split()[0]}) has GNU Radio")
    python = _gnuradio_python()
    mend = (
        f"{python} -m venv --system-site-packages NEW_VENV, and install gr-cardiosep there"
        if python
        else "sudo apt install gnuradio"
    )
    return Finding("Python", f"{sys.executable} cannot see GNU Radio", mend)


def check_numpy() -> Finding:
    found, described = _try("import numpy; print(numpy.__version__, 'in', numpy.__path__[0])")
    if not found:
        return Finding("NumPy", described, "sudo apt install python3-numpy")
    # Both kinds of use: GNU Radio's import, and an array passed through its bindings.
    works, error = _try(
        "import numpy, pmt; from gnuradio import gr, blocks\n"
        "blocks.vector_source_f(numpy.ones(2, 'f')); pmt.to_python(pmt.init_f32vector(1, [1]))"
    )
    if works:
        return Finding("NumPy", described)
    if "/usr/lib/" in described:
        return Finding("GNU Radio", error, "sudo apt install --reinstall gnuradio python3-numpy")
    mend = f"{shlex.quote(sys.executable)} -m pip uninstall numpy, to use the distribution's"
    return Finding("NumPy", f"GNU Radio does not work with {described}", mend)


def check_pybind11() -> Finding:
    ours, theirs = map(_pybind11_of, (next(PACKAGE.glob("native*.so"), None), _runtime_extension()))
    rebuild = "build gr-cardiosep again, from a clean build folder"
    if ours and theirs and ours != theirs:
        mend = f"pip uninstall pybind11; sudo apt install pybind11-dev; then {rebuild}"
        return Finding("pybind11", f"the blocks use {ours}, but GNU Radio uses {theirs}", mend)
    loads, said = _try(
        THIS_COPY + "import gnuradio.cardiosep.native; from gnuradio import gr; print(gr.version())"
    )
    if not loads:
        return Finding("pybind11", f"the blocks do not load: {said}", rebuild)
    return Finding("pybind11", f"the blocks load into GNU Radio {said}")


def check_companion() -> Finding:
    mend = f"{shlex.quote(sys.argv[0])} doctor --add-to-grc"
    asked, said = _try(
        THIS_COPY + "import json; from gnuradio.cardiosep.installation import companion\n"
        "print(json.dumps(companion.grc_config().block_paths))"
    )
    if not asked:
        return Finding("GRC", said, "sudo apt install gnuradio gir1.2-gtk-3.0")
    folders = [Path(folder) for folder in json.loads(said)]
    for block in sorted((PACKAGE / "grc").glob("*.block.yml")):
        copies = [folder / block.name for folder in folders if (folder / block.name).exists()]
        if not copies:
            return Finding("GRC", f"{block.name} is not on its block path", mend)
        if stale := [copy for copy in copies if copy.read_bytes() != block.read_bytes()]:
            return Finding("GRC", f"{stale[0]} is of another version", f"remove it, then {mend}")
    python = _gnuradio_python() or sys.executable
    if not _try("import gnuradio.cardiosep.native", python)[0]:
        return Finding("GRC", f"its flowgraphs run in {python}, which lacks the blocks", mend)
    return Finding("GRC", f"it finds the blocks in {copies[0].parent}")


def check_libraries() -> Finding:
    if missing := [name for name in LIBRARIES if find_spec(name) is None]:
        packages = " ".join(LIBRARIES[name] for name in missing)
        return Finding(
            "Libraries", f"missing: {', '.join(missing)}", f"sudo apt install {packages}"
        )
    return Finding("Libraries", ", ".join(LIBRARIES))


def check_multicast() -> Finding:
    """Reads the routing table; sends nothing."""
    routes = []
    for line in ROUTES.read_text().splitlines()[1:] if ROUTES.exists() else []:
        interface, destination, _, _, _, _, metric, mask, *_ = line.split()
        network, bits = (
            int.from_bytes(int(word, 16).to_bytes(4, sys.byteorder), "big")
            for word in (destination, mask)
        )
        if int(GROUP) & bits == network:
            routes.append((-bits, int(metric), interface))
    if routes:
        return Finding("Multicast", f"{GROUP} is routed through {min(routes)[2]}")
    mend = "sudo ip route add 224.0.0.0/4 dev INTERFACE, or give `listen` --interface ADDRESS"
    return Finding("Multicast", f"no route to {GROUP}, which `listen` needs", mend, optional=True)


def check_ffmpeg() -> Finding:
    if path := shutil.which("ffmpeg"):
        return Finding("ffmpeg", path)
    text = "not installed, so voice memos (.m4a) cannot be read"
    return Finding("ffmpeg", text, "sudo apt install ffmpeg", optional=True)


def _try(code: str, python: str = sys.executable) -> tuple[bool, str]:
    """Whether the code ran, and the last line of its output or its error."""
    done = subprocess.run([python, "-c", code], capture_output=True, text=True, cwd="/")
    lines = (done.stderr if done.returncode else done.stdout).strip().splitlines()
    return done.returncode == 0, lines[-1] if lines else f"exit status {done.returncode}"


def _runtime_extension() -> Path | None:
    spec = find_spec("gnuradio.gr")
    return next(Path(spec.origin).parent.glob("gr_python*"), None) if spec and spec.origin else None


def _gnuradio_python() -> str | None:
    """The interpreter that GNU Radio's own programs run in."""
    if grcc := shutil.which("grcc"):
        with open(grcc, errors="replace") as script:
            return shutil.which(script.readline().removeprefix("#!").split()[-1])
    return None


def _pybind11_of(extension: Path | None) -> str | None:
    """Extensions share types only if this mark, of pybind11's version and the compiler, agrees."""
    mark = PYBIND11_MARK.search(extension.read_bytes()) if extension else None
    return mark[1].decode() if mark else None

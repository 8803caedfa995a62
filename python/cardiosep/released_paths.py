"""Keeps the import paths of earlier releases working, for modules that have moved since."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each released module, and the modules that now hold its names.
MOVED = {
    "blocks.streams": ["blocks.callback_sink", "released.chunk_source"],
    "checkup": ["installation.checkup"],
    "companion": ["installation.companion"],
    "findings": ["results.digest", "released.results"],
    "flowgraphs": [],
    "flowgraphs.pipeline": ["released.pipeline"],
    "growing_files": ["results.growing_files"],
    "methods.options": [
        "methods.clusters",
        "methods.cofactor",
        "methods.reference_spectra",
        "methods.wavelet.methods",
        "methods.registry",
    ],
    "notebook": [],
    "notebook.analysis": ["api.analysis"],
    "notebook.analyze": ["api.analyzing"],
    "notebook.display": ["api.display"],
    "notebook.figure": ["api.figure"],
    "notebook.memory": ["api.memory"],
    "notebook.simulate": ["api.simulation"],
    "parameters.settings": ["engine.settings"],
    "pipeline": ["engine", "released.pipeline"],
    "recordings.survey": [],
    "report.overview": ["batch.overview"],
    "results.findings": ["results.digest", "released.results"],
    "results.rhythm": ["released.results"],
    "results.tables": ["results.csv_files", "released.results"],
    "rhythm": ["released.results"],
    "settings": ["methods.registry", "engine.settings", "common.constants"],
    "text": ["common.text"],
    "whole_files": ["common.whole_files"],
}
_PREFIX = f"{__package__}."


class _Importer:
    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        old_path = name.removeprefix(_PREFIX)
        if old_path == name or old_path not in MOVED:
            return None
        is_package = any(each.startswith(f"{old_path}.") for each in MOVED)
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for home in MOVED[module.__name__.removeprefix(_PREFIX)]:
            names = vars(import_module(_PREFIX + home)).items()
            vars(module).update({name: value for name, value in names if name[:2] != "__"})


def install() -> None:
    sys.meta_path.append(_Importer())  # type: ignore[arg-type]

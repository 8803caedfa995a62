"""Heart and lung sounds, heart rate, S1/S2 and breathing rate from a chest recording.

Not a medical device. `help()` of each name gives its parameters.

Calls:
    analyze       a file or an array to an Analysis, with `plot()` and `save()`
    simulate      a made-up recording whose truth is known
    Settings      the options of `analyze` and `analyzer`
    set_or_log    calls a block's setter for a slider, and only logs a wrong value

Blocks:
    the whole chain   analyzer
    sources           recording_source, simulated_patient, udp_multicast_source
    preparing         int16_converter, conditioner, resampler, stft_windower
    separating        guide, nmf_separator, inverse_stft, residual, clusters_separator,
                      cofactor_separator, reference_spectra_separator, wavelet_separator
    reading           hr_estimator, beat_detector, breathing_estimator, murmur_detector,
                      lung_sound_detector, dissimilarity_detector
    showing           rate_display, reading_value, earpiece
    keeping           recording_sink, result_sink, message_queue
"""

from importlib import import_module
from typing import Any

from . import released_paths

__version__ = "0.8.0"

# The module of each public name that is written in Python. The others are C++ blocks.
# All load on first use, so that the command line's help need not wait for GNU Radio.
_MODULES = {
    "Analysis": "api",
    "Settings": "engine.settings",
    "analyze": "api",
    "analyzer": "blocks.analyzer",
    "clusters_separator": "blocks.separators",
    "cofactor_separator": "blocks.separators",
    "dissimilarity_detector": "blocks.dissimilarity_detector",
    "guide": "blocks.any_outputs",
    "nmf_separator": "blocks.any_outputs",
    "rate_display": "blocks.rate_display",
    "recording_sink": "blocks.file_sinks",
    "recording_source": "blocks.recording_source",
    "reference_spectra_separator": "blocks.separators",
    "residual": "blocks.any_outputs",
    "result_sink": "blocks.file_sinks",
    "set_or_log": "blocks.callbacks",
    "simulate": "api",
    "simulated_patient": "blocks.any_outputs",
    "wavelet_separator": "blocks.separators",
}


released_paths.install()


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)
    # `from . import settings` asks here first, and must not load GNU Radio.
    if not name.startswith("_") and not _is_submodule(name):
        native = import_module(".native", __name__)
        if hasattr(native, name):
            return getattr(native, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    native = [name for name in dir(import_module(".native", __name__)) if name[0] != "_"]
    return sorted({*_MODULES, *native, "__version__"})


def _is_submodule(name: str) -> bool:
    from importlib.util import find_spec

    return find_spec(f"{__name__}.{name}") is not None

# Made by `./gr-cardiosep grc` from the declared parameters.
import os
from typing import Any

from .api import Analysis as Analysis
from .api import Simulation
from .blocks.callbacks import set_or_log as set_or_log

__version__: str
native: Any
released_paths: Any

class _Block:
    def __getattr__(self, name: str) -> Any: ...

def analyze(
    samples: Any,
    sample_rate: Any = None,
    *,
    channel: int | str | None = None,
    format: str = "s16le",
    method: str = "guided",
    beats: str = "guided",
    min_bpm: float | None = None,
    max_bpm: float | None = None,
    min_confidence: float | None = None,
    weights: str | os.PathLike[str] | None = None,
    online: bool | None = None,
    criteria: str | None = None,
    vote: str | None = None,
    dictionary: str | os.PathLike[str] | None = None,
    spectral_threshold: float | None = None,
    temporal_threshold: float | None = None,
    sparsity: float | None = None,
    batch_s: float | None = None,
    update_every: int | None = None,
    breath_hold: Any = None,
    quiet_recording: Any = None,
    breath_hold_weight: float | None = None,
    quiet_weight: float | None = None,
    components: int | None = None,
    iterations: int | None = None,
    noise: bool = False,
    breathing: str = "learned",
    describe: bool = False,
) -> Analysis:
    """Analyse a mono array at any scale, or a recording: by its name, or as an open file."""

def simulate(
    duration_s: float,
    sample_rate: float = 8000,
    *,
    heart_bpm: float | None = 72.0,
    variability: float = 0.03,
    breaths_per_min: float = 15.0,
    lung_level: float = 1.0,
    murmur: float = 0.0,
    noise: float = 0.05,
    seed: int = 1,
    paced: bool = False,
    s2_fade: float = 0.0,
    s3: float = 0.0,
    s4: float = 0.0,
    diastolic_murmur: float = 0.0,
    continuous_murmur: float = 0.0,
    irregularity: float = 0.0,
    wheeze: float = 0.0,
    crackles: float = 0.0,
    wheeze_hz: float = 400.0,
) -> Simulation:
    """A made-up recording whose truth is known. The keywords are those of `simulated_patient`."""

class Settings:
    """The choices of an analysis. `None` leaves a value to the method."""

    def __init__(
        self,
        method: str = "guided",
        beats: str = "guided",
        min_bpm: float | None = None,
        max_bpm: float | None = None,
        min_confidence: float | None = None,
        weights: str | os.PathLike[str] | None = None,
        online: bool | None = None,
        criteria: str | None = None,
        vote: str | None = None,
        dictionary: str | os.PathLike[str] | None = None,
        spectral_threshold: float | None = None,
        temporal_threshold: float | None = None,
        sparsity: float | None = None,
        batch_s: float | None = None,
        update_every: int | None = None,
        breath_hold: Any = None,
        quiet_recording: Any = None,
        breath_hold_weight: float | None = None,
        quiet_weight: float | None = None,
        components: int | None = None,
        iterations: int | None = None,
        noise: bool = False,
        breathing: str = "learned",
        describe: bool = False,
    ) -> None: ...
    def __getattr__(self, name: str) -> Any: ...

class analyzer(_Block):
    """A chest recording at any sample rate in; heart, lung, heart rate and noise out."""

    def __init__(
        self,
        sample_rate: float | None = 8000.0,
        *,
        method: str = "guided",
        beats: str = "guided",
        min_bpm: float | None = None,
        max_bpm: float | None = None,
        min_confidence: float | None = None,
        weights: str | os.PathLike[str] | None = None,
        online: bool | None = None,
        criteria: str | None = None,
        vote: str | None = None,
        dictionary: str | os.PathLike[str] | None = None,
        spectral_threshold: float | None = None,
        temporal_threshold: float | None = None,
        sparsity: float | None = None,
        batch_s: float | None = None,
        update_every: int | None = None,
        breath_hold: Any = None,
        quiet_recording: Any = None,
        breath_hold_weight: float | None = None,
        quiet_weight: float | None = None,
        components: int | None = None,
        iterations: int | None = None,
        noise: bool = False,
        breathing: str = "learned",
        describe: bool = False,
    ) -> None: ...
    def set_min_bpm(self, min_bpm: float | None, /) -> None: ...
    def set_max_bpm(self, max_bpm: float | None, /) -> None: ...
    def set_min_confidence(self, min_confidence: float | None, /) -> None: ...

class beat_detector(_Block):
    """States, and optionally audio, in; S1, S2 and the rhythm out."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
        min_confidence: float = 0.25,
    ) -> None: ...
    def set_min_confidence(self, min_confidence: float, /) -> None: ...

class breathing_estimator(_Block):
    """Lung audio at 8 kHz in; a breathing rate each second out."""

    def __init__(
        self,
        min_confidence: float = 0.3,
        method: str = "learned",
    ) -> None: ...
    def set_min_confidence(self, min_confidence: float, /) -> None: ...

class clusters_separator(_Block):
    """NMF with bases sorted by spectral correlation, roll-off and temporal correlation."""

    def __init__(
        self,
        criteria: str | None = None,
        vote: str = "majority",
        online: bool = False,
        dictionary: str | os.PathLike[str] | None = None,
        spectral_threshold: float = 0.75,
        temporal_threshold: float = 0.2,
        components: int = 32,
        iterations: int = 100,
        sparsity: float = 0.0,
    ) -> None: ...
    def set_criteria(self, criteria: str | None, /) -> None: ...
    def set_vote(self, vote: str, /) -> None: ...
    def set_spectral_threshold(self, spectral_threshold: float, /) -> None: ...
    def set_temporal_threshold(self, temporal_threshold: float, /) -> None: ...
    def set_iterations(self, iterations: int, /) -> None: ...
    def set_sparsity(self, sparsity: float, /) -> None: ...

class cofactor_separator(_Block):
    """NMF shared with two more recordings of the subject, `breath_hold` and `quiet_recording`."""

    def __init__(
        self,
        reference_rate: float = 8000,
        *,
        breath_hold: Any = None,
        quiet_recording: Any = None,
        breath_hold_weight: float = 1.0,
        quiet_weight: float = 1.0,
        components: int = 4,
        iterations: int = 100,
    ) -> None: ...
    def set_breath_hold_weight(self, breath_hold_weight: float, /) -> None: ...
    def set_quiet_weight(self, quiet_weight: float, /) -> None: ...
    def set_components(self, components: int, /) -> None: ...
    def set_iterations(self, iterations: int, /) -> None: ...

class conditioner(_Block):
    """Removes DC; tags lost and clipped audio."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
    ) -> None: ...

class dissimilarity_detector(_Block):
    """Heart sound at 8 kHz in; a message on "beats" for each S1 and S2, 1 to 6 s after it."""

    def __init__(
        self,
        min_confidence: float = 0,
    ) -> None: ...
    def set_min_confidence(self, min_confidence: float, /) -> None: ...

class earpiece(_Block):
    """Levels, limits and shifts a sound for listening."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
        shift_hz: float = 0.0,
    ) -> None: ...
    def set_shift_hz(self, shift_hz: float, /) -> None: ...

class guide(_Block):
    """Frames in; a heart mask, cardiac states and a noise mask out."""

    def __init__(
        self,
        weights: str | os.PathLike[str] = "",
    ) -> None: ...

class hr_estimator(_Block):
    """Heart frames, and optionally states, in; a rate each second out."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
        fft_size: int = 512,
        hop: int = 128,
        min_bpm: float = 30.0,
        max_bpm: float = 240.0,
        window_s: float = 10.0,
        min_confidence: float = 0.6,
        threshold: float = 0.2,
        min_periodicity: float = 0.0,
    ) -> None: ...
    def set_min_bpm(self, min_bpm: float, /) -> None: ...
    def set_max_bpm(self, max_bpm: float, /) -> None: ...
    def set_window_s(self, window_s: float, /) -> None: ...
    def set_min_confidence(self, min_confidence: float, /) -> None: ...
    def set_threshold(self, threshold: float, /) -> None: ...
    def set_min_periodicity(self, min_periodicity: float, /) -> None: ...

class int16_converter(_Block):
    """Integer PCM in; float audio out."""

    def __init__(
        self,
        format: str = "s16",
        gain: float = 1.0,
    ) -> None: ...
    def set_gain(self, gain: float, /) -> None: ...

class inverse_stft(_Block):
    """STFT frames in; audio out."""

    def __init__(
        self,
        fft_size: int = 512,
        hop: int = 128,
    ) -> None: ...

class lung_sound_detector(_Block):
    """Frames and the guide's masks in; wheezes and crackles out."""

    def __init__(
        self,
    ) -> None: ...

class message_queue(_Block):
    """Keeps messages for Python to take."""

    def __init__(
        self,
    ) -> None: ...

class murmur_detector(_Block):
    """Audio at 8 kHz and states in; each second, whether a murmur is heard."""

    def __init__(
        self,
    ) -> None: ...

class nmf_separator(_Block):
    """Frames, and optionally masks, in; heart, lung and noise frames out."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
        fft_size: int = 512,
        hop: int = 128,
        components: int = 32,
        iterations: int = 100,
        sparsity: float = 0.0,
        tolerance: float = 0.01,
        window_s: float = 10.0,
        step_s: float = 1.0,
        cutoff_hz: float = 260.0,
        heart_share: float = 0.85,
        refinement: float = 0.4,
        threads: int = 1,
    ) -> None: ...
    def set_iterations(self, iterations: int, /) -> None: ...
    def set_sparsity(self, sparsity: float, /) -> None: ...
    def set_tolerance(self, tolerance: float, /) -> None: ...
    def set_cutoff_hz(self, cutoff_hz: float, /) -> None: ...
    def set_heart_share(self, heart_share: float, /) -> None: ...
    def set_refinement(self, refinement: float, /) -> None: ...
    def set_threads(self, threads: int, /) -> None: ...

class rate_display(_Block):
    """Shows the messages on "in": each rate, or why there is none. `qwidget()` is its widget."""

    def __init__(
        self,
        title: str = "",
        stale_s: float = 4,
    ) -> None: ...

class reading_value(_Block):
    """Readings in; values for Qt's message widgets out."""

    def __init__(
        self,
        value: str = "rate",
    ) -> None: ...

class recording_sink(_Block):
    """Writes a mono float WAV file, which is whole at every moment."""

    def __init__(
        self,
        path: str | os.PathLike[str] = "",
        sample_rate: float | None = 0,
    ) -> None: ...

class recording_source(_Block):
    """Plays a file, tagged with its `sample_rate`. A file that cannot be read is a ValueError."""

    def __init__(
        self,
        path: str | os.PathLike[str] = "",
        channel: int | str | None = "",
        sample_rate: float | None = 0,
        repeat: bool = False,
        paced: bool = False,
        format: str = "s16le",
    ) -> None: ...
    def set_repeat(self, repeat: bool, /) -> None: ...
    def set_paced(self, paced: bool, /) -> None: ...

class reference_spectra_separator(_Block):
    """NMF in small batches. `options` are the fields of `ReferenceSpectraOptions`."""

    def __init__(
        self,
        batch_s: float = 3.2,
        update_every: int = 1,
        components: int = 20,
        iterations: int = 130,
    ) -> None: ...
    def set_update_every(self, update_every: int, /) -> None: ...
    def set_components(self, components: int, /) -> None: ...
    def set_iterations(self, iterations: int, /) -> None: ...

class resampler(_Block):
    """Changes the sample rate, keeping time."""

    def __init__(
        self,
        input_rate: float | None = 44100.0,
        output_rate: float = 8000.0,
    ) -> None: ...

class residual(_Block):
    """A mixture less its known parts."""

    def __init__(
        self,
        parts: int = 1,
    ) -> None: ...

class result_sink(_Block):
    """Heart, lung and perhaps noise, and all of the messages on "in", to a result folder."""

    def __init__(
        self,
        folder: str | os.PathLike[str] = "results",
        sample_rate: float | None = 0,
        noise: bool = False,
        overwrite: bool = False,
    ) -> None: ...

class simulated_patient(_Block):
    """A made-up chest recording."""

    def __init__(
        self,
        sample_rate: float = 8000.0,
        heart_bpm: float | None = 72.0,
        variability: float = 0.03,
        breaths_per_min: float = 15.0,
        lung_level: float = 1.0,
        murmur: float = 0.0,
        noise: float = 0.05,
        seed: int = 1,
        duration_s: float = 0.0,
        paced: bool = False,
        s2_fade: float = 0.0,
        s3: float = 0.0,
        s4: float = 0.0,
        diastolic_murmur: float = 0.0,
        continuous_murmur: float = 0.0,
        irregularity: float = 0.0,
        wheeze: float = 0.0,
        crackles: float = 0.0,
        wheeze_hz: float = 400.0,
    ) -> None: ...
    def set_heart_bpm(self, heart_bpm: float | None, /) -> None: ...
    def set_variability(self, variability: float, /) -> None: ...
    def set_breaths_per_min(self, breaths_per_min: float, /) -> None: ...
    def set_lung_level(self, lung_level: float, /) -> None: ...
    def set_murmur(self, murmur: float, /) -> None: ...
    def set_noise(self, noise: float, /) -> None: ...
    def set_s2_fade(self, s2_fade: float, /) -> None: ...
    def set_s3(self, s3: float, /) -> None: ...
    def set_s4(self, s4: float, /) -> None: ...
    def set_diastolic_murmur(self, diastolic_murmur: float, /) -> None: ...
    def set_continuous_murmur(self, continuous_murmur: float, /) -> None: ...
    def set_irregularity(self, irregularity: float, /) -> None: ...
    def set_wheeze(self, wheeze: float, /) -> None: ...
    def set_crackles(self, crackles: float, /) -> None: ...
    def set_wheeze_hz(self, wheeze_hz: float, /) -> None: ...

class stft_windower(_Block):
    """Audio in; STFT frames out."""

    def __init__(
        self,
        fft_size: int = 512,
        hop: int = 128,
    ) -> None: ...

class udp_multicast_source(_Block):
    """One sender's audio from the network."""

    def __init__(
        self,
        group: str = "239.255.42.1",
        port: int = 5004,
        interface: str = "",
        format: str = "rtp",
        sample_rate: float | None = 8000.0,
        sender: str = "",
        reorder_s: float = 0.5,
        max_gap_s: float = 60.0,
        s32_gain: float = 1.0,
        duration_s: float = 0.0,
        batch_s: float = 0.0,
        channels: int = 1,
        output: str = "auto",
    ) -> None: ...
    def set_s32_gain(self, s32_gain: float, /) -> None: ...

class wavelet_separator(_Block):
    """Wavelet components sorted by a classifier: swt-pca, cwt-pca, cwt-sobi or cwt-pica."""

    def __init__(
        self,
        method: str = "cwt-sobi",
    ) -> None: ...

"""Wavelet sub-bands, unmixed into components, which a classifier sorts into sources.

Fattahi et al., "A blind filtering framework for noisy neonatal chest sounds", 2022.

Every step is a linear filter, so the work is done on the spectrum under 2 kHz. Its inverse
transform is the analytic signal, in complex samples at 2 kHz: the paper's 4 kHz real ones.
"""

ANALYTIC_RATE = 2000
SUMMARIES = {
    "swt-pca": "principal components of stationary wavelets (Fattahi et al. 2022)",
    "cwt-pca": "the same of continuous wavelets",
    "cwt-sobi": "their second-order blind identification",
    "cwt-pica": "their periodic components",
}
WAVELET_METHODS = tuple(SUMMARIES)

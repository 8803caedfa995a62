"""Figures and words that the whole package shares."""

ANALYSIS_RATE = 8000
LOWEST_RATE, HIGHEST_RATE = 400, 192000
NOTICE = "Not a medical device: do not use it to diagnose or to treat."
SHIFT_HZ = 200  # brings heart sounds within reach of a small loudspeaker

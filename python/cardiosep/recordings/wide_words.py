"""Finds 32-bit samples under a WAV header that says 16, as I²S firmware often writes them.

Read by the header, they play at half speed, and the heart rate is halved.
"""

import numpy as np

WIDE_WORDS = "The header says 16 bits a sample, but the samples have 32, and were read so."
JUDGED_BYTES = 1 << 17
FEWEST_FRAMES = 1000
# The correlation of neighbouring samples: a chest's sound has nearly 1.
ROUGH, SMOOTH = 0.3, 0.2
UNLIKE_LEVELS = 2


def are_wide_words(data: bytes, channels: int) -> bool:
    """Whether they are a sound as words, and none as the halves that the header names."""
    frames = len(data) // (4 * channels)
    if frames < FEWEST_FRAMES:
        return False
    halves = np.frombuffer(data, "<i2", 2 * frames * channels).astype(float)
    if any(_smoothness(channel) > ROUGH for channel in halves.reshape(-1, channels).T):
        return False
    words = np.frombuffer(data, "<i4", frames * channels).astype(float)
    return any(
        _smoothness(words[channel::channels]) > SMOOTH
        and _are_halves(
            halves[2 * channel :: 2 * channels], halves[2 * channel + 1 :: 2 * channels]
        )
        for channel in range(channels)
    )


def _smoothness(samples: np.ndarray) -> float:
    centred = samples - samples.mean()
    power = np.mean(centred**2)
    return float(np.mean(centred[:-1] * centred[1:]) / power) if power else 0.0


def _are_halves(low: np.ndarray, high: np.ndarray) -> bool:
    """However rough true samples are, the even and the odd ones have the same level."""
    if not high.any() and low.min() < 0:  # no word's halves: a negative one fills its high half
        return False
    # A percentile, which clicks do not move; and 2 more, or faint samples would differ by chance.
    levels = [np.percentile(np.abs(half - np.median(half)), 90) + 2 for half in (low, high)]
    return bool(max(levels) > UNLIKE_LEVELS * min(levels))

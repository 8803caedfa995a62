"""What gr-audio does not tell of a sound card."""

import ctypes

CAPTURE, NON_BLOCKING = 1, 1


def least_channels(device: str) -> int:
    """The fewest that it records. 1 where ALSA does not know the device."""
    try:
        alsa = ctypes.CDLL("libasound.so.2")
    except OSError:
        return 1
    card, least = ctypes.c_void_p(), ctypes.c_uint(1)
    if alsa.snd_pcm_open(
        ctypes.byref(card), device.encode(errors="replace"), CAPTURE, NON_BLOCKING
    ):
        return 1
    choices = ctypes.create_string_buffer(alsa.snd_pcm_hw_params_sizeof())
    if alsa.snd_pcm_hw_params_any(card, choices) >= 0:
        alsa.snd_pcm_hw_params_get_channels_min(choices, ctypes.byref(least))
    alsa.snd_pcm_close(card)
    return max(least.value, 1)

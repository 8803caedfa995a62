"""What to try when a recording has no heart rate."""

PLACE = (
    "Put the stethoscope on bare skin, just left of the breastbone and a little above the line of "
    "the nipples. Press just enough to seal its rim."
)
MOVE = "Move the stethoscope a few centimetres, to where “lub” and “dub” are clear and unlike."
KEEP_STILL = "Keep fingers, clothes and the cable still, in a quiet room, and do not talk."
LISTEN = "Play the mixture below on headphones. If you hear no beat either, record again."
CHANNEL = "If the file has several channels, choose the microphone's with --channel."
RATE = "Find out how many samples a second the device sends, and give that with --rate."

BY_REASON = {
    "too short": ["Record for longer: 10 seconds for the heart, and a minute for breathing."],
    "too noisy": [KEEP_STILL, PLACE],
    "the rate could be half or double": [MOVE],
    "some beats may have been missed": [MOVE, KEEP_STILL],
    "only zeros": [
        "The recording is pure silence. Check that the microphone is connected and not muted.",
        CHANNEL,
    ],
    "clipped": ["The sound is too loud for the recorder. Lower its gain, and record again."],
    "not a sound": ["This is like an ECG or a pulse trace, which has no heart sounds.", CHANNEL],
    "no such messages reached the Result Sink": ["Join the Analyzer's rate port to the sink's in."],
    "out of range": ["Allow slower or faster rates, with --min-bpm and --max-bpm."],
    "signal lost": ["Too much sound was lost on the way. Move closer to the Wi-Fi router."],
    "wrong sample rate": [RATE],
    "unknown sample rate": [RATE],
    "the stretches differ": [
        "Read the figures of each stretch, below. Give each patient a recording of their own."
    ],
}


def what_to_try(reason: str | None) -> list[str]:
    """A reason may go on after a colon."""
    return BY_REASON.get((reason or "").split(":")[0], [LISTEN, PLACE, KEEP_STILL, CHANNEL])

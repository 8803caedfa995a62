"""What to try while the page has no heart rate, by the start of the reason."""

from ..report.advice import BY_REASON, KEEP_STILL

PLACE = (
    "Press the microphone on bare skin, just left of the breastbone and a little above the line "
    "of the nipples. On a phone it is mostly the small hole in the bottom edge: take the case off."
)
HOLD = ["Hold it still on the chest. The heart rate needs up to 10 seconds."]

# The report's advice, but for that which needs a command line.
ADVICE = {
    **{reason: steps for reason, steps in BY_REASON.items() if "--" not in " ".join(steps)},
    "": [PLACE, KEEP_STILL],
    "measuring": [*HOLD, PLACE],
    "too noisy": [KEEP_STILL, PLACE],
    "only zeros": ["There is only silence. Check that the microphone is connected and not muted."],
    "clipped": ["The sound is too loud for the microphone. Press more lightly, or lower its gain."],
    "not a sound": ["This is like an ECG or a pulse trace, which has no heart sounds."],
    "signal lost": ["Too much sound was lost. Keep this page in front, with the screen on."],
}

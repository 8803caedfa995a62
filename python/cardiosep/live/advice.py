"""What to tell the user of a stream that is missing, or that has broken off."""

from .inputs import Stats

NOTHING_ARRIVES = (
    "Nothing arrives. Check that the stethoscope is on and on this network, its group and port, "
    "--interface, and the firewall."
)
KEEPS_RESTARTING = "The stethoscope keeps restarting. Check its battery and its power supply."
PATIENCE_S = 2.5
FIRST_PACKETS = 5  # a good stream's are of no use either, until two of them agree


def while_waiting(stats: Stats, if_nothing: str = NOTHING_ARRIVES) -> str:
    if "fault" in stats:
        return f"{stats['fault']} To name a format, give --sdp, or --format and --channels."
    if "unwanted_name" in stats:
        return f"Only other stethoscopes send, such as {stats['unwanted_name']}. Check --sender."
    if stats["invalid"] + stats["foreign"] > FIRST_PACKETS:
        return "Packets arrive, but none can be used. Check --format, and --sender if given."
    return if_nothing


def of_break(cause: str, start_s: float, stretch_before_s: float) -> str:
    if cause == "comeback":
        return (
            f"From {stretch_before_s:.0f} to {start_s:.0f} s, while the stethoscope was silent, "
            "another stream took its place: that was perhaps another patient. The first is "
            "followed again."
        )
    if cause == "new bed":
        return "The stethoscope has restarted, and may now be on another patient."
    event = "restarted" if cause == "restart" else "was away for a while"
    return f"The stethoscope {event} at {start_s:.0f} s, and may now be on another patient."

"""What a block that keeps audio back needs of the flowgraph round it."""

from ..methods.clusters import OFFLINE_LIMIT_S

SPARE_S = 2
WAITS_FOR_THE_END = (
    f"this method gives nothing until the stream ends, and takes at most {OFFLINE_LIMIT_S} s. "
    "A live source needs online=True"
)


def room_to_wait(latency_s: float, sample_rate: float) -> float:
    """The samples that the buffer before the block must hold, for a branch beside it to wait."""
    return (min(latency_s, OFFLINE_LIMIT_S) + SPARE_S) * sample_rate

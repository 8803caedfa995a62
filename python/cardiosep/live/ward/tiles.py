"""A stethoscope with a name keeps its tile when it restarts, or gets another address."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from ..inputs import Stats
from .bed import Bed

SILENT_S, OVERLAP_S = 0.5, 2


def hand_tiles_over(beds: Iterable[Bed], stats_now: Callable[[Bed], Stats | None]) -> list[str]:
    """A bed is replaced if it has been silent ever since another of its name began.

    Returns the names that several streams send at once.
    """
    namesakes = defaultdict(list)
    for bed in beds:
        if bed.sender.name and not bed.is_replaced:
            namesakes[bed.sender.lasting_id].append(bed)
    shared = []
    for lasting_id, group in namesakes.items():
        if len(group) > 1:
            heard = {bed: stats for bed in group if (stats := stats_now(bed))}
            youngest_s = min((stats["age_s"] for stats in heard.values()), default=0)
            for bed in group:
                bed.is_replaced = bed not in heard or heard[bed]["silent_s"] > max(
                    youngest_s, SILENT_S
                )
            staying = [bed for bed in group if not bed.is_replaced]
            if len(staying) == 1:
                staying[0].patient.monitor.note_break(0, 0, "new bed")
            elif staying and youngest_s > OVERLAP_S:
                shared.append(str(staying[0].sender.name))
            group = staying
        if group and all(bed.tile_id != lasting_id for bed in group):
            group[0].tile_id = lasting_id
    return shared

"""The ways in which LabChart and BIOPAC's programs lay out their channels in a MATLAB file."""

from dataclasses import replace
from itertools import count, takewhile
from typing import Any

import numpy as np

from ..columns import Column, column_of
from ..source import RecordingError
from ..stated_rates import from_interval
from ..takes import joined_blocks, joined_by_name


def lab_columns(variables: dict[str, Any]) -> list[Column]:
    """Nothing, if the layout is none of these."""

    def has_numbers(*names: str) -> bool:
        return all(isinstance(variables.get(name), np.ndarray) for name in names)

    if has_numbers("data", "datastart", "dataend", "samplerate"):
        return _labchart(variables)
    if has_numbers("data_block1", "ticktimes_block1"):
        return _early_labchart(variables)
    if has_numbers("data", "isi") and "isi_units" in variables:
        return _biopac(variables)
    return []


def _texts(value: Any, least: int) -> list[str]:
    listed = value if isinstance(value, list) else [value]
    texts = [each.strip(" \0") if isinstance(each, str) else "" for each in listed]
    return texts + [""] * (least - len(texts))


def _labchart(variables: dict[str, Any]) -> list[Column]:
    """`data` has all channels end to end. The others have a row a channel, and a column a block."""
    data, starts = variables["data"].ravel(), np.atleast_2d(variables["datastart"])
    titles = _texts(variables.get("titles", []), 0)
    if len(starts) == 1 < len(titles) == starts.size:
        starts = starts.T
    titles, units = _texts(titles, len(starts)), _texts(variables.get("unittext"), 0)

    def table(name: str, default: float) -> np.ndarray:
        values = np.asarray(variables.get(name, default), float)
        is_whole = values.size == starts.size
        return values.reshape(starts.shape) if is_whole else np.broadcast_to(values, starts.shape)

    ends, rates, unit_numbers = table("dataend", 0), table("samplerate", 0), table("unittextmap", 0)
    scales, offsets = table("scaleunits", 1), table("scaleoffset", 0)

    def block(place: tuple[int, int]) -> Column:
        if not ends[place] <= len(data) or not 0 < rates[place] < np.inf:
            raise RecordingError("it is a damaged LabChart export: a channel lies outside its data")
        values = data[int(starts[place]) - 1 : int(ends[place]), None]
        unit = int(unit_numbers[place])

        def read(start: int, stop: int) -> np.ndarray:
            scaled: np.ndarray = (values[start:stop].astype(float) + offsets[place]) * scales[place]
            return scaled

        unit_text = units[unit - 1] if 0 < unit <= len(units) else ""
        return Column("", len(values), read, rate=float(rates[place]), unit=unit_text)

    # A channel that was switched off starts at -1.
    return [
        joined_blocks(titles[row], [block((row, int(at))) for at in np.flatnonzero(firsts >= 1)])
        for row, firsts in enumerate(starts)
    ]


def _early_labchart(variables: dict[str, Any]) -> list[Column]:
    """Each block has variables of its own, with a row a channel."""
    blocks = []
    for number in takewhile(lambda each: f"data_block{each}" in variables, count(1)):
        times = variables[f"ticktimes_block{number}"].ravel()
        rate = from_interval(float(np.ptp(times)) / max(len(times) - 1, 1), "s")
        names, units = (variables.get(f"{key}_block{number}") for key in ("titles", "units"))
        blocks.append(_channels(variables[f"data_block{number}"].T, names, units, rate))
    return joined_by_name(blocks)


def _biopac(variables: dict[str, Any]) -> list[Column]:
    """`data` has a column a channel, and `isi` is the time from one sample to the next."""
    rate = from_interval(float(variables["isi"].ravel()[0]), _texts(variables["isi_units"], 1)[0])
    data = variables["data"]
    frames = data.T if data.ndim == 2 and data.shape[1] > len(data) else data
    return _channels(frames, variables.get("labels"), variables.get("units"), rate)


def _channels(frames: np.ndarray, names: Any, units: Any, rate: float | None) -> list[Column]:
    matrix = replace(column_of("", frames), rate=rate)
    names, units = _texts(names, matrix.channels), _texts(units, matrix.channels)
    return [
        replace(matrix.part(names[index], index), unit=units[index])
        for index in range(matrix.channels)
    ]

"""Floors on real recordings of unseen subjects, a little under the figures in the docs."""

import importlib

import pytest


@pytest.fixture(scope="module")
def measure(corpus, root):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(root)
        cases, contenders, scoring = (
            importlib.import_module(f"benchmarks.{name}")
            for name in ("cases", "contenders", "scoring")
        )
    groups = cases.Cases(corpus).groups()
    return lambda method, group: scoring.mean_scores(contenders.method(method), groups[group]())


@pytest.mark.parametrize(
    ("group", "floors", "most_wrong"),
    [
        ("children", {"right": 96, "f1": 98}, 3.5),
        ("phone", {"right": 90, "f1": 85}, 5),
        ("adults at rest", {"right": 92}, 4),
        ("children with lungs", {"right": 96, "heart_db": 7.9, "lung_db": 7.9}, 2),
        ("murmurs with lungs", {"systole_db": 8.5}, 6),
        ("no heart", {}, 0),
    ],
)
def test_guided(measure, group, floors, most_wrong):
    figures = measure("guided", group)
    assert figures["wrong"] <= most_wrong
    assert all(figures[name] >= floor for name, floor in floors.items()), figures


def test_rolloff_is_as_good_as_published(measure):
    assert measure("rolloff", "children")["right"] >= 70

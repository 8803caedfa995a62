"""Algorithms on arrays, with no GNU Radio."""

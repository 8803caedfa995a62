"""Whole flowgraphs, and the calls that run them."""

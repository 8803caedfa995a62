"""Blocks written in Python, and hierarchical blocks."""

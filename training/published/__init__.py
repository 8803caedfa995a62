"""Rebuilds the data that the published methods ship with."""

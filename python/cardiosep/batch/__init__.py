"""Analyse many recordings into one output folder: find, name, run, resume and index them."""

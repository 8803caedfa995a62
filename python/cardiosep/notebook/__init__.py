"""The calls for scripts and notebooks: arrays or a file in, every result in memory out."""

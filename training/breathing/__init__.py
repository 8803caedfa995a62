"""The breathing network: its examples, and its training."""

"""Training of the murmur network."""

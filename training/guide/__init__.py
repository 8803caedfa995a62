"""Training of the guide network."""

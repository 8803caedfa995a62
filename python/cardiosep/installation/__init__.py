"""Setting this installation up, and checking it."""

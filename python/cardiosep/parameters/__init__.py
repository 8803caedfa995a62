"""What can be chosen. Nothing heavy is imported here."""

"""What can be chosen, and how a choice is declared."""

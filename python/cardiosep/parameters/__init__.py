"""How a choice is declared."""

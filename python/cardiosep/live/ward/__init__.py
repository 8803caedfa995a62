"""Many stethoscopes in one process."""

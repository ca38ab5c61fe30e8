"""The parts of the live console."""

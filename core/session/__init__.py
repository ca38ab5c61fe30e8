"""The session file, which is the only lasting state."""

"""The process that owns the instruments, writes the session and runs the exercise."""

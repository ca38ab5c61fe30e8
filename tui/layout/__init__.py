"""Text laid out as lines of inked runs, which a shell's output and a screen's widgets both show."""

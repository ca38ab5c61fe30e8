"""The console as a line-by-line dialogue, for a screen reader, a dumb terminal or a pipe. It never imports Textual."""

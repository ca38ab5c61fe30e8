"""A session for other programs. One module a format, each with `write(export, path)`."""

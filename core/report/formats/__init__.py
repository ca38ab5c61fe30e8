"""One module a format, each with `render(document) -> bytes`."""

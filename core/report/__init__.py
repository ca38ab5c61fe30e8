"""Reports as HTML, Markdown and PDF."""

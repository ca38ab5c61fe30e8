"""Cells written as text: their encoding, separator, header and numbers."""

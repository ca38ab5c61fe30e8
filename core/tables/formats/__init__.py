"""The kinds of file that are more than delimited text."""

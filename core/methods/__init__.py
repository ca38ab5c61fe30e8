"""One module a method. Each is a pure function from a table and parameters to an analysis."""

"""From a stored session, through a method, to an analysis."""

"""Building blocks that know nothing of heat."""

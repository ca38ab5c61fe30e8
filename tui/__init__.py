"""All that touches a terminal."""

"""When a session was made, for people."""

from datetime import datetime


def date_of(created: float) -> str:
    """In local time. Empty for a session that does not know."""
    try:
        return f"{datetime.fromtimestamp(created):%Y-%m-%d %H:%M}" if created else ""
    except (OverflowError, OSError, ValueError):
        return ""

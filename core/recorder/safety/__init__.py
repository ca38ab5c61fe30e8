"""No heater left on: limits, the watchdog, and switching off from outside."""

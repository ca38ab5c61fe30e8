"""A rig: its instruments, channels and heater, as a TOML file describes them."""

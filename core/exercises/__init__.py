"""An exercise: its steps as a TOML file describes them."""

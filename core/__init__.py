"""heatlab without its terminal."""

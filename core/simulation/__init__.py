"""Benches that solve the heat equation. They share no formula with the methods."""

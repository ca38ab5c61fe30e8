"""Plots as lines of text. plotext draws the axes, which seldom change; numpy places the data, which often does."""

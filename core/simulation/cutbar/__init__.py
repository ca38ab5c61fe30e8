"""The cut-bar rig: a heated sample clamped to a cooled reference, neither of them insulated."""

from core.simulation.cutbar.bench import CutBar

BENCH = CutBar

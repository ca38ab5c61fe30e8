"""Sentences that several methods put in their reports."""

DIFFUSIVITY = (
    "The thermal diffusivity k = λ/(ρ c), in m²/s, says how fast a change of temperature spreads through a material."
)
KREMPASKY = "J. Krempaský, V. Macková, E. Skočková, Matematicko-fyzikálny časopis 11 (1961), no. 2, 146–158"

"""What several methods say in their reports."""

from core.methods.frame.spec import Formula

CONDUCTIVITY = "The thermal conductivity λ, in W/(m K), is the heat flux that a gradient of one kelvin a metre drives."
DIFFUSIVITY = (
    "The thermal diffusivity k, in m²/s, says how fast a change of temperature spreads. With the density ρ and the "
    "specific heat capacity c it gives the thermal conductivity, λ = k ρ c, in W/(m K)."
)
FROM_DIFFUSIVITY = Formula("Conductivity", "λ = k ρ c", r"\lambda = k\,\rho\,c")
KREMPASKY = "J. Krempaský, V. Macková, E. Skočková, Matematicko-fyzikálny časopis 11 (1961), no. 2, 146–158"
SVOBODA = (
    "Š. Svoboda, Stanovení součinitele tepelné vodivosti kovů – návrh a realizace měření, bachelor's thesis, "
    "Czech Technical University in Prague, 2020"
)

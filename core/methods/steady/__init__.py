"""What the methods that read one steady state a row have in common."""

CONDUCTIVITY = "The thermal conductivity λ, in W/(m K), is the heat flux that a gradient of one kelvin a metre drives."
SOURCE = "Š. Svoboda, bachelor's thesis, Czech Technical University in Prague, 2020"

"""From diffusivity to conductivity, λ = k ρ c, for every method that yields k."""

import math

from core.methods.frame.findings import Findings
from core.methods.frame.inputs import Inputs
from core.results import Estimate, UsedParameter
from core.rounding import significant, tex
from core.uncertainty import Uncertain, uncertain


def bulk_property(inputs: Inputs, name: str) -> Uncertain | None:
    """`density` or `heat_capacity` as given, else from the handbook's entry for the `material`."""
    if inputs.has(name):
        return inputs.uncertain(name)
    material = inputs.material()
    if material is None or (entry := material.properties.get(name)) is None:
        return None
    parameter, middle = inputs.method.parameters[name], (entry.low + entry.high) / 2
    u = math.hypot((entry.high - entry.low) / math.sqrt(12), parameter.relative_u * middle)
    inputs.used[name] = UsedParameter(
        name, f"{middle:g} ± {u:.2g} {parameter.unit}, from the handbook for {material.name}"
    )
    return uncertain(middle, u, name.replace("_", " "))


def add_diffusivity(
    inputs: Inputs,
    findings: Findings,
    evaluation: str,
    diffusivity: Uncertain,
    *,
    logarithmic: bool = False,
    doubt: str = "",
) -> None:
    """Add k, and λ too where density and heat capacity are known."""

    def estimate(number: Uncertain) -> Estimate:
        # A formula with no uncertainty recipe must not gain one from the handbook values alone.
        return number.estimate(logarithmic=logarithmic) if diffusivity.u else Estimate(number.value)

    findings.add(evaluation, "diffusivity", estimate(diffusivity), doubt=doubt)
    density, heat_capacity = bulk_property(inputs, "density"), bulk_property(inputs, "heat_capacity")
    if density is None or heat_capacity is None:
        findings.advise("For the conductivity too, give density and heat_capacity, or a material that has both.")
        return
    conductivity = diffusivity * density * heat_capacity
    findings.add(evaluation, "conductivity", estimate(conductivity), doubt=doubt)
    k, rho, c, product = (significant(each.value) for each in (diffusivity, density, heat_capacity, conductivity))
    findings.show(
        f"Conductivity ({evaluation})",
        f"λ = k ρ c = {k} × {rho} × {c} = {product} W/(m K)",
        rf"\lambda = k\,\rho\,c = {tex(diffusivity.value)} \times {rho} \times {c} = {product}\ \mathrm{{W/(m\,K)}}",
    )

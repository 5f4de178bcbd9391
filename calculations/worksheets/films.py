"""Coefficients of convection, radiation and condensation, all in W/m²K. Temperatures are in °C."""

from .quantities import ZERO_CELSIUS

STEFAN_BOLTZMANN = 5.67e-8  # W/m²K⁴
GRAVITY = 9.81  # m/s²
PLATE, TUBES = 0.943, 0.725
TURBULENT_REYNOLDS = 10_000


def radiation(emissivity: float, first: float, second: float) -> float:
    """h = εσ(T₁² + T₂²)(T₁ + T₂), between a grey surface and surroundings that are much larger.

    >>> round(radiation(0.9, 30, 10), 2)
    5.15
    """
    t1, t2 = first + ZERO_CELSIUS, second + ZERO_CELSIUS
    return emissivity * STEFAN_BOLTZMANN * (t1**2 + t2**2) * (t1 + t2)


def linear_radiation(emissivity: float, mean: float) -> float:
    """h = 4εσTm³. Near room temperature it is within 0.3 % of `radiation` for differences up to 30 K.

    >>> round(linear_radiation(0.9, 20), 2)
    5.14
    """
    return 4 * emissivity * STEFAN_BOLTZMANN * (mean + ZERO_CELSIUS) ** 3


def gap_emissivity(inner: float, outer: float, area_ratio: float = 1.0) -> float:
    """ε = 1/(1/ε₁ + (A₁/A₂)(1/ε₂ − 1)), to use in `radiation` across a gap between grey faces, per m² of the inner.

    A₁/A₂ is 1 for planes, r₁/r₂ for cylinders and its square for spheres.

    >>> round(gap_emissivity(0.5, 0.5), 4)
    0.3333
    """
    return 1 / (1 / inner + area_ratio * (1 / outer - 1))


def nusselt(reynolds: float, prandtl: float, c: float = 0.023, m: float = 0.8, n: float = 0.4) -> float:
    """Nu = C·Reᵐ·Prⁿ, and then h = Nu·λ/L. The defaults are for a fluid heated in a tube, at Re of 10 000 or more.

    >>> round(nusselt(100_000, 1.0))
    230
    """
    return float(c * reynolds**m * prandtl**n)


def condensation(
    c: float, length: float, density: float, latent_heat: float, conductivity: float, viscosity: float, drop: float
) -> float:
    """h = c·(g·ρ²·hfg·λ³/(μ·Δt·L))^¼, for a laminar film under a still vapour, with the liquid's properties.

    c is `PLATE` with L its height in m, or `TUBES` with L = N·D for N in a column. Δt is from vapour to wall.

    >>> round(condensation(TUBES, 2.8 * 0.019, 1202, 119_993, 0.05932, 0.000179, 8))
    1065
    """
    return float(c * (GRAVITY * density**2 * latent_heat * conductivity**3 / (viscosity * drop * length)) ** 0.25)

"""Usual materials of insulated bodies, with typical conductivities near 20 °C. A maker's own figure is better."""

from .text import gettext_noop

CONDUCTIVITIES = {  # W/m·K
    gettext_noop("Polyurethane foam"): 0.024,
    gettext_noop("Extruded polystyrene"): 0.033,
    gettext_noop("Expanded polystyrene"): 0.036,
    gettext_noop("Mineral wool"): 0.040,
    gettext_noop("Plywood"): 0.13,
    gettext_noop("Softwood"): 0.13,
    gettext_noop("Rubber"): 0.17,
    gettext_noop("Glass-reinforced polyester"): 0.30,
    gettext_noop("Stainless steel"): 17.0,
    gettext_noop("Steel"): 50.0,
    gettext_noop("Aluminium"): 160.0,
}

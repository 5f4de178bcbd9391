"""Usual materials of insulated bodies, with typical conductivities near 20 °C. A maker's own figure is better."""

import re

from .text import gettext_noop

CONDUCTIVITIES = {  # W/m·K
    gettext_noop("Polyurethane foam"): 0.024,
    gettext_noop("Polyisocyanurate foam"): 0.023,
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

# As drawings and parts lists call them, without spaces or hyphens.
_TRADE_NAMES = {
    "Polyurethane foam": "pu pur pufoam purfoam polyurethane puschaum purschaum moussepu poliuretano ппу "
    "polyurethan polyuréthane purpir pirpur",
    "Polyisocyanurate foam": "pir pirfoam polyisocyanurate",
    "Extruded polystyrene": "xps xpsfoam styrofoam styrodur",
    "Expanded polystyrene": "eps epsfoam styropor",
    "Mineral wool": "rockwool stonewool glasswool",
    "Plywood": "ply sperrholz contreplaqué",
    "Glass-reinforced polyester": "grp frp gfrp gfk prv prfv fibreglass fiberglass vetroresina стеклопластик",
    "Softwood": "timber wood pine spruce holz bois",
    "Steel": "stahl acier acero acciaio сталь",
    "Stainless steel": "stainless inox edelstahl v2a",
    "Aluminium": "alu aluminum",
}
_USUAL = {word: name for name, words in _TRADE_NAMES.items() for word in words.split()}


# What is said of a material's form, and leaves its λ as it is.
_FORMS = re.compile(
    r"\b(?:skin|sheet|panel|board|core|layer|liner|lining|laminate|rigid|birch|marine|galvani[sz]ed|chequer|plate)s?\b"
    r"|[\d.,]+ ?(?:kg ?/ ?m[3³]|mm)"
)


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, _FORMS.sub("", name.casefold())))


def usual_name(material: str) -> str | None:
    """The key of `CONDUCTIVITIES` that a name stands for.

    >>> [usual_name(each) for each in (" plywood", "PU-foam", "G.R.P. skin", "Cork")]
    ['Plywood', 'Polyurethane foam', 'Glass-reinforced polyester', None]
    """
    return next((name for name in CONDUCTIVITIES if _bare(name) == _bare(material)), _USUAL.get(_bare(material)))

"""The keys of a case in words, for an error that names one."""

from .text import gettext_noop as _

# Listed so that the catalogues have them. Any other key is shown in English.
_IN_WORDS = (
    _("features"), _("depth"), _("radius"), _("face"),
    _("adjustments"), _("after layer"), _("amps"), _("appliance"), _("area"), _("balance"), _("body"), _("box"),
    _("bridges"), _("cable loss"), _("calculation hours"), _("capacity"), _("capacity rate"), _("channels"),
    _("clean u"), _("clock offset"), _("cold"), _("compartments"), _("condensing temperature"),
    _("conductance per length"), _("conductivity"), _("convection"), _("corrections"), _("correlation"),
    _("date order"), _("decimal"), _("defrosts"), _("density"), _("diameter"), _("dish depth"), _("duty"),
    _("emissivity"), _("encoding"), _("energy"), _("eutectic"), _("excluded"), _("fan power"), _("fans"),
    _("fault values"), _("figures"), _("file"), _("fin area"), _("fin efficiency"), _("first data row"),
    _("first layer"), _("flow"), _("fouling"), _("gauge calibration"), _("gauge correction"), _("heading row"),
    _("height"), _("hot"), _("inlet"), _("inside"), _("inside temperature"), _("kind"), _("last layer"), _("layers"),
    _("length"), _("levels"), _("load"), _("log"), _("logs"), _("major axis"), _("mapping"), _("mark"), _("mass flow"),
    _("mean area"), _("minor axis"), _("more files"), _("outer diameter"), _("outlet"), _("outside"),
    _("outside temperature"), _("periods"), _("points"), _("position"), _("power"), _("profile"), _("rejection ratio"),
    _("resistance"), _("sensor column"), _("service u"), _("shape"), _("side wall layers"), _("side wall thickness"),
    _("specific heat"), _("start"), _("steady end"), _("steady start"), _("tank"), _("temperature"), _("test"),
    _("thickness"), _("time column"), _("time zone"), _("tube"), _("tubes"), _("uncertainty"), _("unit model"),
    _("units"), _("value column"), _("volts"), _("volume flow"), _("wall height"), _("wall thickness"), _("width"),
)  # fmt: skip


def spoken(key: str) -> str:
    """In English, as the catalogues know it.

    >>> spoken("mass_flow")
    'mass flow'
    """
    return key.replace("_", " ")

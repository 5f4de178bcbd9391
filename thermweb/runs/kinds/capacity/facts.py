"""The rows and the charts of a Model 10 report."""

from django.utils.translation import gettext as _

from calculations.marks import class_of
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Band, Chart, Line
from thermweb.common.facts import Fact, dash, quantity
from thermweb.common.i18n.numbers import fixed, plain
from thermweb.runs.logs.charts import time_shown

from ..appliance.charts import COUNTED, log_chart, temperature_chart
from ..appliance.kind import Figure, Part
from .sheet import CapacitySheet


def parts(sheet: CapacitySheet) -> list[Part]:
    unit, given, case = sheet.unit, sheet.particulars, sheet.case
    tested = [
        Fact(_("Make"), unit.make),
        Fact(_("Model"), unit.model),
        Fact(_("Kind"), _("Evaporator") if unit.use == "evaporator" else _("Refrigeration unit")),
        Fact(_("Serial number"), dash(given.serial_number)),
        Fact(_("Refrigerant"), dash(unit.refrigerant)),
        Fact(_("Charge of refrigerant"), quantity(given.charge, _("kg"))),
        Fact(_("Compressors"), unit.compressors),
        Fact(_("Stages of compression"), unit.stages),
        Fact(_("Drive"), dash(given.drive)),
        Fact(_("Speed of the compressor"), quantity(given.speed, _("rev/min"))),
    ]
    calorimeter = _("Calorimeter box") if case["calorimeter"] == "box" else _("Insulated body")
    method = [
        Fact(_("Method"), _("Heat balance")),
        Fact(calorimeter, sheet.vehicle.equipment_number),
        Fact(_("Heat leakage U"), quantity(case["heat_leakage"], _("W/K"))),
        Fact(_("U is taken from"), dash(given.leakage_source)),
        Fact(_("Coldest class temperature asked for"), quantity(class_of(case["mark"]).cools_to, "°C")),
    ]
    return [Part(_("The unit"), tested), Part(_("Method of the test"), method)]


def figures(sheet: CapacitySheet) -> list[Figure]:
    label = _("At %(temperature)s °C")
    return [
        Figure(label % {"temperature": plain(each["temperature"])}, fixed(each["capacity"], 0), _("W"))
        for each in sheet.capacities
    ]


def charts(sheet: CapacitySheet) -> list[Chart]:
    points = sorted((level.inside_temperature, level.capacity) for level in sheet.result.levels)
    line = Line(_("Refrigerating capacity"), points, dots=True)
    found = [Chart(_("Refrigerating capacity, W"), [line], _("Inside, °C"), places=0, x_label=lambda x: fixed(x, 1))]
    if traces := sheet.result.traces:
        label = _("Level %(number)d")
        bands = [Band(*each, COUNTED, label=label % {"number": n}) for n, each in enumerate(sheet.periods, start=1)]
        heater = Line(_("Heater"), traces["power"], svg.WARM)
        found += [temperature_chart(sheet, bands=bands), log_chart(sheet, _("Heater, W"), [heater], bands=bands)]
    return found


def times(sheet: CapacitySheet) -> list[Fact]:
    """Of each level in a log."""
    clock, label = sheet.result.clock, _("Level %(number)d")
    numbered = enumerate(sheet.periods, start=1)
    return (
        [Fact(label % {"number": n}, " – ".join(time_shown(clock, end) for end in each)) for n, each in numbered]
        if clock
        else []
    )

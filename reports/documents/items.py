"""The numbered items of a certificate, and the rows of an inspection report."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext, gettext_noop

from thermweb.common.facts import Fact, dash, joined, quantity
from thermweb.common.i18n.dates import day, month, slashed
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.i18n.numbers import MISSING
from thermweb.vehicles.description import FittedAppliance
from thermweb.vehicles.facts import identification

from ..models import OF_A_CERTIFICATE, Inspection, Outside
from .contents import CertificateContent, InspectionContent, OutsideContent, RatedUnit
from .rendering import Issue

_ = gettext_noop  # a certificate's texts are translated twice, by `in_both`

BASES = {
    "test": ("7.1.1", _("a test of the equipment")),
    "conformity": ("7.1.2", _("conformity with a reference item")),
    "inspection": ("7.1.3", _("a periodic inspection")),
}
NATURES = {
    "k_test": _("K coefficient"),
    "inspection": _("Inspection of the insulation"),
    "unit_fitted": _("Refrigerating capacity"),
    "efficiency_test": _("Efficiency of the appliance"),
    "in_service_check": _("In-service check of the appliance"),
    "conformity": _("Conformity of the appliance with its type"),
    "certificate": _("Earlier certificate"),
    "multi_temperature": _("Dimensioning of the compartments"),
}


@dataclass(frozen=True)
class Item:
    """One whose `value` is None spans the table. A `plain` one is no heading. What does not apply is `struck`."""

    number: str
    label: SafeString
    value: Any = None
    struck: bool = False
    plain: bool = False


def in_both(languages: Sequence[str], text: Any) -> SafeString:
    """What a template marks for translation is lazy, so it resolves in each language."""
    texts = []
    for language in languages:
        with for_the_record(language):
            texts.append(gettext(text) if isinstance(text, str) else str(text))
    if len(set(texts)) > 1:
        return format_html('{} <span class="second">/ {}</span>', *texts)
    return format_html("{}", texts[0])


def _joined(parts: Iterable[Any], by: str = "<br>") -> SafeString:
    return format_html_join(SafeString(by), "{}", ((part,) for part in parts if part))


def _strong(text: str) -> SafeString:
    return format_html("<strong>{}</strong>", text)


def _given(*values: Any) -> str:
    """Without the blanks."""
    return str(dash(", ".join(str(each) for each in values if each and each != MISSING)))


def _named(each: FittedAppliance, *, detailed: bool) -> str:
    return _given(str(each), *((each.refrigerant_now, each.serial_number, each.year) if detailed else ()))


class _Certificate:
    def __init__(self, content: CertificateContent) -> None:
        self.content = content

    def both(self, text: str) -> SafeString:
        return in_both(self.content.languages, text)

    def item(self, number: str, label: str, value: Any = None, **style: bool) -> Item:
        return Item(number, self.both(label), value, **style)

    def optional(self, number: str, label: str, value: Any) -> Item:
        return self.item(number, label, value or "", struck=not value)

    def compartment(self, number: int) -> SafeString:
        return format_html("{} {}", self.both(_("Compartment")), number)

    def rated(self, unit: RatedUnit) -> SafeString:
        levels = (
            joined(quantity(row.temperature, "°C"), ": ", quantity(row.capacity, gettext("W"), 0))
            for row in unit.capacities
        )
        named = [unit.compartment and self.compartment(unit.compartment), unit.name] * (len(self.content.units) > 1)
        return _joined([*named, "; ".join(levels)], ", ")

    def equipment(self, authority: str) -> list[Item]:
        vehicle = self.content.vehicle
        kind = _joined([self.both(vehicle.kind_name), vehicle.is_tank and self.both(_("Tank"))], "; ")
        body = _given(vehicle.body_make, vehicle.body_type, vehicle.body_number, month(vehicle.built_on))
        by_compartment = [
            format_html("{}: {}", self.compartment(number), _strong(dash(mark)))
            for number, mark in enumerate(self.content.compartments, start=1)
        ]
        return [
            self.item("1", _("Issuing authority"), authority),
            self.item("2", _("Equipment"), kind),
            self.item("3", _("Registration"), dash(vehicle.registration)),
            self.item("", _("Serial number or VIN"), dash(vehicle.serial_number)),
            self.item("", _("Body: make, model, number, date"), body),
            self.item("4", _("Owner or operator"), dash(vehicle.owner)),
            self.item("5", _("Submitted by"), dash(vehicle.submitter)),
            self.item("6", _("Approved as"), _joined([_strong(self.content.shown_mark), *by_compartment], "; ")),
        ]

    def appliances(self) -> list[Item]:
        fitted = self.content.appliances
        found = [self.item("6.1", _("With appliances (make, model, refrigerant, number, year)"), struck=not fitted)]
        for number, label, trait, has in (
            ("6.1.1", _("Independent"), "dependent", False),
            ("6.1.2", _("Not independent"), "dependent", True),
            ("6.1.3", _("Removable"), "removable", True),
            ("6.1.4", _("Not removable"), "removable", False),
        ):
            names = (_named(each, detailed=trait == "dependent") for each in fitted if getattr(each, trait) == has)
            found.append(self.optional(number, label, _joined(names)))
        return found

    def basis(self) -> list[Item]:
        content = self.content
        natures = [self.both(NATURES[nature]) for nature in content.natures]
        reports = [_given(each.number, each.station, each.day) for each in content.reports]
        stations = [content.report.station]
        if content.station.accreditation and content.report.station == content.station.name:
            stations.append(format_html("{} {}", self.both(_("Accreditation number")), content.station.accreditation))
        return [
            self.item("7.1", _("Issued on the basis of")),
            *(self.item(*BASES[key], struck=key != content.basis, plain=True) for key in BASES),
            *[self.item("", _("an earlier certificate (Appendix 1, paragraph 3)"), plain=True)]
            * (content.basis == "transfer"),
            self.item("7.2.1", _("Testing station"), _joined(stations, "; ")),
            self.item("7.2.2", _("Nature of the tests"), _joined(natures, "; ")),
            self.item("7.2.3", _("Reports"), _joined(reports)),
            self.item("7.2.4", _("K coefficient"), _strong(quantity(content.k, gettext("W/m²K"), 2))),
            self.optional(
                "7.2.5", _("Refrigerating capacity at 30 °C outside"), _joined(map(self.rated, content.units))
            ),
            self.optional(
                "7.2.6", _("Air changes per hour"), content.air_changes and quantity(content.air_changes, "", 0)
            ),
        ]

    def closing(self, issue: Issue | None) -> list[Item]:
        content, vehicle = self.content, self.content.vehicle
        superseded = issue.supersedes if issue else ""
        amended = format_html("{} {}: {}", self.both(_("Supersedes")), superseded, content.amendment_reason)
        return [
            self.item("7.3", _("Rear doors"), dash(vehicle.rear_doors)),
            self.item("", _("Side doors"), dash(vehicle.side_doors)),
            self.item("", _("Vents"), dash(vehicle.vents)),
            self.item("", _("Meat rails"), dash(vehicle.meat_rails)),
            self.optional("7.4", _("Other remarks"), _joined([content.other, content.amendment_reason and amended])),
            self.item("8", _("Valid until"), _strong(month(content.valid_until))),
            self.item(
                "", _("provided that the body is kept in good order and that no appliance is altered"), plain=True
            ),
            self.item("9", _("Done by"), f"{issue.signer}, {content.station.name}" if issue else ""),
            self.item("10", _("Date"), slashed(issue.day) if issue else ""),
        ]


def certificate_items(content: CertificateContent, issue: Issue | None, for_authority: bool = False) -> list[Item]:
    station, parts = content.station, _Certificate(content)
    authority = station.authority or (dash("") if for_authority else station.name)
    return [*parts.equipment(authority), *parts.appliances(), *parts.basis(), *parts.closing(issue)]


def inspected(content: InspectionContent) -> list[Fact]:
    found = content.inspection
    given = {name: getattr(found, name) for name in ("inspected_by", "place", "order_reference")}
    given["place"] = found.place or content.station.whereabouts
    given["received_on"] = day(found.received_on or found.inspected_on)
    given["recorder_verified_on"] = found.recorder_verified_on and day(found.recorder_verified_on)
    return [
        *identification(content.station, content.vehicle),
        Fact(gettext("Earlier report"), found.earlier_report),
        Fact(gettext("Inspected on"), day(found.inspected_on)),
        *(Fact(getattr(Inspection, name).field.verbose_name, value) for name, value in given.items() if value),
    ]


def states(content: InspectionContent) -> list[Fact]:
    names = {field.name: field.verbose_name for field in Inspection._meta.concrete_fields}
    return [Fact(names[name], getattr(content.inspection, name)) for name in Inspection.STATES]


def recorded(content: OutsideContent) -> list[Fact]:
    """What was read off an outside report."""
    given, names = content.figures, {field.name: field.verbose_name for field in Outside._meta.concrete_fields}
    unit = next((each for each in content.vehicle.appliances if each.key == given.appliance), None)
    values = {
        "finding": Outside.Finding(given.finding).label,
        "number": given.number,
        "tested_by": given.tested_by,
        "tested_on": day(given.tested_on),
    }
    if given.finding == Outside.Finding.CERTIFICATE:
        names |= OF_A_CERTIFICATE
        values |= {"k": quantity(given.k, "W/m²K"), "type_report": dash(given.type_report)}
        named = (each for each in content.vehicle.appliances if (each.fitted_on or given.tested_on) <= given.tested_on)
        values["appliance"] = dash("; ".join(_named(each, detailed=True) for each in named))
        values |= {"compartments": given.compartments} if given.compartments else {}
    elif given.finding == Outside.Finding.K_TEST:
        values["k"] = quantity(given.k, "W/m²K")
        values |= {name: quantity(getattr(given, name), "m²") for name in ("mean_area", "inside_area")}
    elif given.finding != Outside.Finding.INSPECTION:
        values |= {"appliance": dash(unit), **({"failed": given.mark} if given.failed else {})}
    values |= {"explanation": given.explanation} if given.explanation else {}
    return [Fact(names[name], value) for name, value in values.items()]

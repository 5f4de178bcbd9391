"""A vehicle's appliances as events of the entitlement rule, and which findings are about them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from calculations import atp
from calculations.entitlement.events import (
    Certificate,
    EfficiencyTest,
    Event,
    InServiceCheck,
    UnitFitted,
    happened,
)
from thermweb.common.spelling import fold
from thermweb.vehicles.description import FittedAppliance
from thermweb.vehicles.models import Appliance, Vehicle

from .findings import Finding

# Only a new unit is accepted on its model's capacity. One may have lain in store for this long‡.
NEW_FOR_YEARS = 2
Trial = EfficiencyTest | InServiceCheck


def fitted_on(unit: FittedAppliance, body_since: date) -> date:
    """One with no date came with the body, but no earlier than it was made and no later than its own test."""
    day = unit.fitted_on or max(body_since, date(unit.year or 1, 1, 1))
    return min(day, unit.report_date) if unit.tested_class and unit.report_date and not unit.fitted_on else day


def _adjustable(unit: FittedAppliance, believed: bool) -> bool | None:
    shown = unit.tested_class and unit.tested_class in atp.ADJUSTABLE_CLASSES
    return unit.adjustable if unit.answered or shown or (believed and unit.adjustable) else None


def fitting(unit: FittedAppliance, body_since: date, certified: Sequence[FittedAppliance], *, believed: bool) -> Event:
    """With `believed`, a unit whose record says that it is adjustable is so, even if nobody was asked."""
    report, day = unit.capacity_report or unit.typed_report, fitted_on(unit, body_since)
    rated = unit.capacities if report and day.year - (unit.year or day.year) <= NEW_FOR_YEARS else []
    return happened(
        UnitFitted,
        day,
        reference=report.number if report else "",
        appliance=unit.key,
        family=unit.family,
        capacities={each.temperature: each.capacity for each in rated},
        adjustable=_adjustable(unit, believed),
        air_flow=unit.air_flow or None,
        approved=any(is_still_fitted(each, unit) for each in certified),
        **unit.model_dump(include={"dependent", "removable", "frozen_elsewhere"}),
    )


def typed_test(unit: FittedAppliance, body_since: date) -> Iterator[Event]:
    """The efficiency test that version 1.0.0 kept on the appliance. One with no date is as old as the unit."""
    if unit.report_number and unit.tested_class in atp.EQUIPMENT_CLASSES[unit.family]:
        day, mark = unit.report_date or fitted_on(unit, body_since), f"{unit.family}R{unit.tested_class}"
        yield happened(EfficiencyTest, day, reference=unit.report_number, appliance=unit.key, mark=mark, passed=True)


def _same_unit(then: FittedAppliance, now: FittedAppliance) -> bool:
    """Also where the operator has since corrected its number or its name."""
    if then.serial_number:
        return fold(then.serial_number) in map(fold, (now.serial_number, *now.once_called))
    return then.key == now.key if not str(then) else fold(str(then)) in map(fold, (str(now), *now.once_called))


def is_still_fitted(then: FittedAppliance, now: FittedAppliance) -> bool:
    """One with no serial number is told from a like one in its place by its record, or by when it was fitted."""
    same_record = then.serial_number or then.key in ("", now.key) or then.fitted_on == now.fitted_on
    return then.family == now.family and _same_unit(then, now) and bool(same_record)


def under_current_keys(findings: list[Finding], vehicle: Vehicle) -> list[Finding]:
    """What was found of an appliance that has been merged is found of its survivor."""
    merged = Appliance._base_manager.filter(merged_into__vehicle=vehicle.pk or 0).values_list("pk", "merged_into")
    if not findings or not (keys := {str(old): str(new) for old, new in merged}):
        return findings

    def renamed(finding: Finding) -> Finding:
        units = [each.but(key=keys.get(each.key, each.key)) for each in finding.vehicle.appliances]
        found = [
            each.model_copy(update={"appliance": keys[each.appliance]})
            if isinstance(each, Trial) and each.appliance in keys
            else each
            for each in finding.found
        ]
        if certified := finding.certificate:
            named = {family: keys.get(key, key) for family, key in certified.appliances.items()}
            found = [certified.model_copy(update={"appliances": named})]
        sheet = finding.sheet
        if sheet and (key := keys.get(getattr(sheet, "appliance", ""))):
            sheet = sheet.model_copy(update={"appliance": key})
        return replace(finding, vehicle=finding.vehicle.but(appliances=units), found=found, sheet=sheet)

    return [renamed(each) for each in findings]


def _as_tested(finding: Finding, key: str) -> FittedAppliance | None:
    return next((each for each in finding.vehicle.appliances if each.key == key), None)


def no_newer_than_its_findings(unit: FittedAppliance, findings: Sequence[Finding]) -> FittedAppliance:
    """A unit that a report has described as fitted is not made new by a later date, nor by a repair after a failure."""
    days = [
        finding.day
        for finding in findings
        for then in finding.vehicle.appliances
        if _same_unit(then, unit) and (then.fitted_on or date.min) <= finding.day
        if (finding.sheet and then.key == unit.key) or _has_failed(finding, then, unit)
    ]
    return unit.but(fitted_on=min(unit.fitted_on, *days)) if unit.fitted_on and days else unit


def _has_failed(finding: Finding, then: FittedAppliance, unit: FittedAppliance) -> bool:
    failed = any(isinstance(each, Trial) and not each.passed and each.appliance == then.key for each in finding.found)
    return failed and bool(then.serial_number or then.key == unit.key)


def _put_in_after(tested: FittedAppliance | None, unit: FittedAppliance, day: date) -> bool:
    """Whether a unit took the tested one's place on the very day of the test."""
    if not (tested and tested.serial_number and unit.serial_number):
        return False
    return unit.fitted_on == day != tested.fitted_on and not _same_unit(tested, unit)


def _for_the_units_it_names(event: Certificate, finding: Finding, units: Sequence[FittedAppliance]) -> Event:
    """A mark whose unit has gone, or came later, says no more than the body's class."""
    kept = {
        family: now.key
        for family, key in event.appliances.items()
        for now in units
        if (then := next((each for each in finding.vehicle.appliances if each.key == key), None))
        and is_still_fitted(then, now)
        if not now.fitted_on or now.fitted_on <= event.date
    }
    marks = [mark if mark[0] in kept else f"I{mark[1]}" for mark in event.marks]
    return event.model_copy(update={"marks": marks, "appliances": kept})


def that_apply(finding: Finding, units: Sequence[FittedAppliance], body_since: date) -> Iterator[Event]:
    """A pass goes with the unit that earned it. A failure is not shed by deleting the unit and entering it again."""
    for event in finding.events:
        if isinstance(event, Certificate):
            yield _for_the_units_it_names(event, finding, units)
            continue
        if not isinstance(event, Trial):
            yield event
            continue
        family = [each for each in units if each.family == event.mark[0]]
        now = next((each for each in family if each.key == event.appliance), None)
        then = _as_tested(finding, event.appliance)
        if event.passed:
            if now and (not then or _same_unit(then, now)):
                yield event
            continue
        for unit in [now] if now else family:
            if fitted_on(unit, body_since) <= finding.day and not _put_in_after(then, unit, finding.day):
                yield event.model_copy(update={"appliance": unit.key})

from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.entitlement.events import History
from calculations.entitlement.rule import entitlement, judge
from calculations.errors import InputError
from calculations.schema import parse
from calculations.solve import solve_case


def k_test(day="2020-11-05", k=0.4, found="IR", **more):
    return {"event": "k_test", "date": day, "k": k, "class": found, "mean_area": 100, **more}


def unit(day="2020-11-20", watts=4000, **more):
    """At K = 0.4 the body needs 3500 W at −20 °C and 2100 W at 0 °C; at K = 0.7, 3675 W at 0 °C."""
    capacities = {"-20": watts, "-10": watts, "0": watts}
    return {"event": "unit_fitted", "date": day, "capacities": capacities, "adjustable": True, **more}


def inspection(day="2026-11-01", found="IR", **more):
    return {"event": "inspection", "date": day, "class": found, **more}


def checked(day="2026-10-01", mark="FRC", passed=True, event="in_service_check"):
    return {"event": event, "date": day, "mark": mark, "passed": passed}


def station(day="2026-10-01", mark="FRC", passed=True):
    return checked(day, mark, passed, "efficiency_test")


def conformity(ours=None, theirs=None, **more):
    body = {"inside_area": 90, "doors": 2, "walls": {"sides": [{"material": "Foam", "thickness": 0.1}]}}
    body["appliances"] = [{"mark": "RRC", "source": "dry ice", "capacity": 900}]
    return {
        "event": "conformity",
        "date": "2026-06-01",
        "type": body | {"mean_area": 100, "k": 0.4, "class": "IR", "tested_on": "2021-01-10"} | (theirs or {}),
        "unit": body | {"built_on": "2026-02-03"} | (ours or {}),
        "declared": ["construction", "fittings", "R_fans"],
    } | more


def layout(passed=True, **more):
    return {"event": "multi_temperature", "date": "2026-02-01", "compartments": ["C", "A"], "passed": passed, **more}


def case(events, on="2026-12-21", **more):
    return parse(History, {"on": on, "history": events, **more})


OLD, NEW = [k_test(), unit()], [k_test("2026-01-05")]
RENEWED = [*OLD, inspection()]
FRONT, REAR = unit("2026-01-06", appliance="front"), unit("2026-01-08", appliance="rear")
OF_TYPE, WITH_X = ({"appliances": [{"mark": mark, "capacity": 3000}]} for mark in ("FRC", "FRCX"))
TESTED_WEAK = [*NEW, unit("2026-01-06", 3000), station("2026-02-01")]


@pytest.mark.parametrize(
    ("mark", "events", "until"),
    [
        ("FRC", RENEWED, None),
        ("IR", RENEWED, "2029-11-30"),
        ("FRB", [*RENEWED, checked()], "2029-10-31"),
        ("FRC", [*RENEWED, checked(mark="FRB")], None),
        ("FRC", [k_test(), unit(watts=3500), inspection(), checked()], None),
        ("FRC", [*RENEWED, checked("2026-09-01", passed=False), checked()], None),
        ("FRB", [*RENEWED, checked(passed=False), checked(mark="FRB")], "2029-10-31"),
        ("FRC", [*RENEWED, checked("2026-09-01", passed=False), station()], "2029-11-30"),
        ("FRC", [*RENEWED, checked(passed=False), unit("2026-10-02")], "2029-11-30"),
        ("IR", [*OLD, inspection(years=1)], "2027-11-30"),
        ("IR", [*OLD, inspection("2026-01-01", "IN"), inspection()], None),
        ("IN", [*OLD, inspection("2026-01-01", None), inspection()], None),
        ("IN", [*RENEWED, k_test("2026-10-01", 0.794, None)], None),
        ("IN", [*RENEWED, k_test("2026-10-01", 0.794, None, valid=False)], None),
        ("IR", [k_test("2026-10-01", valid=False)], None),
        ("IR", [*RENEWED, k_test("2026-12-01", 0.3, valid=False)], "2029-11-30"),
        ("IR", [*NEW, k_test("2027-01-01", 0.8, None)], "2032-01-31"),
        ("FNA", [*NEW, unit("2026-01-06", 3675), inspection(found="IN")], None),
        ("FNA", [*NEW, unit("2026-01-06", 3676), inspection(found="IN")], "2029-11-30"),
        ("IN", [*NEW, inspection("2026-06-15", "IN")], "2029-06-30"),
        ("IN", [k_test("2026-01-05", 0.6, "IN"), inspection("2026-06-15", "IN")], "2032-01-31"),
        # One day's events count as they are listed.
        ("FRC", [*RENEWED, checked(passed=False), unit("2026-10-01")], "2029-11-30"),
        ("FRC", [*RENEWED, unit("2026-10-01"), checked(passed=False)], None),
        # A failure that names no unit, or none that is fitted, holds against each.
        ("FRC", [*NEW, FRONT, REAR, checked(passed=False)], None),
        ("FRC", [*NEW, FRONT, REAR, checked(passed=False) | {"appliance": "Front"}], None),
        ("FRC", [*NEW, FRONT, REAR, checked(passed=False) | {"appliance": "front"}], "2032-01-31"),
        ("FRC", [*NEW, FRONT, REAR | {"removed_on": "2026-03-01"}, checked(passed=False)], None),
        ("FRC", [*NEW, FRONT, checked("2026-01-07", passed=False), REAR], "2032-01-31"),
        # An appliance that is known from a test or a type goes when a unit is fitted.
        ("FRC", [*NEW, station("2026-01-05"), FRONT | {"capacities": {}}], None),
        ("FRC", [conformity(OF_TYPE, OF_TYPE), unit("2026-07-01", 2900, appliance="front")], None),
        ("FRC", [conformity(OF_TYPE, OF_TYPE), checked(passed=False) | {"appliance": "front"}], None),
        # Para 3.2.7: a unit that is as strong as the approved one that it replaces.
        ("FRC", [conformity(OF_TYPE, OF_TYPE), unit("2026-07-01", 3000)], "2032-02-29"),
        ("FRC", [*TESTED_WEAK, unit("2026-07-01", 3000)], "2032-01-31"),
        ("FRC", [*TESTED_WEAK, unit("2026-07-01", 2999)], None),
        ("FRC", [*NEW, unit("2026-01-06", 3000), unit("2026-07-01", 3100)], None),
        ("FRC", [*TESTED_WEAK, checked("2026-06-01", passed=False), unit("2026-07-01", 3000)], None),
        ("FRC", [k_test("2026-01-05", 0.38), *TESTED_WEAK[1:], k_test("2026-03-01"), unit("2026-07-01", 3000)], None),
        # 3000 W serve up to K = 0.342. The K of the day of fitting counts, and any worse one since.
        ("FRC", [k_test("2020-01-01", 0.3), *NEW, unit("2026-02-01", 3000), checked()], None),
        ("FRC", [k_test("2025-01-01", 0.3), unit("2025-02-01", 3000), *NEW], None),
        ("FRC", [k_test("2025-01-01", 0.3), unit("2025-02-01", 3000), *NEW, checked()], "2029-10-31"),
        ("FRC", [*NEW, unit("2026-02-01", 3000), k_test("2026-03-01", 0.3)], None),
        ("FRC", [unit("2026-01-01", 3000), *NEW, k_test("2026-03-01", 0.3)], "2032-01-31"),
        ("FRC", [*NEW, unit("2026-01-06", capacities={"-25": 3400, "12": 9000})], None),
        ("FRB", [*NEW, unit("2026-01-06", capacities={"-20.4": 3400, "0.3": 9000})], "2032-01-31"),
        # X stays with the appliance.
        ("FRC", [conformity(WITH_X, WITH_X)], None),
        ("FRCX", [conformity(WITH_X, WITH_X), checked()], "2032-02-29"),
        ("FRC", [*NEW, FRONT, station(mark="FRCX")], None),
        ("FRC", [*NEW, unit("2026-01-06", 1000), station()], "2032-01-31"),
        ("FRC", [*NEW, station(mark="FRF")], None),
        ("FRC", [*NEW, unit("2026-01-06", adjustable=None)], None),
        ("FRF", [*NEW, unit("2026-01-06", adjustable=False)], "2032-01-31"),
        ("FRC", [*NEW, unit("2026-01-06", removed_on="2026-05-01")], None),
        ("FRC", [*NEW, unit("2026-01-06", dependent=True)], None),
        ("FRCX", [*NEW, unit("2026-01-06", removable=True)], "2032-01-31"),
        ("RRCX", [*NEW, unit(family="R", removable=True), station(mark="RRC")], None),
        ("RRCX", [*NEW, unit(family="R", frozen_elsewhere=True), station(mark="RRC")], "2032-01-31"),
        ("BRE", [*NEW, unit("2025-01-06", family="B"), station(mark="BRA")], "2031-01-31"),
        ("BRF", [*NEW, unit("2025-01-06", family="B"), station(mark="BRA")], None),
        ("FRC", [*NEW, unit("2026-01-06", 1000), station() | {"appliance": "Unit 7"}], "2032-01-31"),
        ("FRC", [*NEW, FRONT | {"removed_on": "2026-05-01"}, station() | {"appliance": "front"}], None),
        ("RRC", [conformity()], "2032-02-29"),
        ("RRC", [conformity({"inside_area": 107})], None),
        ("IR", [conformity({"inside_area": 107})], "2032-02-29"),
        ("RRC", [conformity(theirs={"appliances": []})], None),
        ("FRC", [conformity({"inside_area": 107}), unit("2026-02-03")], None),
        ("IR", [conformity(declared=[])], None),
        ("IR", [conformity(sample_failed=True)], None),
        ("IR", [conformity(theirs={"tested_on": "2020-04-01"})], None),
        ("IR", [conformity(theirs={"tested_on": "2020-04-01"}, first_issued_on="2026-03-01")], "2032-02-29"),
        ("IR", [k_test("2026-03-01", 0.5, "IN"), conformity()], None),
        ("FRC", [*NEW, unit("2026-01-06"), layout(None)], None),
        ("FRC", [*NEW, unit("2026-01-06"), layout(k=0.35)], None),
        ("FRC", [*NEW, unit("2026-03-06"), layout()], None),
    ],
)
def test_until_when_a_history_allows_a_mark(mark, events, until):
    found = solve_case({"entitlement": mark, "on": "2026-12-21", "history": events})
    assert (found["allowed"], found["valid_until"]) == (until is not None, until)
    assert found["reasons"]


@pytest.mark.parametrize(
    ("findings", "why"),
    [([], "has no efficiency test"), ([checked()], "has no efficiency test"), ([station(mark="FRB")], "not cover")],
)
def test_a_refusal_speaks_of_an_efficiency_test_only_where_there_is_one(findings, why):
    found = judge(case([*NEW, unit("2026-01-06", capacities={}), *findings]), "FRC")
    assert not found.allowed
    assert why in str(found.reasons[0])


def test_several_appliances_give_several_marks_with_their_evidence():
    found = entitlement(
        case([k_test(reference="K-1"), unit(), inspection(reference="I-1"), checked(), station(mark="CRB")])
    )
    assert found.best == ["FRC", "CRB"]
    frc = next(each for each in found.marks if each.mark == "FRC")
    assert (found.body.origin.reference, frc.body.reference, frc.capacity.needed) == ("K-1", "I-1", 3500)
    assert (found.due[0].event, found.due[0].by) == ("in_service_check", date(2029, 10, 31))


def test_a_body_with_bulkheads_is_marked_by_compartment():
    assert entitlement(case([*NEW, unit("2026-01-06"), layout()])).compartment_marks == ["FRC", "FRA"]


def test_a_certificate_ends_at_the_age_that_needs_a_k_test():
    aged = {"built_on": "2016-04-01", "k_test_ages": [12]}
    found = entitlement(case([*RENEWED, checked()], **aged))
    assert (found.due[0].event, found.due[0].by) == ("k_test", date(2028, 4, 30))
    assert not judge(case([*RENEWED, inspection("2028-05-01")], "2028-06-01", **aged), "IR").allowed
    assert judge(case([*RENEWED, k_test("2028-02-01")], "2028-06-01", **aged), "IR").valid_until == date(2034, 2, 28)


def test_a_bad_event_is_refused_at_its_key():
    with pytest.raises(InputError, match=r"history\.1\.mark"):
        case([k_test(), checked(mark="CRAX")])


DAYS = st.integers(0, 3000).map(lambda days: str(date(2026, 12, 1) - timedelta(days)))
MARKS = st.sampled_from(["FRA", "FRB", "FRC", "FRF", "CRB"])
EVENTS = st.one_of(
    st.builds(k_test, DAYS, st.sampled_from([0.3, 0.4]), valid=st.booleans()),
    st.builds(unit, DAYS, st.sampled_from([2000, 3000, 4000, 7000])),
    st.builds(inspection, DAYS, st.sampled_from(["IR", "IR", "IN"]), years=st.integers(1, 3)),
    st.builds(checked, DAYS, MARKS, st.booleans(), st.sampled_from(["in_service_check", "efficiency_test"])),
)


def worse(event):
    if event["event"] == "k_test":
        return [event | {"k": event["k"] + 0.004}, event | {"k": 0.7, "class": "IN"}, event | {"k": 0.8, "class": None}]
    if event["event"] == "inspection":
        return [event | {"class": "IN"}, event | {"class": None}, event | {"years": 1}]
    if event["event"] == "unit_fitted":  # a weaker unit that passed its test is easier to replace (3.2.7)
        return [event | {"capacities": {}}, event | {"adjustable": False}]
    return [event | {"passed": False}]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(EVENTS, min_size=1, max_size=7))
def test_a_worse_finding_never_gives_a_better_mark_or_a_later_date(drawn):
    def ends(events):
        history = case(events)
        return [
            judge(history, mark).valid_until or date.min for mark in ("IN", "IR", "FNA", "FRB", "FRC", "FRF", "CRA")
        ]

    events = [k_test("2018-01-01"), unit("2018-01-02"), inspection("2024-06-01"), *drawn]
    before = ends(events)
    for index, event in enumerate(events):
        for changed in worse(event):
            after = ends([*events[:index], changed, *events[index + 1 :]])
            if event["event"] == "k_test" and changed["class"] == "IN":
                # A body that is tested as IN has six years, where one that is lowered to IN has three (5.3).
                after = [
                    min(late, early) if n in (0, 2) else late
                    for n, (late, early) in enumerate(zip(after, before, strict=True))
                ]
            assert all(late <= early for late, early in zip(after, before, strict=True))


def _certificate(**values):
    return {
        "event": "certificate",
        "date": "2020-12-10",
        "marks": ["FRC"],
        "valid_until": "2026-12-31",
        "k": 0.37,
    } | values


_SEEN = {"event": "inspection", "date": "2026-12-01", "class": "IR"}
_CHECKED = {"event": "in_service_check", "date": "2026-12-01", "mark": "FRC", "passed": True}


@pytest.mark.parametrize(
    ("history", "mark", "until"),
    [
        ([_certificate()], "FRC", "2026-12-31"),
        ([_certificate(valid_until="2023-12-31"), _SEEN, _CHECKED], "FRC", "2029-12-31"),
        ([_certificate(), _SEEN], "FRC", "2026-12-31"),
        ([_certificate(marks=["FRCX"]), _SEEN, _CHECKED], "FRC", None),
        ([_certificate(marks=["FRB"]), _SEEN, _CHECKED], "FRC", None),
        ([_certificate(k=0.45)], "FRC", None),
        ([_certificate(), {"event": "unit_fitted", "date": "2024-01-01", "capacities": {"-20": 9e4}}], "FRC", None),
        ([{"event": "unit_fitted", "date": "2020-01-01", "adjustable": None}, _certificate()], "FRC", "2026-12-31"),
        ([_CHECKED | {"date": "2020-06-01", "passed": False}, _certificate()], "FRC", None),
        ([_SEEN | {"date": "2020-06-01", "class": "IN"}, _certificate()], "IR", None),
        ([_certificate(compartments=["B", "A"])], "FRC", None),
        ([_certificate(compartments=["C", "A"])], "FRC", "2026-12-31"),
    ],
)
def test_an_earlier_certificate(history, mark, until):
    found = solve_case({"entitlement": mark, "on": "2026-12-21", "history": history})
    assert found["valid_until"] == until

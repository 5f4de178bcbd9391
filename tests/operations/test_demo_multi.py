from tests import appliance_runs
from thermweb.operations.demo.compartments import two_compartment_trailer
from thermweb.operations.demo.renewal import Staff
from thermweb.runs.sheets.compose import sheet_of


def test_the_trailer_has_an_approved_k_test_and_a_passed_finding_for_that_k(cast):
    report = two_compartment_trailer(Staff(cast.operator, cast.reviewer))
    k_test, layout = report.vehicle.runs.order_by("pk")
    assert (report.run, k_test.mark, k_test.status, layout.status) == (k_test, "IR", "approved", "approved")
    sheet = sheet_of(layout)
    # 1450 W over 25 K and 155.292 m² is 0.37349 W/m²K.
    assert appliance_runs.findings(sheet) == [
        {"event": "multi_temperature", "compartments": ["C", "A"], "passed": True, "k": 0.3735}
    ]
    assert sheet.vehicle.multi_temperature
    assert not sheet.flags
    assert all("Simulated" in each.name for each in sheet.units)

import pytest
from django.core.exceptions import PermissionDenied

from tests.cast import BOX, BOX_AREA, signed_in
from tests.forms import send
from tests.forms import words as said
from tests.worksheets.sheets import WALLS, wall_sheet
from thermweb.common.errors import RefusalError
from thermweb.runs.sheets.compose import sheet_of
from thermweb.worksheets.services import adopt_conductivity


def test_the_tests_page_shows_both_coefficients_and_changes_nothing(cast, operator, sheet):
    run = cast.draft(sheet.vehicle)
    offered, read = (said(client.get(run.get_absolute_url())) for client in (operator, signed_in(cast.reader)))
    assert "0.286 W/m²K" in read
    assert "0.361 W/m²K (+26 %)" in read
    assert "Use λ = 0.02857" in offered
    assert "Use λ" not in read
    run.refresh_from_db()
    assert run.conductivity is None


def test_a_draft_of_a_vehicle_with_walls_invites_a_sheet(cast, operator):
    with_walls, without = (cast.draft(cast.vehicle(walls=walls)) for walls in (WALLS, {}))
    assert "Work out the design K" in operator.get(with_walls.get_absolute_url()).text
    assert "Against the design" not in operator.get(without.get_absolute_url()).text


@pytest.mark.parametrize("films", [{}, {"inside_film": 8.0, "outside_film": 20.0}])
def test_a_body_that_meets_its_design_gets_its_true_thickness_back(cast, films):
    vehicle = cast.vehicle(walls=WALLS, body={"shape": "box", "inside": BOX["inside"]})
    run = cast.draft(vehicle, method="D", power=25 * BOX_AREA / 3.5, **films)
    run = adopt_conductivity(worksheet=wall_sheet(cast, vehicle), run=run, actor=cast.operator)
    result = sheet_of(run).result_data()
    assert (result["thickness"], result["k"]) == pytest.approx((0.1, 1 / 3.5), rel=1e-3)
    assert ("1/αi" in run.conductivity_justification) == bool(films)


def test_the_justification_holds_the_figures_whatever_becomes_of_the_sheet(cast, operator, sheet):
    run, address = cast.draft(sheet.vehicle), sheet.get_absolute_url()
    assert "use this worksheet's λ" in operator.post(f"{address}adopt/{run.pk}/", follow=True).text
    assert send(operator, f"{address}edit/", name="Changed", inside_film__convection="2").status_code == 302
    operator.post(f"{address}delete/")
    run.refresh_from_db()
    assert run.conductivity == 0.02857
    for words in ("“As built”", "Roof: 100.0 mm, U = 0.286", "K is 0.2857 W/m²K", "λ = K·d = 0.02857"):
        assert words in run.conductivity_justification


def test_a_submitted_test_is_never_touched(cast, operator, sheet):
    run = cast.submitted(cast.draft(sheet.vehicle))
    page = operator.post(f"{sheet.get_absolute_url()}adopt/{run.pk}/", follow=True).text
    assert "can no longer be edited" in page
    assert "Use λ" not in page
    run.refresh_from_db()
    assert (run.conductivity, run.conductivity_justification) == (None, "")


def test_what_is_refused(cast, sheet):
    steel = wall_sheet(cast, cast.vehicle(walls={"sides": [{"material": "Steel", "thickness": 0.5}]}))
    for worksheet, run, words in (
        (sheet, cast.draft(), "of the tested vehicle"),
        (sheet, cast.draft(sheet.vehicle, inside_film=0.2), "resist more than the whole wall"),
        (steel, cast.draft(steel.vehicle), "would have no result"),
    ):
        with pytest.raises(RefusalError, match=words):
            adopt_conductivity(worksheet=worksheet, run=run, actor=cast.operator)
    with pytest.raises(PermissionDenied):
        adopt_conductivity(worksheet=sheet, run=cast.draft(sheet.vehicle), actor=cast.reviewer)

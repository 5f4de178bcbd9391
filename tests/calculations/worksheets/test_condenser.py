import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.worksheets.solve import solve_worksheet

AIR_COOLED = {"duty": 60e3, "u": 30, "mass_flow": 15, "specific_heat": 1000, "inlet": 35, "condensing_temperature": 48}
FINNED = {
    "outside_film": 48,
    "prime_area": 13.5,
    "fin_area": 144,
    "fin_efficiency": 0.64,
    "inside_film": 1300,
    "inside_area": 15,
}
LIQUID = {"density": 1202, "latent_heat": 119_993, "conductivity": 0.05932, "viscosity": 0.000179}
COLUMN = LIQUID | {"temperature_difference": 8, "tubes": 2.8, "diameter": 0.019}
# Re = 10⁵ and Pr = 1, so Nu = 230 and h = 4600 W/m²K.
IN_TUBE = {"density": 1000, "viscosity": 5e-4, "conductivity": 1, "specific_heat": 2000, "speed": 1, "diameter": 0.05}


def condenser(**keys):
    return solve_worksheet({"worksheet": "condenser", **keys})


def test_the_area():
    assert condenser(balance=AIR_COOLED)["balance"]["area"] == pytest.approx(183.9, abs=0.05)


def test_the_highest_inlet():
    """A lecture note prints 38.6 °C: it divides the volume flow by the density."""
    air = {"volume_flow": 6.6, "density": 1.15, "specific_heat": 1000}
    result = condenser(balance={"duty": 70e3, "area": 210, "u": 37, "condensing_temperature": 55, **air})
    assert result["balance"]["inlet"] == pytest.approx(40.6, abs=0.05)


def test_the_condensing_temperature():
    """The same note prints 41.22 °C."""
    water = {"mass_flow": 3.2, "specific_heat": 4180, "inlet": 30}
    result = condenser(balance={"capacity": 55e3, "rejection_ratio": 1.27, "u": 450, "area": 18, **water})
    assert result["balance"]["condensing_temperature"] == pytest.approx(41.50, abs=0.005)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.floats(0.5, 50), st.floats(0.02, 0.98), st.floats(10, 2000))
def test_every_unknown_satisfies_the_log_mean_balance(flow, warming, u):
    rise = 13 * warming
    duty, lmtd = flow * 1000 * rise, rise / math.log(13 / (13 - rise))
    whole = AIR_COOLED | {"duty": duty, "mass_flow": flow, "u": u, "area": duty / (u * lmtd)}
    for unknown in ("duty", "u", "area", "mass_flow", "inlet", "condensing_temperature"):
        found = condenser(balance=whole | {unknown: None})["balance"]
        assert (found[unknown], found["lmtd"]) == pytest.approx((whole[unknown], lmtd), rel=1e-8)


def test_a_doubled_flow():
    result = condenser(flow_change={"u": 800, "share": 0.4, "ratio": 2, "pressure_drop": 50e3})
    assert result["flow_change"] == pytest.approx({"u": 964, "pressure_drop": 200e3}, abs=0.5)


def test_a_finned_coil():
    assert condenser(coil=FINNED)["coil"]["ua"] == pytest.approx(4025, abs=0.5)


def test_the_wall_and_fouling_of_a_coil():
    result = condenser(coil=FINNED | {"wall_resistance": 1e-5, "inside_fouling": 2e-4, "outside_fouling": 1e-3})
    assert 1 / result["coil"]["ua"] == pytest.approx(1 / 4025 + 1e-5 / 14.25 + 2e-4 / 15 + 1e-3 / 105.66, rel=2e-4)


def test_clean_and_fouled():
    assert condenser(fouling={"service_u": 990, "resistance": 0.000176})["fouling"]["clean_u"] == pytest.approx(
        1199, abs=0.5
    )
    assert condenser(fouling={"clean_u": 1199, "resistance": 0.000176})["fouling"]["service_u"] == pytest.approx(
        990, abs=0.5
    )


def test_the_condensing_film():
    plate = LIQUID | {"temperature_difference": 8, "height": 2.8 * 0.019}
    assert condenser(condensing_film=COLUMN)["condensing_film"] == pytest.approx(1065, abs=0.5)
    assert condenser(condensing_film=plate)["condensing_film"] == pytest.approx(1065 * 0.943 / 0.725, abs=1)


def test_the_film_in_a_tube_warns_of_slow_flow():
    fast, slow = (condenser(tube_film=IN_TUBE | {"speed": speed}) for speed in (1, 0.05))
    assert (fast["tube_film"], slow["tube_film"]) == pytest.approx((4600, 4600 * 0.05**0.8))
    assert [len(each["working"]["notes"]) for each in (fast, slow)] == [0, 1]


def test_films_feed_the_coil_and_the_coil_the_balance():
    result = condenser(
        condensing_film=COLUMN,
        tube_film=IN_TUBE,
        coil={"prime_area": 10, "inside_area": 8},
        balance=AIR_COOLED | {"u": None, "duty": None},
    )
    ua = 1 / (1 / 10_650 + 1 / 36_800)
    assert result["balance"]["duty"] == pytest.approx(15_000 * 13 * (1 - math.exp(-ua / 15_000)), rel=5e-4)


def test_an_air_cooled_coil_condenses_inside():
    result = condenser(condensing_film=COLUMN, coil=FINNED | {"inside_film": None})
    assert result["coil"]["inside"] == pytest.approx(1 / (1065 * 15), rel=5e-4)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "balance: is missing"),
        ({"balance": AIR_COOLED | {"duty": 195e3}}, "balance.duty: .* 195000 W, with an endless area"),
        (
            {"balance": AIR_COOLED | {"area": 100, "mass_flow": None}},
            "balance.duty: .* 39000.0 W, with an endless flow",
        ),
        ({"balance": AIR_COOLED | {"area": 1, "inlet": None}}, "balance.duty: .*absolute zero"),
        ({"balance": AIR_COOLED | {"inlet": 48}}, "balance.condensing_temperature: .*crossed"),
        ({"balance": AIR_COOLED | {"area": 100}}, "balance: has nothing to solve for"),
        ({"balance": AIR_COOLED | {"inlet": None}}, "balance.area: is missing, and so is the inlet"),
        ({"balance": AIR_COOLED | {"volume_flow": 1}}, "balance.volume_flow: cannot stand beside"),
        ({"coil": FINNED | {"fin_efficiency": None}}, "coil.fin_efficiency: is needed"),
        ({"coil": FINNED | {"inside_film": None}}, "coil.inside_film: is missing"),
        ({"fouling": {"service_u": 1000, "resistance": 0.001}}, "fouling.resistance: must be less"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(InputError, match=f"^{message}"):
        condenser(**keys)

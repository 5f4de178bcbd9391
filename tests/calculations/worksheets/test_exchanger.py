import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from calculations.errors import InputError
from calculations.worksheets.solve import solve_worksheet

K = 40


def exchanger(hot, cold, duty=1000, **keys):
    case = {"worksheet": "exchanger", "duty": duty, "conductance_per_length": K, "hot": hot, "cold": cold}
    return solve_worksheet(case | keys)


def side(rate, **temperature):
    return {"capacity_rate": rate, **temperature} if rate else {"temperature": next(iter(temperature.values()))}


def integrated(hot_in, cold_out, hot_rate, cold_rate, positions):
    """Both temperatures and the heat passed, by stepping along the exchanger from where the hot side enters."""

    def slopes(_, state):
        passing = K * (state[0] - state[1])
        return [-passing / (hot_rate or math.inf), -passing / (cold_rate or math.inf), passing]

    return solve_ivp(slopes, (0, positions[-1]), [hot_in, cold_out, 0], t_eval=positions, rtol=1e-11, atol=1e-11).y


@pytest.mark.parametrize("cold_key", ["inlet", "outlet"])
@pytest.mark.parametrize("hot_key", ["inlet", "outlet"])
@pytest.mark.parametrize(
    ("hot_rate", "cold_rate"),
    [(300, 700), (700, 300), (400, 400), (400, 400 + 1e-9), (None, 300), (300, None), (None, None)],
)
def test_the_length_agrees_with_numerical_integration(hot_rate, cold_rate, hot_key, cold_key):
    hot, cold, passed = integrated(20, 9, hot_rate, cold_rate, [0, 3, 6])
    ends = {"inlet": (hot[0], cold[-1]), "outlet": (hot[-1], cold[0])}
    result = exchanger(
        side(hot_rate, **{hot_key: ends[hot_key][0]}), side(cold_rate, **{cold_key: ends[cold_key][1]}), passed[-1]
    )
    assert result["length"] == pytest.approx(6, rel=1e-8)
    assert result["profile"][12] == pytest.approx({"position": 3, "hot": hot[1], "cold": cold[1]}, rel=1e-7)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(st.floats(10, 1e4), st.floats(10, 1e4), st.floats(0.01, 0.99))
def test_the_length_agrees_with_effectiveness_and_transfer_units(hot_rate, cold_rate, share):
    least, most = sorted((hot_rate, cold_rate))
    result = exchanger(side(hot_rate, inlet=30), side(cold_rate, inlet=10), share * least * 20)
    units, slack = K * result["length"] / least, 1 - least / most
    gained = -math.expm1(-units * slack) / slack if slack else units
    assert gained / (1 + (1 - slack) * gained) == pytest.approx(share, rel=1e-9)
    assert result["greatest_duty"] == pytest.approx(least * 20)


def test_a_side_with_no_flow_keeps_its_temperature():
    assert exchanger({"inlet": 7.5}, {"outlet": 2.5})["length"] == pytest.approx(5)


def test_the_duty_of_a_body_and_the_conductance_of_a_tube():
    tube = {"inner_diameter": 0.02, "outer_diameter": 0.024, "conductivity": 50, "inside_film": 2000}
    result = exchanger(
        {"temperature": 7.5},
        {"inlet": 1, "mass_flow": 0.2, "specific_heat": 4000},
        duty=None,
        load={"k": 0.4, "mean_area": 100, "fan_power": 200},
        conductance_per_length=None,
        tube=tube | {"outside_film": 50, "fouling": 0.0002, "fin_factor": 10},
    )
    chain = 0.0007 / 0.02 + math.log(1.2) / 100 + 1 / (500 * 0.024)
    assert (result["duty"], result["cold"]["outlet"]) == pytest.approx((1200, 2.5))
    assert result["conductance_per_length"] == pytest.approx(math.pi / chain)


@pytest.mark.parametrize("duty", [2700, 2701, 1e6])
@pytest.mark.parametrize("rates", [(300, 700), (700, 300), (300, 300), (None, 300)])
def test_an_impossible_duty_is_refused_with_the_greatest(rates, duty):
    with pytest.raises(InputError, match=r"^duty: .*greatest possible duty is 2700\.00 W"):
        exchanger(side(rates[0], inlet=10), side(rates[1], inlet=1), duty)


@pytest.mark.parametrize("cold", [10, 12])
def test_crossed_inlets_are_refused(cold):
    with pytest.raises(InputError, match=r"^hot\.inlet: .*crossed"):
        exchanger(side(300, inlet=10), side(700, inlet=cold))


def test_in_counterflow_the_cold_outlet_may_pass_the_hot_one():
    hot, cold = side(100, outlet=10), side(100, outlet=15)
    assert exchanger(hot, cold)["length"] == pytest.approx(1000 / (K * 5))
    with pytest.raises(InputError, match="duty: must be more than 500"):
        exchanger(hot, cold, duty=400)


@pytest.mark.parametrize(
    ("keys", "field"),
    [
        ({"duty": 0}, "duty"),
        ({"duty": None}, "duty"),
        ({"load": {"k": 0.4, "mean_area": 100}}, "load"),
        ({"conductance_per_length": -1}, "conductance_per_length"),
        ({"hot": {"inlet": 10, "outlet": 5}}, "hot.outlet"),
        ({"hot": {"temperature": 10, "capacity_rate": 5}}, "hot.temperature"),
        ({"cold": {"inlet": 1, "mass_flow": 1}}, "cold.specific_heat"),
        ({"cold": {"outlet": 1, "capacity_rate": 1}}, "duty"),
    ],
)
def test_refusals_name_the_key(keys, field):
    with pytest.raises(InputError) as refusal:
        exchanger(**{"hot": {"inlet": 10}, "cold": {"inlet": 1}} | keys)
    assert refusal.value.field == field

import pytest

from calculations.rounding import half_up, significant


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.00994, "0.0099"), (0.00995, "0.010"), (0.0104, "0.010"), (0.0995, "0.10"), (9.95, "10"), (0.0125, "0.013")],
)
def test_two_figures_across_a_decade(value, text):
    assert significant(value) == text


def test_every_half_goes_up():
    for thousandths in range(5, 1000, 10):
        assert half_up(thousandths / 1000, 2) * 100 == (thousandths + 5) // 10

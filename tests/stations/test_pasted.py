"""Every table here is simulated. The expected corrections are worked out from its cells."""

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given, settings
from hypothesis import strategies as st

from thermweb.common.errors import RefusalError
from thermweb.common.tabular.questions import Questions, UnansweredError
from thermweb.stations.instruments.entries import figures_of
from thermweb.stations.instruments.pasted.reading import understand


def read(text, kind="sensor", answers=()):
    """Each instrument's readings, corrections and standard uncertainties. Every answer must be asked for."""
    left, given = list(answers), {}
    while True:
        questions = Questions(given)
        try:
            entries = understand(text, kind, (), questions).entries
            break
        except UnansweredError:
            if not left:
                raise
            given[[*questions.asked][-1]] = left.pop(0)
    assert not left
    found = {}
    for entry in entries:
        figures = figures_of(entry, kind, 0.1, 2)
        rows = figures["points"]["rows"] if figures["points"] else [figures | {"reading": None}]
        found[entry.name] = [(r["reading"], r["correction"], r["uncertainty"] / r["coverage_factor"]) for r in rows]
    return found


def near(**instruments):
    return {name: [pytest.approx(point, abs=1e-6) for point in points] for name, points in instruments.items()}


# At 0 and 30 °C, Ti1 reads 0.10 and 30.30, and Ti2 reads −0.20 and 29.90.
TI1, TI2 = [(0.1, -0.1, 0.05), (30.3, -0.3, 0.05)], [(-0.2, 0.2, 0.05), (29.9, 0.1, 0.05)]
ROWS = [("Ti1", "0,00", "0,10"), ("Ti1", "30,00", "30,30"), ("Ti2", "0,00", "−0,20"), ("Ti2", "30,00", "29,90")]


@pytest.mark.parametrize("separator", ["\t", ";", " | ", "   "])
@pytest.mark.parametrize(
    "headings",
    [
        "Sensor;Reference temperature (°C);Indicated value (°C);Error (K);Expanded uncertainty (k = 2)",
        "Channel No.;Standard reading;UUT reading;Deviation;U95",
        "Voie;Température de référence en °C;Valeur lue;Erreur d'indication;Incertitude élargie (k=2)",
        "Fühler;Anzeige Normal / °C;Anzeige Prüfling / °C;Messabweichung / K;Erweiterte Messunsicherheit",
        "Kanal;Sollwert;Istwert;Abweichung;MU",
        "Sonda;Patrón [°C];Lectura [°C];Error;Incertidumbre",
        "Датчик;Показания эталона, °С;Показания прибора, °С;Погрешность, °С;Расширенная неопределённость",
    ],
)
def test_a_long_table_in_each_language(headings, separator):
    errors = ("+0,10", "+0,30", "-0,20", "-0,10")
    lines = [headings.split(";"), *([*row, error, "± 0,10"] for row, error in zip(ROWS, errors, strict=True))]
    assert read("\r\n".join(map(separator.join, lines))) == near(Ti1=TI1, Ti2=TI2)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("Reference;Ti1;Ti2\n0;0.1;-0.2\n30;30.3;29.9", []),
        ("Reference,Ti1 (°C),Ti2 (°C)\n30,30.3,29.9\n0,0.1,-0.2", []),
        ("Reference (°C) Ti1 Ti2\n0,0 0,1 -0,2\n30,0 30,3 29,9", []),
        ("Point;Reference;Ti1;U;Ti2;U\n1;0;0.1;0.1;-0.2;0.1\n2;30;30.3;0.1;29.9;0.1", []),
        ("Temperature;Ti1;Ti2\n0;-0.1;0.2\n30;-0.3;0.1", ["correction"]),
        ("Temperature;Ti1;Ti2\n0;0.1;-0.2\n30;0.3;-0.1", ["error"]),
        ("Référence;Correction Ti1;Correction Ti2\n0;-0,1;0,2\n30;-0,3;0,1", []),
        ("Sensor;0 °C;30 °C\nTi1;-0.1;-0.3\nTi2;0.2;0.1", ["correction"]),
        ("Sensor;0;30\nTi1;0.1;30.3\nTi2;-0.2;29.9", []),
        ("Corrections in mK\n\t0 °C\t30 °C\nTi1\t-100\t-300\nTi2\t200\t100", []),
        ("Name;Error at 0 °C;Error at 30 °C;u\nTi1;0.1;0.3;0.05\nTi2;-0.2;-0.1;0.05", []),
        ("Sensor\tKorrektur (K)\t\n\t0 °C\t30 °C\nTi1\t-0,1\t-0,3\nTi2\t0,2\t0,1", []),
        ("Sensor;0 °C;30 °C\nTi1;0.1;30.3\nTi2;-0.2;29.9\nUncertainty;0.1;0.1", []),
        ("Sensor;Ref 1;Reading 1;Ref 2;Reading 2;U95\nTi1;0;0.1;30;30.3;0.1\nTi2;0;-0.2;30;29.9;0.1", []),
        ("Sensor;Point1 (°C);Error1;Point2 (°C);Error2\nTi1;0;0.1;30;0.3\nTi2;0;-0.2;30;-0.1", []),
        ("Sensor;Ref;Reading;Deviation\nTi1;0;0.1;0.10\nTi1;30;30.3;0.30\nTi2;0;-0.2;-0.20\nTi2;30;29.9;-0.10", []),
        ("Sensor;Nominal;Reading;Error\nTi1;0;0.1;0.1\nTi1;31;30.3;0.3\nTi2;0;-0.2;-0.2\nTi2;31;29.9;-0.1", []),
        ("Reference;0;30\nTi1;0.1;30.3\nTi2;-0.2;29.9", []),
        (
            "\tTi1\t\tTi2\t\nReference\tReading\tU\tReading\tU\n°C\t°C\tK\t°C\tK\n0\t.1\t.1\t-.2\t.1\n30\t30.3\t.1\t29.9\t.1",
            [],
        ),
        ("Sensor;Reading;Correction;U;k\nTi1;0.1;-0.1;.15;3\n;30.3;-0.3;.1;2\nTi2;-0.2;0.2;.1;2\n;29.9;0.1;.05;1", []),
        ("Sensor;Reference;Écart\nTi1;0;0.1\nTi1;30;0.3\nTi2;0;-0.2\nTi2;30;-0.1", ["error"]),
        ("Sensor;Ref;Deviation (ref − reading)\nTi1;0;-0.1\nTi1;30;-0.3\nTi2;0;0.2\nTi2;30;0.1", []),
        ("Sensor;Ref °F;Reading °F;U\nTi1;32;32.18;.18\nTi1;86;86.54;.18\nTi2;32;31.64;.18\nTi2;86;85.82;.18", []),
        (
            "Certificate;12\nSensor: Ti1\nReference;Reading;U\n0;0.1;.15\n30;30.3;.15\n\n"
            "Sensor;Ti2\nReference;Reading;U\n0;-0.2;.15\n30;29.9;.15\nUncertainties are for k = 3.",
            [],
        ),
        ("Reference;Reading\nTi1\n0;0.1\n30;30.3\nTi2\n0;-0.2\n30;29.9", []),
        (
            "Sensor;Ref;Reading as found;Reading as left;Tolerance;Result\n"
            "Ti1;0;1;0.1;0.5;pass\nTi1;30;31;30.3;0.5;pass\nTi2;0;1;-0.2;0.5;pass\nTi2;30;31;29.9;0.5;pass",
            ["unused", "reading"],
        ),
    ],
)
def test_each_layout_gives_the_same_points(text, answers):
    assert read(text, answers=answers) == near(Ti1=TI1, Ti2=TI2)


def test_one_instrument_is_named_above_its_table_or_asked_for():
    table = "Reference;Reading\n0;0.1\n30;30.3"
    turned = "Ti1\nReference;0;30\nReading;0.1;30.3\nCorrection;-0.1;-0.3"
    assert read(f"Ti1\n{table}") == read(table, answers=["Ti1"]) == read(turned) == near(Ti1=TI1)
    assert [*read(table, answers=["Te1..Te3"])] == ["Te1", "Te2", "Te3"]


def test_one_correction_for_every_reading():
    assert read("Name;Error;Uncertainty\nT1;0.04;0.12\nT2;-0.1") == near(
        T1=[(None, -0.04, 0.06)], T2=[(None, 0.1, 0.05)]
    )
    assert read("Sensor; 0.1\nPower; 2") == near(Sensor=[(None, 0.1, 0.05)], Power=[(None, 2, 0.05)])


def test_a_stated_correction_counts_where_it_is_finer_than_the_reading():
    assert read("Name;Reference;Reading;Correction\nT;30.012;30.1;-0.06") == near(T=[(30.1, -0.06, 0.05)])


def test_meters_and_gauges_in_their_own_units():
    power = near(P=[(505, -5, 0.505), (1990, 10, 1.99)])
    assert read("Name;Applied (kW);Reading;U (%)\nP;0.5;0.505;0.2\nP;2;1.99;0.2", "meter") == power
    assert read("Name;Load (W);Error (%);U (%)\nP;500;1;0.2\nP;2,000;-0.5;0.2", "meter", ["thousands"]) == power
    assert read("Name;Load;Error;U\nP;500;1;0.2\nP;2 000;-0.5;0.2", "meter", ["W", "%"]) == power
    tape = near(Tape=[(1, 0.0002, 0.0002), (10, -0.0015, 0.0004)])
    assert read("Name;Nominal length (m);Correction (mm);U (mm)\nTape;1;0.2;0.4\nTape;10;-1.5;0.8", "gauge") == tape


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ti1; 0.04; 0.12", "Line 1: Several figures need a line of headings"),
        ("0; 0.1\n-20; 0.3", "Line 2: Give a name"),
        ("Sensor;Reference;Reading;Correction\nT1;30.00;30.30;0.30", "Line 2.*Check the figures and the sign"),
        ("Sensor;Reference;Reading\nT1;30;30.3\nT1;30;30.2", "Line 3.*twice"),
        ("Sensor;Reference;Reading;Correction\nT1;0;0.1;0.1", "Check the figures and the sign"),
        ("Sensor;Reference;Reading;Error\nT1;30;30.1;0.4", "Check the figures and the sign"),
        ("Sensor,Reference,Reading,U", "need a line of headings"),
        ("Sensor;Correction\nT1;0.1\nT1;0.2", "Line 3.*add a column"),
        ("Sensor;Reference;Reading\nT1;30;3O.3", "is not a number"),
        ("Sensor;Reference;Error\nT1;30;±0.3", "is not a number"),
        ("Sensor;Reference;Reading\nT1;0;0.1\nT1;30;", "Line 3.*no figures"),
        ("Sensor;Reference;Reading\nT1;0;0.1\nT2;n/a;n/a", "Line 3.*no figures"),
        ("Sensor;Reference;Reading\nT2;n/a;n/a\nT1;0;0.1", "Line 2.*no figures"),
        ("Sensor;Reference;Reading\nT1;0;0.1;7", "4 cells under 3"),
        ("Sensor,Reference,Reading\nT1,30,30,3", "4 cells under 3"),
        ("Sensor;Reference;Reading (Ω)\nT1;0;100.02", "is in Ω"),
        ("Sensor;Reference;Reading\nT1;0;100.02", "Check their unit"),
        ("Sensor;Reference;Reading\nT1;0;2\nT1;1;1", "must rise"),
        ("Sensor;1;2;3\nT1;0.1;0.2;0.3", "no calibration points"),
        ("Sensor;Reference;U\nT1;0;0.1", "No heading above names a reading"),
        ("Sensor;Reading\nT1;0.1", "needs two of these"),
        ("Sensor;Reference;Reading;U;k\nT1;0;0.1;0.1;95", "between 1 and 5"),
    ],
)
def test_what_cannot_be_right_is_refused(text, message):
    with pytest.raises((ValidationError, RefusalError), match=message):
        read(text, answers=["correction"] * text.startswith("Sensor;1"))


CELLS = [
    "Sensor",
    "Reference",
    "Reading",
    "Error",
    "Écart",
    "U",
    "k",
    "Point",
    "Ti1",
    "0 °C",
    "°F",
    "(W)",
    "%",
    '"',
    "",
]
CELLS += ["0", "1", "2", "30", "-0,1", "1,000", "1e99", "1.2.3", "–"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(CELLS), max_size=4), max_size=5),
    st.sampled_from(["sensor", "meter", "gauge"]),
    st.sampled_from(";\t, "),
    st.randoms(use_true_random=False),
)
def test_any_text_is_read_or_refused(lines, kind, separator, random):
    answers = {}
    for _ in range(20):
        questions = Questions(answers)
        try:
            for entry in understand("\n".join(map(separator.join, lines)), kind, (), questions).entries:
                assert figures_of(entry, kind, 0.1, 2)["uncertainty"] > 0
        except UnansweredError:
            last = [*questions.asked.values()][-1]
            answers[last.key] = random.choice([*last.choices] or ["T"])
            continue
        except (ValidationError, RefusalError):
            pass
        return
    pytest.fail("the questions have no end")


def test_a_ditto_repeats_the_cell_above():
    table = "Sensor;Reference °C;Correction K;U (k=2) K\nTi1;0;0,1;0,05\n{0};30;0,2;{1}"
    assert understand(table.format("idem", '"'), "sensor") == understand(table.format("Ti1", "0,05"), "sensor")


def test_a_plain_list_is_read_as_any_table():
    assert [each.correction for each in understand('"Ti1";"0,04"\nTi2;idem', "sensor").entries] == [0.04, 0.04]
    with pytest.raises(ValidationError, match="Line 2: “Average” is no instrument"):
        understand("Ti1;0,04\nAverage;0,04", "sensor")

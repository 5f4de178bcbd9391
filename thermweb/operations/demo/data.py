"""What the demonstration station holds. The wagons' and the tank's figures are published; the rest are simulated."""

from datetime import date
from typing import Any

from calculations import published
from thermweb.stations.models.station import DEMONSTRATION_KEY

STATION: dict[str, Any] = {
    "creation_key": DEMONSTRATION_KEY,
    "name": "Demonstration station",
    "address": "For trying Thermweb out.\nIts documents have no force.",
    "place": "Demonstration",
    "country_sign": "XX",
    "number_prefix": "DEMO",
    "time_zone": "UTC",
    "authority": "Demonstration authority",
    "issues_certificates": True,
}

_SET_POINTS = {"inside_temperature": 32.5, "outside_temperature": 7.5}
_WAGON_PAPER = "a working paper for the ATP working party (ECE/TRANS/WP.11)"


def _wall(*layers: tuple[str, float]) -> list[dict[str, Any]]:
    return [{"material": name, "thickness": millimetres / 1000, "conductivity": None} for name, millimetres in layers]


def _panel(foam: float) -> list[dict[str, Any]]:
    return _wall(("Glass-reinforced polyester", 2), ("Polyurethane foam", foam), ("Glass-reinforced polyester", 2))


def _assumed(number: str, foam: float) -> dict[str, Any]:
    """What a mark needs, and no paper gives."""
    walls = {part: _panel(foam) for part in ("roof", "floor", "sides")}
    return {"body_number": f"Simulated {number}", "builder": "Demo builder", "walls": walls}


TYPED_TESTS: tuple[tuple[dict[str, Any], dict[str, Any]], ...] = (
    (
        {
            "kind": "wagon",
            "registration": "Published wagon 1",
            "body_type": "21 m wagon",
            **_assumed("W-1", 192),
            "body": {**published.FIRST_WAGON, "outside": published.FIRST_WAGON_OUTSIDE},
        },
        {
            "method": "B",
            **published.FIRST_WAGON_TEST,
            "remarks": f"Figures from {_WAGON_PAPER}. It gives only ΔT: the rest, with 32.5 and 7.5 °C, is assumed.",
        },
    ),
    (
        {
            "kind": "wagon",
            "registration": "Published wagon 2",
            "body_type": "15.75 m wagon",
            "body": {**published.SECOND_WAGON, "outside": published.SECOND_WAGON_OUTSIDE},
        },
        {
            "method": "B",
            **published.SECOND_WAGON_TEST,
            "remarks": f"Figures from {_WAGON_PAPER}. The date is assumed.",
        },
    ),
    (
        {
            "kind": "lorry",
            "registration": "Simulated van",
            "body_type": "Panel van",
            **_assumed("V-1", 46),
            "tare": 2300.0,
            "payload": 1200.0,
            "rear_doors": 2,
            "side_doors": 1,
            "peculiarities": "Two wheel arches",
            "body": {
                "shape": "panel_van",
                "profile": "wheel_arches",
                "inside": {
                    "length_a": 3.15,
                    "length_b": 3.12,
                    "length_c": 2.96,
                    "width_a": 1.24,
                    "width_b": 1.62,
                    "width_c": 1.40,
                    "band_a": 0.36,
                    "band_b": 0.84,
                    "band_c": 0.55,
                    "height": [1.75, 1.74, 1.76],
                },
            },
        },
        {
            "method": "C",
            "power": 372.0,
            **_SET_POINTS,
            "fan_flow": 450.0,
            "air_speed": 1.4,
            "remarks": "Simulated figures.",
        },
    ),
    (
        {
            "kind": "semi-trailer",
            "registration": "Published tank",
            "body_type": "Round tank",
            **_assumed("T-1", 86),
            "body": {"shape": "tank", "outside": {"length": 10.0, "major_axis": 2.0, "minor_axis": 2.0}},
        },
        {
            "method": "D-inward",
            "power": 646.68,
            **_SET_POINTS,
            "remarks": "The worked example of ECE/TRANS/WP.11/2021/04. All but its size and power is assumed.",
        },
    ),
)

SEMI_TRAILER: dict[str, Any] = {
    "kind": "semi-trailer",
    "registration": "Simulated trailer 1",
    "serial_number": "SIM-0001",
    "make": "Demo make",
    "body_make": "Demo body",
    "body_type": "13.6 m box",
    "body_number": "B-0001",
    "builder": "Demo builder",
    "built_on": date(2026, 1, 15),
    "tare": 8600.0,
    "payload": 27400.0,
    "rear_doors": 2,
    "side_doors": 0,
    "vents": 0,
    "openings": "Rear doors over the whole end, each 1.23 × 2.60 m",
    "walls": {
        "roof": _panel(101),
        "floor": _wall(
            ("Aluminium", 3), ("Plywood", 18), ("Polyurethane foam", 122), ("Glass-reinforced polyester", 2)
        ),
        "sides": _panel(66),
    },
    "body": {
        "shape": "box",
        "inside": {"length": [13.35, 13.352, 13.348], "width": [2.46, 2.461, 2.459], "height": 2.6},
        "outside": {"length": 13.6, "width": 2.6, "height": 2.85},
    },
}
SISTER = {"registration": "Simulated trailer 2", "serial_number": "SIM-0002", "body_number": "B-0002"}
IN_THE_CHAMBER = {"registration": "Simulated trailer 3", "serial_number": "SIM-0003", "body_number": "B-0003"}
WALL_SHEET = {**_SET_POINTS, "inside_film__convection": 15.0, "outside_film__convection": 10.0}
TRAILER_CONDUCTANCE = 56.0  # W/K
LOGGED = {
    "fan_flow": 4700.0,
    "air_speed": 1.5,
    "remarks": "The log is simulated, and so are the vehicle and the instruments.",
}
# In W, at −20, −10 and 0 °C.
UNIT_CAPACITIES = (8200.0, 11500.0, 15000.0)
TYPED_TRAILER: dict[str, Any] = {
    "power": 1450.0,
    "inside_temperature": 32.5,
    "outside_temperature": 7.5,
    "fan_flow": 4700.0,
    "air_speed": 1.5,
    "remarks": "Simulated figures.",
}
OLD_TRAILER = SEMI_TRAILER | {
    "registration": "Simulated trailer, renewed",
    "serial_number": "SIM-0020",
    "body_type": "13.6 m box, earlier type",
    "body_number": "B-0020",
}

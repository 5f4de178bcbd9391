"""A box whose design K is known by hand."""

from thermweb.worksheets.models import Worksheet
from thermweb.worksheets.services import save_worksheet

# With both films, 1/K = 0.1/0.03 + 1/10 + 1/15 = 3.5 m²K/W, and so λ = K·d = 0.02857 W/m·K.
# The parts' mean areas add up to S within 0.001 %.
FOAM = [{"material": "Aged foam", "thickness": 0.1, "conductivity": 0.03}]
WALLS = {"roof": FOAM, "floor": FOAM, "sides": FOAM}
FILMS = {"inside_film__convection": 10.0, "outside_film__convection": 15.0}
AIR = {"inside_temperature": 32.5, "outside_temperature": 7.5}


def wall_sheet(cast, vehicle, name="As built", **inputs):
    sheet = Worksheet(station=cast.station, kind="wall", name=name, vehicle=vehicle, inputs=AIR | FILMS | inputs)
    return save_worksheet(worksheet=sheet, actor=cast.operator)

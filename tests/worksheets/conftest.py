import pytest

from tests.cast import signed_in
from tests.worksheets.sheets import WALLS, wall_sheet


@pytest.fixture
def operator(cast):
    return signed_in(cast.operator)


@pytest.fixture
def sheet(cast):
    return wall_sheet(cast, cast.vehicle(walls=WALLS))

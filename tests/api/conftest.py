import pytest


@pytest.fixture
def chamber(cast):
    from tests.api.caller import Caller

    return Caller(cast.operator)

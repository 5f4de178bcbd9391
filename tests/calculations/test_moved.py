import subprocess
import sys

import pytest

MOVED = {"calculations.logs.clock": "calculations.logs.elapsed", "calculations.logs.mapping": "calculations.logs.roles"}


@pytest.mark.process
@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_an_old_path_gives_the_same_module_however_it_is_imported(old, new):
    package, _, name = old.rpartition(".")
    script = f"""
from {old} import __name__ as name
from {package} import {name} as by_package
import {old}, {new}
assert {old} is by_package is {new}
assert name == {new}.__spec__.name == "{new}"
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr

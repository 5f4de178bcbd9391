import re
import subprocess

import pytest

from calculations.errors import InputError
from calculations.simulation import simulated_csv
from tests.cast import pdf_text
from tests.operations.servers import Browser, serving, thermweb
from thermweb.operations.demo import station
from thermweb.stations.models.station import DEMONSTRATION_KEY, Station


@pytest.mark.long
@pytest.mark.process
def test_the_demonstration_serves_at_once_and_issues_every_model(tmp_path):
    data = tmp_path / "data"
    with serving("--demo", "--workers=1", data=data) as server, Browser(server) as browser:
        assert browser.sign_in("operator", re.search(r"password (\S+)", server.output)[1]).status == 302
        # The first start has read a log of its own, and the worker must still be able to read one.
        begun = browser.send("/tests/new/?like=5", {"registration": "Another"}).headers["Location"]
        files = {"logs": ("log.csv", simulated_csv(conductance=57.0))}
        result = browser.send(begun.replace("dimensions", "test"), files=files).headers["Location"]
        assert "conditions unchecked: 1" in browser.get(result).text

    before = thermweb("verify-audit", data=data).stdout
    assert thermweb("demo", data=data).returncode == 0
    assert thermweb("verify-audit", data=data).stdout == before != ""

    thermweb("export-reports", tmp_path / "out", data=data)
    exported = sorted((tmp_path / "out").iterdir())
    texts = [pdf_text(file.read_bytes()) for file in exported]
    first, second, van, tank, trailer, _, check, *_, certificate, renewed, compartments, _, inspection, _ = texts
    assert all(part in first for part in ("Model 1 A", "Model 2 A", "Method B", "262.749", "K = 0.164"))
    assert all(part in second for part in ("186.860", "K = 0.343", "23.00 °C", "No mark"))
    assert "Step of Method C" in van
    assert all(part in tank for part in ("Model 1 B", "Model 2 B", "K = 0.397", "Method D (tanks)"))
    assert "proposal" not in tank
    assert "The log is simulated" in trailer
    assert "FRC" in certificate
    assert "The pull-down is simulated" in check and "Model 3" in inspection
    assert "In-service check of the appliance" in renewed
    assert "Annex to the certificate" in compartments
    for file in exported:
        assert "Signature is Valid" in subprocess.run(["pdfsig", file], capture_output=True, text=True).stdout


def test_it_stays_out_of_a_real_stations_database(cast):
    with pytest.raises(InputError, match="folder of its own"):
        station.load()


def test_a_restored_demonstration_gets_a_password_that_works(cast, tmp_path, monkeypatch):
    monkeypatch.setenv("THERMWEB_DATA", str(tmp_path))
    Station.objects.update(creation_key=DEMONSTRATION_KEY)
    station.load()
    cast.operator.refresh_from_db()
    assert cast.operator.check_password(station.password())

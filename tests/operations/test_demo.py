import subprocess

import pytest
from django.core.management import call_command
from django.test import Client

from calculations.errors import InputError
from tests.cast import pdf_text
from thermweb.operations import demo
from thermweb.stations.models import AuditEntry


@pytest.mark.real_pdf
@pytest.mark.django_db(transaction=True)
def test_the_demonstration_issues_every_model_and_pdfsig_accepts_each(tmp_path):
    call_command("demo")
    entries = AuditEntry.objects.count()
    call_command("demo")
    assert AuditEntry.objects.count() == entries
    assert Client().post("/sign-in/", {"username": "operator", "password": demo.password()}).status_code == 302

    call_command("export_reports", tmp_path)
    files = sorted(tmp_path.iterdir())
    first, second, van, tank, trailer, certificate = (pdf_text(file.read_bytes()) for file in files)
    assert all(part in first for part in ("Model 1 A", "Model 2 A", "Method B", "262.749", "K = 0.164"))
    assert all(part in second for part in ("186.860", "K = 0.343", "23.00 °C", "No mark"))
    assert "Step of Method C" in van
    assert all(part in tank for part in ("Model 1 B", "Model 2 B", "K = 0.397", "D-inward is a proposal"))
    assert "The log is simulated" in trailer
    assert "FRC" in certificate
    for file in files:
        assert "Signature is Valid" in subprocess.run(["pdfsig", file], capture_output=True, text=True).stdout


def test_it_stays_out_of_a_real_stations_database(cast):
    with pytest.raises(InputError, match="folder of its own"):
        demo.load()

import base64
import json
import subprocess
import sys
import zipfile
import zlib
from functools import cache
from io import BytesIO
from pathlib import Path

import pytest
from cryptography.hazmat.primitives import serialization
from pyhanko.pdf_utils.generic import StreamObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign import signers

from calculations.calculate import calculate, parse_case
from calculations.solve import solve_case
from reports.signatures.pades import certify
from reports.signatures.recomputing import attachments
from tests.reports.authority import DER, YEAR, Authority, rsa_key, serving
from thermweb.cli.main import main
from thermweb.common.pdf import render
from thermweb.stations.records.files import content_of

CASE = {
    "method": "A",
    "body": {"mean_area": 100},
    "test": {"power": 900, "inside_temperature": 32.5, "outside_temperature": 7.5},
}
RESULT = calculate(parse_case(CASE)).as_dict()  # K = 900 / (100 × 25) = 0.36


@cache
def certificate(life):
    return Authority().certificate("Own key", rsa_key(), life)


def unsigned(**files):
    embedded = [render.Embedded(f"{name}.json", json.dumps(data).encode()) for name, data in files.items()]
    return render.write(render.lay_out("K", {}), embedded)


def signed(content=None, server="", life=YEAR):
    secret = rsa_key().private_bytes(DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    content = content or unsigned(case=CASE, result=RESULT)
    return certify(content, secret, [certificate(life).public_bytes(DER)], name="The reviewer", server=server)


@cache
def stamped():
    with serving() as authority:
        authority.stamper.certs_to_embed = []  # its root has the name of the one behind `certificate`
        return signed(server=f"{authority.url}/stamp")


def released():
    with zipfile.ZipFile(Path(__file__).parents[1] / "fixtures" / "backup-1.0.0.zip") as backup:
        rows = map(json.loads, backup.read("tables/stations.storedfile.jsonl").splitlines())
    return [each for row in rows if (each := zlib.decompress(base64.b64decode(row[3]))).startswith(b"%PDF")]


def painted_over(content, then=None):
    writer, output = IncrementalPdfFileWriter(BytesIO(content)), BytesIO()
    writer.add_stream_to_page(0, writer.add_object(StreamObject(stream_data=b"1 g 0 0 999 999 re f")))
    if then:
        return then(writer)
    writer.write(output)
    return output.getvalue()


def stamp_again(writer):
    return signers.PdfTimeStamper(Authority().stamper).timestamp_pdf(writer, "sha256").getvalue()


@pytest.fixture
def verify(tmp_path, capsys):
    def run(content, *options):
        (tmp_path / "a.pdf").write_bytes(content)
        status = main(["verify", str(tmp_path / "a.pdf"), *map(str, options)])
        printed = capsys.readouterr()
        return status, printed.out + printed.err

    return run


def test_a_sound_document_verifies(verify):
    status, text = verify(signed())
    assert status == 0
    assert "0.3600 stated, 0.3600 recomputed" in text
    assert "by the signer's own clock" in text
    assert text.endswith("\nVerified\n")


def test_so_does_one_with_our_stamps_and_validation_data(verify):
    status, text = verify(stamped(), "--json")
    found = json.loads(text)
    assert (status, found["verified"], found["signature"]["stamped_by"]) == (0, True, "Common Name: Test stamps")
    assert found["result"]["figures"][0]["recomputed"] == pytest.approx(0.36)


def test_the_released_documents_verify(verify):
    outcomes = [verify(each) for each in released()]
    assert [(status, "0.3610 stated, 0.3610 recomputed" in text) for status, text in outcomes] == [(0, True)] * 3


@pytest.mark.real_pdf
def test_an_issued_report_verifies(cast, verify):
    status, text = verify(content_of(cast.report()))
    assert (status, "0.3609 stated, 0.3609 recomputed" in text) == (0, True)


@pytest.mark.parametrize("original", [signed, stamped])
@pytest.mark.parametrize(
    "change",
    [
        painted_over,
        lambda content: painted_over(content, stamp_again),
        lambda content: stamp_again(IncrementalPdfFileWriter(BytesIO(content))),
        lambda content: content + b"\n",
    ],
)
def test_whatever_is_added_fails(verify, original, change):
    status, text = verify(change(original()))
    assert (status, "added to the file after it was signed" in text) == (1, True)


def test_a_page_painted_over_in_place_of_the_closing_stamp_fails(verify):
    content = stamped()
    first = content[: content.rindex(b"%%EOF", 0, -10) + len(b"%%EOF\n")]
    assert verify(first)[0] == 0
    assert verify(painted_over(first, stamp_again))[0] == 1


def test_a_changed_or_cut_or_unsigned_file_fails(verify):
    content = signed()
    assert "does not match its signature" in verify(content.replace(b"The reviewer", b"The operator"))[1]
    assert "is not signed" in verify(unsigned(case=CASE, result=RESULT))[1]
    status, text = verify(content[:900])
    assert (status, "damaged" in text) == (1, True)


def test_a_key_that_had_expired_fails(verify):
    status, text = verify(signed(life=-YEAR / 365))
    assert (status, "the key was not valid on" in text) == (1, True)


@pytest.mark.parametrize(
    ("files", "status", "said"),
    [
        ({"case": CASE, "result": RESULT | {"k": 0.359}}, 1, "K does not follow from the case"),
        ({"case": CASE, "result": RESULT | {"insulation_class": "IN"}}, 0, "IN stated, IR recomputed (differs)"),
        ({"case": CASE}, 1, "result.json is not attached"),
        ({"case": CASE, "result": []}, 1, "not as Thermweb writes it"),
        ({"case": CASE | {"method": "Z"}, "result": RESULT}, 1, "cannot be calculated: method"),
        ({"inspection": {}}, 0, "nothing was recomputed"),
    ],
)
def test_the_attachments_are_judged(verify, files, status, said):
    found, text = verify(signed(unsigned(**files)))
    assert (found, said in text) == (status, True)


CHECK = {"appliance": "in_service", "mark": "FRC", "built_on": "2018-05-01"}
CHECK["figures"] = {"outside_temperature": 22, "minutes": 200}
TESTED = {"event": "k_test", "date": "2026-03-16", "k": 0.36, "class": "IR", "mean_area": 100}
CLAIMS = [{"entitlement": mark, "on": "2026-04-01", "history": [TESTED]} for mark in ("IR", "FRC")]
GRANTS = [{"allowed": True, "valid_until": "2032-03-31"}, {"allowed": False, "valid_until": None}]


@pytest.mark.parametrize(
    ("figures", "stated", "status", "said"),
    [
        ({}, {}, 0, "200.0000 stated, 200.0000 recomputed"),
        ({"minutes": 290}, {}, 1, "pull down time does not follow from the case"),
        ({}, {"passed": False}, 0, "no stated, yes recomputed (differs)"),
    ],
)
def test_a_check_of_an_appliance_is_recomputed(verify, figures, stated, status, said):
    case = CHECK | {"figures": CHECK["figures"] | figures}
    found, text = verify(signed(unsigned(case=case, result=solve_case(CHECK) | stated)))
    assert (found, said in text) == (status, True)


@pytest.mark.parametrize(
    ("cases", "results", "status", "said"),
    [
        (CLAIMS[0], GRANTS[0], 0, "IR until 2032-03-31 stated, 2032-03-31 recomputed Verified"),
        (CLAIMS, GRANTS, 0, "FRC allowed no stated, no recomputed"),
        (CLAIMS, GRANTS[:1] * 2, 0, "FRC allowed yes stated, no recomputed (differs)"),
        (CLAIMS, GRANTS[:1], 1, "entitlement-result.json is not as Thermweb writes it"),
    ],
)
def test_an_entitlement_is_recomputed(verify, cases, results, status, said):
    files = {"case": CASE, "result": RESULT, "entitlement": cases, "entitlement-result": results}
    found, text = verify(signed(unsigned(**files)))
    assert (found, said in " ".join(text.split())) == (status, True)


def test_a_log_beside_the_pdf_does_not_stand_in_for_a_missing_one(verify, tmp_path, monkeypatch):
    files = attachments(released()[0])
    (tmp_path / "log.csv").write_bytes(files["log.csv"])
    monkeypatch.chdir(tmp_path)
    status, text = verify(signed(unsigned(**{name: json.loads(files[f"{name}.json"]) for name in ("case", "result")})))
    assert (status, "log.csv is not attached" in text) == (1, True)


def test_the_signer_can_be_required(verify, tmp_path):
    own, other = tmp_path / "station.pem", tmp_path / "other.pem"
    own.write_bytes(certificate(YEAR).public_bytes(serialization.Encoding.PEM))
    other.write_bytes(Authority().certificate("Own key", rsa_key(), YEAR).public_bytes(serialization.Encoding.PEM))
    assert [verify(signed(), "--signer", each)[0] for each in (own, other, tmp_path / "a.pdf")] == [0, 1, 2]


def test_what_is_no_pdf_is_bad_input(verify, tmp_path):
    assert verify(b"K = 0.36") == (2, f"thermweb: {tmp_path / 'a.pdf'} is not a PDF\n")
    assert main(["verify", str(tmp_path / "missing.pdf")]) == 2


@pytest.mark.process
def test_it_needs_neither_django_nor_pango_and_logs_nothing(tmp_path):
    (tmp_path / "a.pdf").write_bytes(stamped())
    (tmp_path / "b.pdf").write_bytes(painted_over(stamped()))
    code = (
        "import sys; sys.modules.update(django=None, weasyprint=None); from thermweb.cli.main import main; "
        "sys.exit([main(['verify', each]) for each in sys.argv[1:]] != [0, 1])"
    )
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "a.pdf", tmp_path / "b.pdf"], capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")


TANK = {
    "shape": "tank",
    "inside": {"length": 6, "major_axis": 2, "minor_axis": 1.6, "dish_depth": 0.35},
    "thickness": 0.09,
}
DISHED = CASE | {"method": "B", "body": TANK}


@pytest.mark.parametrize(
    ("case", "share", "version", "status"),
    [(DISHED, 0.994, "1.1.0", 0), (DISHED, 0.994, "1.2.0", 1), (DISHED, 0.9, "1.1.0", 1), (CASE, 0.994, "1.1.0", 1)],
)
def test_a_result_that_a_later_release_corrects_is_told_from_an_altered_one(verify, case, share, version, status):
    result = solve_case(case)
    content = signed(unsigned(case=case, result=result | {"k": result["k"] * share, "version": version}))
    found, text = verify(content)
    assert (found, "CORRECTS" in text, "a dished tank grows" in text) == (status, not status, not status)
    assert json.loads(verify(content, "--json")[1])["corrected"] is (not status)
    found, text = verify(painted_over(content))
    assert (found, "orrected" in text) == (1, False)

import subprocess
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from asn1crypto import pem
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from reports.certification import certificates
from tests.cast import PASSWORD, signed_in
from tests.forms import errors, send
from thermweb.common.errors import RefusalError
from thermweb.stations.records.files import content_of


def pdfsig(content, folder):
    (folder / "document.pdf").write_bytes(content)
    return subprocess.run(["pdfsig", folder / "document.pdf"], capture_output=True, text=True).stdout


def trusted(content, cast):
    root = Certificate.load(pem.unarmor(signed_in(cast.reader).get("/station/signing/station.pem").content)[2])
    signature = PdfFileReader(BytesIO(content)).embedded_signatures[0]
    assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
    return validate_pdf_signature(signature, ValidationContext(trust_roots=[root])).bottom_line


def with_one_byte_changed(content):
    at = content.index(b"stream\n") + 20
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


def public_check(document, content):
    return Client().post(f"/v/{document.token}", {"pdf": SimpleUploadedFile("a.pdf", content)}).context["match"]


@pytest.mark.real_pdf
def test_one_changed_byte_is_caught(cast, tmp_path):
    report = cast.report()
    content = content_of(report)
    assert "Signature is Valid" in pdfsig(content, tmp_path)
    assert "Total document signed" in pdfsig(content, tmp_path)
    assert "(self-signed)" in pdfsig(content, tmp_path)
    assert trusted(content, cast)
    assert public_check(report, content) == "original"

    changed = with_one_byte_changed(content)
    assert "Digest Mismatch" in pdfsig(changed, tmp_path)
    assert not trusted(changed, cast)
    assert public_check(report, changed) == "none"


def test_the_public_page_shows_little_and_knows_duplicates(cast):
    document = cast.certificate(cast.report(cast.draft(cast.vehicle(make="A secret make"))))
    page = Client().get(f"/v/{document.token}").text
    assert all(text in page for text in (str(document), "IR", "BOX-1", f"{document.valid_until:%m-%Y}", "In force"))
    assert not any(text in page for text in ("secret make", "The issuer", "0.36"))
    assert len(document.token) >= 24
    assert Client().get(f"/v/{document.pk}").status_code == 404
    assert (
        public_check(document, content_of(certificates.issue_duplicate(document=document, actor=cast.issuer)))
        == "duplicate"
    )
    assert public_check(document, content_of(document.rests_on)) == "none"


def own_key(days):
    key, now = rsa.generate_private_key(65537, 2048), datetime.now(UTC)
    subject, issuer = (x509.Name.from_rfc4514_string(f"CN={name}") for name in ("Own key", "Test authority"))
    builder = x509.CertificateBuilder(issuer, subject, key.public_key(), 1, now - timedelta(9), now + timedelta(days))
    lock = serialization.BestAvailableEncryption(b"open")
    return SimpleUploadedFile(
        "key.p12", pkcs12.serialize_key_and_certificates(None, key, builder.sign(key, hashes.SHA256()), None, lock)
    )


def install(cast, file, passphrase="open"):
    return send(
        signed_in(cast.administrator), "/station/signing/", file=file, key_password=passphrase, password=PASSWORD
    )


def test_the_stations_own_key_signs_from_then_on(cast, tmp_path):
    assert "passphrase is wrong" in errors(install(cast, own_key(9), "shut"))["__all__"]
    assert "not valid today" in errors(install(cast, own_key(-1)))["__all__"]
    assert install(cast, own_key(9)).status_code == 302
    verdict = pdfsig(content_of(cast.report()), tmp_path)
    assert "Common Name: Own key" in verdict
    assert "Signature is Valid" in verdict


def test_a_key_under_a_passphrase_does_not_open_without_it(cast, settings):
    settings.SIGNING_KEY_PASSPHRASE = "kept outside the database"
    cast.report()
    settings.SIGNING_KEY_PASSPHRASE = ""
    with pytest.raises(RefusalError, match="THERMWEB_KEY_PASSPHRASE"):
        cast.report()

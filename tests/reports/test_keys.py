from datetime import timedelta
from io import BytesIO

import pytest
from asn1crypto import keys
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID as Purpose
from django.utils import timezone
from pypdf import PdfReader

from reports.models import SigningKey
from reports.signatures import keys as signing
from reports.signatures.keys import current_key, install_key, key_warning, sign
from reports.signatures.verifying import check_signature
from tests.cast import signed_in
from tests.reports.authority import YEAR, Authority, asn1, blank_page, rsa_key, usage
from thermweb.common.errors import RefusalError
from thermweb.common.pdf import render

DOCUMENT_SIGNING = x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36")


def install(cast, *extensions, **options):
    return install_key(actor=cast.administrator, content=Authority().key_file(*extensions, **options), passphrase="")


def purposes(*each):
    return x509.ExtendedKeyUsage(each)


@pytest.mark.parametrize(
    ("extensions", "key", "why"),
    [
        ([usage("key_encipherment")], rsa_key, "not for signing"),
        ([usage("digital_signature"), purposes(Purpose.SERVER_AUTH, Purpose.CLIENT_AUTH)], rsa_key, "web server"),
        ([], lambda: rsa_key(1024), "1024 bits"),
        ([], lambda: ec.generate_private_key(ec.SECP224R1()), "secp224r1"),
        ([], ed25519.Ed25519PrivateKey.generate, "RSA or elliptic-curve"),
    ],
)
def test_an_unfit_key_is_not_installed(cast, extensions, key, why):
    with pytest.raises(RefusalError, match=why):
        install(cast, *extensions, key=key())
    assert not SigningKey.objects.exists()


@pytest.mark.parametrize(
    ("extensions", "key"),
    [
        ([usage("content_commitment")], rsa_key),
        ([usage("digital_signature"), purposes(DOCUMENT_SIGNING)], lambda: ec.generate_private_key(ec.SECP384R1())),
        ([purposes(Purpose.CLIENT_AUTH, Purpose.EMAIL_PROTECTION)], rsa_key),
        ([], lambda: ec.generate_private_key(ec.BrainpoolP256R1())),
    ],
)
def test_a_fit_key_signs(cast, extensions, key):
    found = check_signature(sign(blank_page(), install(cast, *extensions, key=key()), name="The reviewer"))
    assert (found.faults, found.holder, found.person) == ([], "Common Name: Own key", "The reviewer")


def pss_certificate():
    authority = Authority()
    certificate = asn1(authority.certificate("Own key", rsa_key(), YEAR))
    body = certificate["tbs_certificate"]
    body["subject_public_key_info"]["algorithm"] = keys.PublicKeyAlgorithm({"algorithm": "rsassa_pss"})
    certificate["signature_value"] = authority.key.sign(body.dump(force=True), ec.ECDSA(hashes.SHA256()))
    return x509.load_der_x509_certificate(certificate.dump(force=True))


def test_a_pss_key_is_refused_by_name(cast, monkeypatch):
    """cryptography reads a PKCS#12 file with such a key, but cannot write one."""
    stored = current_key(cast.station)
    monkeypatch.setattr(pkcs12, "load_key_and_certificates", lambda *args: (rsa_key(), pss_certificate(), []))
    with pytest.raises(RefusalError, match="RSA-PSS"):
        install(cast)
    with pytest.raises(RefusalError, match="RSA-PSS"):
        sign(blank_page(), stored, name="The reviewer")


def test_a_key_whose_trial_page_fails_is_not_installed(cast, monkeypatch):
    other = Authority().certificate("Another key", ec.generate_private_key(ec.SECP256R1()), YEAR)
    mismatched = (ec.generate_private_key(ec.SECP256R1()), other, [])
    monkeypatch.setattr(pkcs12, "load_key_and_certificates", lambda *args: mismatched)
    with pytest.raises(RefusalError, match=r"trial page.*does not match"):
        install(cast)
    assert not SigningKey.objects.exists()


def test_a_weak_key_from_an_earlier_release_signs_on_but_fails_its_trial(cast):
    weak = signing._store(cast.station, rsa_key(1024), Authority().certificate("Old", rsa_key(1024), YEAR), [], None)
    assert check_signature(sign(blank_page(), weak, name="The reviewer")).holder == "Common Name: Old"
    assert "1024 bits" in signed_in(cast.administrator).post("/station/signing/?trial", follow=True).text


def test_the_signature_certifies_and_the_file_stays_pdf_1_7(cast):
    content = sign(render.write(render.lay_out("K", {})), current_key(cast.station), name="The reviewer")
    root = PdfReader(BytesIO(content)).root_object
    assert content.startswith(b"%PDF-1.7")
    assert "/Version" not in root
    assert set(root["/Extensions"]) - {"/Type"} == {"/ESIC"}
    reference = root["/Perms"]["/DocMDP"]["/Reference"][0].get_object()
    assert (reference["/TransformMethod"], reference["/TransformParams"]["/P"]) == ("/DocMDP", 1)


def test_the_warning_starts_sixty_days_before_the_key_expires(cast, monkeypatch):
    assert key_warning(cast.station) is None
    assert not SigningKey.objects.exists()
    install(cast, life=timedelta(61))
    assert key_warning(cast.station) is None
    key = install(cast, life=timedelta(59))
    assert f"expires on {key.valid_until:%Y-%m-%d}" in key_warning(cast.station)
    page = signed_in(cast.administrator).get("/station/signing/").text
    assert key_warning(cast.station) in page
    assert "Name a time-stamp server" in page
    monkeypatch.setattr(timezone, "now", lambda: key.valid_until + timedelta(1))
    assert "Nothing can be issued" in key_warning(cast.station)

import asyncio
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime
from io import BytesIO

import pytest
from asn1crypto import keys
from cryptography.hazmat.primitives import serialization
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.ades.report import AdESIndeterminate, AdESPassed
from pyhanko.sign.validation import DocumentSecurityStore, validate_pdf_signature
from pyhanko.sign.validation.ades import ades_lta_validation
from pyhanko.sign.validation.policy_decl import (
    PdfSignatureValidationSpec,
    RevinfoOnlineFetchingRule,
    RevocationInfoGatheringSpec,
    SignatureValidationSpec,
)
from pyhanko_certvalidator.context import CertValidationPolicySpec, ValidationContext
from pyhanko_certvalidator.policy_decl import CertRevTrustPolicy, RevocationCheckingPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager

from reports.documents.issuing import approve
from reports.models import Document
from reports.signatures.keys import current_key, install_key, sign
from reports.signatures.verifying import check_signature
from tests.cast import signed_in
from tests.reports.authority import DER, YEAR, asn1, blank_page, rsa_key, serving, usage
from thermweb.common.errors import RefusalError
from thermweb.stations.records.files import content_of
from thermweb.stations.records.saving import save_record

REPLY = "application/timestamp-reply"
REJECTION = b"\x30\x05\x30\x03\x02\x01\x02"


@pytest.fixture
def authority(cast):
    with serving() as served:
        cast.station.time_stamp_server = f"{served.url}/stamp"
        save_record(record=cast.station, actor=None)
        yield served


def install(cast, authority, *services, **options):
    content = authority.key_file(usage("content_commitment"), *map(authority.names, services), **options)
    return install_key(actor=cast.administrator, content=content, passphrase="")


@contextmanager
def years_later(years):
    """Parts of pyHanko read the clock whatever time they are given, so each of its modules gets a later one."""

    class AnyDatetime(type):
        def __instancecheck__(cls, value):
            return isinstance(value, datetime)

    class Later(datetime, metaclass=AnyDatetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + years * YEAR

    with pytest.MonkeyPatch.context() as patch:
        for name, module in list(sys.modules.items()):
            if name.startswith("pyhanko") and vars(module).get("datetime") is datetime:
                patch.setattr(module, "datetime", Later)
        yield


def verdict(content, authority, years):
    """By ETSI EN 319 102-1, as pyHanko has it: offline, trusting only the root, and asking for revocation data."""
    policy = CertValidationPolicySpec(
        trust_manager=SimpleTrustManager.build([asn1(authority.root)]),
        revinfo_policy=CertRevTrustPolicy(RevocationCheckingPolicy.from_legacy("hard-fail")),
    )
    offline = RevocationInfoGatheringSpec(RevinfoOnlineFetchingRule.LOCAL_ONLY)
    spec = PdfSignatureValidationSpec(SignatureValidationSpec(policy, revinfo_gathering_policy=offline))
    signature = PdfFileReader(BytesIO(content)).embedded_signatures[0]
    with years_later(years):
        return asyncio.run(ades_lta_validation(signature, spec)).ades_subindic


@pytest.mark.parametrize("service", ["crl", "ocsp"])
def test_a_signature_by_a_two_year_key_validates_in_year_five(cast, authority, service):
    install(cast, authority, service)
    content = content_of(cast.report())
    authority.asked.clear()
    assert verdict(content, authority, 4.5) == AdESPassed.OK
    assert not authority.asked
    assert verdict(content, authority, 12) != AdESPassed.OK  # the stamps' own certificate lasts eleven years


def test_without_a_stamp_it_does_not(cast, authority):
    content = sign(blank_page(), install(cast, authority), name="The reviewer")
    for years, accepted in ((1, True), (2.5, False)):
        context = ValidationContext([asn1(authority.root)], moment=datetime.now(UTC) + years * YEAR)
        signature = PdfFileReader(BytesIO(content)).embedded_signatures[0]
        assert validate_pdf_signature(signature, context).bottom_line == accepted
    assert isinstance(verdict(content, authority, 4.5), AdESIndeterminate)


def test_the_signature_covers_its_own_validation_data(cast, authority):
    install(cast, authority, "crl", "root", chain=False)
    content = content_of(cast.report())
    store = DocumentSecurityStore.read_dss(PdfFileReader(BytesIO(content)))
    assert {each.subject.native["common_name"] for each in store.load_certs()} == {
        "Own key",
        "Test root",
        "Test stamps",
    }
    assert len(store.crls) == 1
    found = check_signature(content)
    assert (found.faults, found.certified, found.stamped_by) == ([], True, "Common Name: Test stamps")


def test_a_self_signed_key_is_stamped_too(cast, authority):
    found = check_signature(content_of(cast.report()))
    assert (found.faults, found.self_signed, found.stamped_by) == ([], True, "Common Name: Test stamps")


@pytest.mark.parametrize(
    ("path", "answer", "why"),
    [
        ("/stamp", (503, "text/plain", b""), "time-stamp server .*/stamp failed .*503"),
        ("/stamp", (200, "text/html", b"<p>"), "time-stamp server .*text/html"),
        ("/stamp", (200, REPLY, b"nonsense"), "time-stamp server .*no time stamp"),
        ("/stamp", (200, REPLY, REJECTION), "time-stamp server"),
        ("/crl", (503, "text/plain", b""), "could not be confirmed .*Own key"),
    ],
)
def test_a_failing_server_issues_nothing_and_uses_no_number(cast, authority, path, answer, why):
    install(cast, authority, "crl")
    run = cast.submitted()
    authority.answers[path] = answer
    with pytest.raises(RefusalError, match=f"{why}.*no number is used up"):
        approve(run=run, actor=cast.reviewer)
    assert not Document.objects.exists()
    authority.answers.clear()
    assert approve(run=run, actor=cast.reviewer).number.endswith("-0001")


def test_a_silent_server_is_given_up(cast, authority, monkeypatch):
    monkeypatch.setattr("reports.signatures.pades.TIMEOUT", 1)
    monkeypatch.setattr(authority, "answer", lambda *request: time.sleep(2) or (503, "text/plain", b""))
    with pytest.raises(RefusalError, match=r"no answer within 1 s"):
        cast.report()


def test_a_stamp_that_its_certificate_did_not_sign_is_refused(cast, authority):
    other = rsa_key(1024).private_bytes(DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    authority.stamper.tsa_key = keys.PrivateKeyInfo.load(other)
    with pytest.raises(RefusalError, match="time stamp does not match"):
        cast.report()


def test_a_revoked_key_signs_nothing(cast, authority):
    install(cast, authority, "crl")
    authority.revoked.append(authority.issued)
    with pytest.raises(RefusalError, match=r"Own key.*revoked"):
        cast.report()


def test_a_key_whose_standing_cannot_be_asked_for_is_not_installed(cast, authority):
    authority.stamper.certs_to_embed = []
    with pytest.raises(RefusalError, match="issuer is missing"):
        install(cast, authority, "crl", chain=False)
    assert current_key(cast.station).self_signed


def test_the_trial_page_tries_the_server(cast, authority):
    client = signed_in(cast.administrator)
    assert "signed and checked" in client.post("/station/signing/?trial", follow=True).text
    authority.answers["/stamp"] = (503, "text/plain", b"")
    assert "/stamp failed" in client.post("/station/signing/?trial", follow=True).text

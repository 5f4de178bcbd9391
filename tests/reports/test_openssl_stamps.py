"""Time stamps, against `openssl ts`."""

from datetime import UTC, datetime

import pytest
from asn1crypto import core, tsp

from reports.signatures.asn1_lengths import mend
from reports.signatures.verifying import check_signature
from tests.cast import signed_in
from tests.forms import errors, send
from tests.reports.authority import YEAR, asn1
from tests.reports.openssl_stamps import OpenSslStamps, pem, stamping_certificate, with_a_length_of_0x80
from tests.reports.test_time_stamps import authority  # noqa: F401
from thermweb.common.errors import RefusalError
from thermweb.stations.records.files import content_of


@pytest.fixture
def openssl(authority, tmp_path):  # noqa: F811
    authority.stamp = OpenSslStamps(authority, tmp_path)
    authority.stamp.authority = authority
    return authority.stamp


def test_a_sound_server_stamps(cast, openssl):
    found = check_signature(content_of(cast.report()))
    assert (found.faults, found.stamped_by) == ([], "Common Name: OpenSSL stamps")


def test_the_station_supplies_a_root_that_the_server_does_not_send(cast, openssl):
    openssl.chain, client = [], signed_in(cast.administrator)
    with pytest.raises(RefusalError, match="issuer is missing"):
        cast.report()
    assert "BEGIN CERTIFICATE" in errors(send(client, "/station/", time_stamp_root="root"))["time_stamp_root"]
    send(client, "/station/", time_stamp_root=pem(openssl.authority.root).decode())
    cast.station.refresh_from_db()
    assert check_signature(content_of(cast.report())).faults == []


@pytest.mark.parametrize("which", ["the same", "another"])
def test_a_stamp_from_a_certificate_that_is_revoked_after_the_trial_is_refused(cast, openssl, which):
    revoked = openssl.certificate if which == "the same" else stamping_certificate(openssl.authority, "Second")
    answer, asked = openssl.authority.answer, openssl.authority.asked

    def answering(path, body):
        if "/stamp" in asked and path == "/stamp":
            openssl.certificate, openssl.authority.revoked = revoked, [revoked]
        return answer(path, body)

    openssl.authority.answer = answering
    with pytest.raises(RefusalError, match="revoked"):
        cast.report()


def test_a_refusal_keeps_its_reason(cast, openssl):
    openssl.digests = "sha1"
    with pytest.raises(RefusalError, match=r"Message digest algorithm is not supported.*bad_alg"):
        cast.report()


@pytest.mark.parametrize("part", ["nonce", "digest"])
def test_a_stamp_that_answers_another_request_is_refused(cast, openssl, part):
    def stamp(request):
        request = tsp.TimeStampReq.load(request)
        if part == "nonce":
            request["nonce"] = 7
        else:
            request["message_imprint"]["hashed_message"] = bytes(32)
        return openssl(request.dump(force=True))

    openssl.authority.stamp = stamp
    with pytest.raises(RefusalError, match="answers another request"):
        cast.report()


@pytest.mark.parametrize("years", [10, -3])
def test_a_stamp_that_is_years_out_is_refused_though_the_trial_was_right(cast, authority, years):  # noqa: F811
    honest = authority.stamp

    def stamp(request):
        reply = honest(request)
        authority.stamper.fixed_dt = datetime.now(UTC) + years * YEAR
        return reply

    authority.stamp = stamp
    with pytest.raises(RefusalError, match=f"its clock says {(datetime.now(UTC) + years * YEAR).year}"):
        cast.report()


def test_a_length_that_ends_in_0x80_is_not_encoded_anew(cast, openssl):
    mend()
    # Encoded anew, the integer would lose its padding.
    definite = b"\x30\x81\x80" + b"\x02\x02\x00\x01" * 32

    class Integers(core.SequenceOf):
        _child_spec = core.Integer

    assert Integers.load(definite).dump() == definite
    assert Integers.load(b"\x30\x80\x02\x01\x01\x00\x00").dump() == b"\x30\x03\x02\x01\x01"
    openssl.certificate = with_a_length_of_0x80(openssl.authority)
    assert asn1(openssl.certificate).dump()[3] == 0x80
    assert check_signature(content_of(cast.report())).faults == []

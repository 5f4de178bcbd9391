"""A certifying PAdES signature, with a time stamp and validation data where a server is named. No Django.

The signature covers its validation data. A document time stamp then closes the file, and proves how old that data is.
"""

import asyncio
import warnings
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from io import BytesIO
from typing import Any

from cryptography.utils import CryptographyDeprecationWarning
from django.utils.translation import gettext

with warnings.catch_warnings(action="ignore", category=CryptographyDeprecationWarning):  # of DSA, which we refuse
    from asn1crypto import tsp
    from asn1crypto.keys import PrivateKeyInfo
    from asn1crypto.x509 import Certificate
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko.sign.general import SigningError, extract_certificate_info
    from pyhanko.sign.signers.constants import ESIC_EXTENSION_1
    from pyhanko.sign.signers.pdf_signer import DSSContentSettings, SigDSSPlacementPreference
    from pyhanko.sign.timestamps import HTTPTimeStamper
    from pyhanko_certvalidator import CertificateValidator, ValidationContext
    from pyhanko_certvalidator.errors import PathError, ValidationError
    from pyhanko_certvalidator.fetchers.aiohttp_fetchers import AIOHttpFetcherBackend
    from pyhanko_certvalidator.registry import SimpleCertificateStore

from .asn1_lengths import mend

mend()

TIMEOUT = 10  # seconds, for each request
CLOCKS_DIFFER = timedelta(minutes=5)
LONGEST_CHAIN = 10


class TimeStampError(Exception):
    """The server gave no usable stamp."""


class ValidationDataError(Exception):
    """A certificate is revoked or unsound, or its authority did not say whether it is."""


class _Signer(signers.PdfSigner):
    def register_extensions(self, pdf_out: Any, *, md_algorithm: str) -> None:
        """pyHanko would mark the file PDF 2.0 for an elliptic-curve key, but PDF/A-3 rests on 1.7."""
        pdf_out.ensure_output_version((1, 7))
        pdf_out.register_extension(ESIC_EXTENSION_1)


def _refusal(response: Any) -> str:
    """In the server's words; empty if it gave a stamp. The status is read alone, since a refusal has nothing else."""
    status = tsp.PKIStatusInfo.load(response.contents).native
    words = [*(status["status_string"] or ()), *sorted(status["fail_info"] or ())] or [status["status"]]
    return "" if status["status"] in ("granted", "granted_with_mods") else ", ".join(map(str, words))[:300]


def _signer_of(token: Any) -> Certificate:
    if not token["content"]["certificates"]:
        raise TimeStampError(gettext("its stamp lacks its certificate"))
    signer = extract_certificate_info(token["content"]).signer_cert
    if "time_stamping" not in (signer.extended_key_usage_value.native if signer.extended_key_usage_value else ()):
        raise TimeStampError(gettext("its certificate is not one for time stamps"))
    return signer


class _Stamper(HTTPTimeStamper):
    """It checks each stamp, and notes the certificates that signed them and that came with them."""

    def __init__(self, server: str) -> None:
        super().__init__(server, timeout=TIMEOUT)
        self.signers: dict[bytes, Certificate] = {}
        self.sent: dict[bytes, Certificate] = {}

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> Any:
        _nonce, request = self.request_cms(message_digest, md_algorithm)
        try:
            return self._checked(request, await self.async_request_tsa_response(request))
        except OSError as error:
            cause = error.__cause__ or error
            raise TimeStampError(
                gettext("no answer within %(seconds)d s") % {"seconds": TIMEOUT}
                if isinstance(cause, TimeoutError)
                else cause
            ) from error
        except (ValueError, TypeError, KeyError) as error:
            raise TimeStampError(gettext("its answer is no time stamp")) from error

    def _checked(self, request: Any, response: Any) -> Any:
        if refusal := _refusal(response):
            raise TimeStampError(gettext("it refuses: %(reason)s") % {"reason": refusal})
        token = response["time_stamp_token"]
        stated = token["content"]["encap_content_info"]["content"].parsed
        digests = [each["message_imprint"]["hashed_message"].native for each in (stated, request)]
        if stated["nonce"].native != request["nonce"].native or digests[0] != digests[1]:
            raise TimeStampError(gettext("its stamp answers another request"))
        if abs((moment := stated["gen_time"].native) - datetime.now(UTC)) > CLOCKS_DIFFER:
            text = gettext("its clock says %(time)s UTC, which is more than five minutes from this computer's")
            raise TimeStampError(text % {"time": f"{moment:%Y-%m-%d %H:%M}"})
        signer = _signer_of(token)
        self.signers[signer.sha256] = signer
        self.sent |= {each.chosen.sha256: each.chosen for each in token["content"]["certificates"]}
        return token


async def _top_of_chain(certificate: Certificate, known: list[Certificate], fetcher: Any) -> Certificate:
    """Adds to `known` each issuer that is missing from it and can be had at the address in a certificate."""
    for _ in range(LONGEST_CHAIN):
        if certificate.self_issued:
            break
        if not any(each.subject == certificate.issuer for each in known):
            known += [each async for each in fetcher.fetch_cert_issuers(certificate)]
        issuers = [each for each in known if each.subject == certificate.issuer]
        issuers.sort(key=lambda each: (each.key_identifier == certificate.authority_key_identifier, each.self_issued))
        if not issuers:
            break
        certificate = issuers[-1]
    return certificate


async def _validation_context(leaves: Sequence[Certificate], known: list[Certificate], backend: Any) -> Any:
    """The station chose its key and its server, so the top of each chain is trusted here. Readers decide anew."""
    fetchers = backend.get_fetchers()
    tops = [await _top_of_chain(leaf, known, fetchers.cert_fetcher) for leaf in leaves]
    context = ValidationContext(
        trust_roots=tops,
        other_certs=known,
        allow_fetching=True,
        fetchers=fetchers,
        revocation_mode="hard-fail",  # every service that a certificate names must answer
        time_tolerance=CLOCKS_DIFFER,
    )
    for leaf, top in zip(leaves, tops, strict=True):
        name = leaf.subject.human_friendly
        if top is leaf and not leaf.self_issued and (leaf.crl_distribution_points or leaf.ocsp_urls):
            raise ValidationDataError(gettext("%(name)s: the certificate of its issuer is missing") % {"name": name})
        try:
            await CertificateValidator(leaf, validation_context=context).async_validate_usage(set())
        except (PathError, ValidationError) as error:
            if not top.self_issued:
                text = gettext("%(name)s: the certificate of its issuer is missing")
                raise ValidationDataError(f"{text % {'name': top.subject.human_friendly}} ({error})") from error
            raise ValidationDataError(f"{name}: {error}") from error
    return context


async def _signed(
    pdf: bytes, secret: bytes, certificates: Sequence[bytes], name: str, server: str, roots: Sequence[bytes]
) -> bytes:
    own, *issuers = map(Certificate.load, certificates)
    signer = signers.SimpleSigner(own, PrivateKeyInfo.load(secret), SimpleCertificateStore.from_certs(issuers))
    writer = IncrementalPdfFileWriter(BytesIO(pdf))
    details = signers.PdfSignatureMetadata(
        field_name="Station",
        name=name,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
        signer_key_usage=set(),
    )
    if not server:
        # In hexadecimal digits. Left to itself, pyHanko would sign once more to learn the size.
        room = 2 * (sum(map(len, certificates)) + 2 * len(certificates[0]) + 2048)
        return bytes((await _Signer(details, signer).async_sign_pdf(writer, bytes_reserved=room)).getvalue())

    stamper, known = _Stamper(server), [*issuers, *map(Certificate.load, roots)]
    backend, afresh = (AIOHttpFetcherBackend(per_request_timeout=TIMEOUT) for _each in range(2))
    try:
        # pyHanko asks for a first stamp to learn its size, and keeps it. It also shows the server's certificates.
        digest = signers.pdf_cms.select_suitable_signing_md(own.public_key)
        await stamper.async_dummy_response(digest)
        context = await _validation_context([own, *stamper.signers.values()], [*known, *stamper.sent.values()], backend)
        together = DSSContentSettings(include_vri=False, placement=SigDSSPlacementPreference.TOGETHER_WITH_SIGNATURE)
        details = replace(
            details,
            md_algorithm=digest,
            embed_validation_info=True,
            validation_context=context,
            dss_settings=together,
            use_pades_lta=True,
            timestamp_field_name="TimeStamp",
        )
        signed = await _Signer(details, signer, timestamper=stamper).async_sign_pdf(writer)
        # The stamps that are embedded may have another certificate than the first, or it may be revoked by now.
        await _validation_context([*stamper.signers.values()], [*known, *stamper.sent.values()], afresh)
        return bytes(signed.getvalue())
    except (SigningError, PathError, ValidationError) as error:
        raise ValidationDataError(error.__cause__ or error) from error
    finally:
        await backend.close()
        await afresh.close()


def certify(
    pdf: bytes,
    secret: bytes,
    certificates: Sequence[bytes],
    *,
    name: str,
    server: str = "",
    roots: Sequence[bytes] = (),
) -> bytes:
    """`secret` is a PKCS#8 key, and `certificates` are its own and then its issuers', all in DER.

    `roots` are those of the server's issuers that it does not send.
    """
    return asyncio.run(_signed(pdf, secret, certificates, name, server, roots))

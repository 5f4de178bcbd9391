"""The station's key, and PAdES signatures made with it."""

import base64
import logging
from datetime import timedelta
from io import BytesIO
from typing import Any

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import day
from thermweb.stations.access import own, require
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.pem import certificates_in
from thermweb.stations.records.saving import locked, save_record

from ..models import SigningKey
from .key_rules import refuse_pss, require_fit

logger = logging.getLogger(__name__)

SELF_SIGNED_LIFETIME = timedelta(days=30 * 365)
NOTICE_OF_EXPIRY = timedelta(days=60)


def _store(
    station: Station, key: Any, certificate: x509.Certificate, chain: list[Any], actor: Person | None
) -> SigningKey:
    passphrase = settings.SIGNING_KEY_PASSPHRASE.encode()
    lock = serialization.BestAvailableEncryption(passphrase) if passphrase else serialization.NoEncryption()
    record = SigningKey(
        station=station,
        secret=base64.b64encode(pkcs12.serialize_key_and_certificates(None, key, certificate, chain, lock)).decode(),
        subject=certificate.subject.rfc4514_string(),
        fingerprint=certificate.fingerprint(hashes.SHA256()).hex(),
        self_signed=certificate.issuer == certificate.subject,
        valid_until=certificate.not_valid_after_utc,
    )
    return save_record(record=record, actor=actor)


def make_self_signed(*, station: Station, actor: Person | None = None) -> SigningKey:
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    short_name = station.name.encode()[:50].decode(errors="ignore")  # a common name holds 64 bytes
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, f"{short_name} (self-signed)")])
    others = ("key_encipherment", "data_encipherment", "key_agreement", "key_cert_sign", "crl_sign")
    unused = dict.fromkeys((*others, "encipher_only", "decipher_only"), False)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + SELF_SIGNED_LIFETIME)
        .add_extension(x509.KeyUsage(digital_signature=True, content_commitment=True, **unused), critical=True)
        .sign(key, hashes.SHA256())
    )
    return _store(station, key, certificate, [], actor)


def current_key(station: Station) -> SigningKey:
    """A station that has none gets a self-signed one."""
    keys = own(station, SigningKey)
    if key := keys.first():
        return key
    with transaction.atomic():
        locked(station)
        return keys.first() or make_self_signed(station=station)


def key_warning(station: Station) -> str | None:
    """From 60 days before the key expires. It makes no key for a station that has none yet."""
    until = own(station, SigningKey).values_list("valid_until", flat=True).first()
    if until is None or until - timezone.now() > NOTICE_OF_EXPIRY:
        return None
    if until < timezone.now():
        text = _("The signing key expired on %(day)s. Nothing can be issued until an administrator installs a new one.")
    else:
        text = _("The signing key expires on %(day)s. An administrator must install a new one before then.")
    return text % {"day": day(until)}


def install_key(*, actor: Person, content: bytes, passphrase: str) -> SigningKey:
    """The file's own passphrase is used once and not kept."""
    require(actor, Role.ADMINISTRATOR)
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(content, passphrase.encode() or None)
    except ValueError:
        raise RefusalError(_("This is not a PKCS#12 file, or the passphrase is wrong.")) from None
    except UnsupportedAlgorithm:
        key, certificate, chain = None, None, []
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise RefusalError(_("The file must hold an RSA or elliptic-curve private key with its certificate."))
    require_fit(key, certificate)
    _sign_trial(key, [certificate, *chain], actor)
    return _store(actor.station, key, certificate, chain, actor)


def _opened(key: SigningKey) -> tuple[Any, Any, list[x509.Certificate]]:
    # A key that was stored before a passphrase was set still opens without one.
    for passphrase in (settings.SIGNING_KEY_PASSPHRASE.encode() or None, None):
        try:
            return pkcs12.load_key_and_certificates(base64.b64decode(key.secret), passphrase)
        except ValueError:
            continue
    raise RefusalError(_("The signing key does not open with THERMWEB_KEY_PASSPHRASE. Restore that, or install a key."))


def public_certificate(key: SigningKey) -> bytes:
    return bytes(_opened(key)[1].public_bytes(serialization.Encoding.PEM))


def _signed(
    pdf: bytes, private: Any, certificates: list[x509.Certificate], name: str, server: str, roots: str
) -> bytes:
    from . import pades  # pyHanko is slow to import, and only issuing needs it

    der = serialization.Encoding.DER
    secret = private.private_bytes(der, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    try:
        own, theirs = ([each.public_bytes(der) for each in chain] for chain in (certificates, certificates_in(roots)))
        signed = pades.certify(pdf, secret, own, name=name, server=server, roots=theirs)
        if server and (faults := _faults(signed)):  # pyHanko embeds a stamp without checking it
            raise pades.TimeStampError("; ".join(faults))
    except pades.TimeStampError as error:
        text = _(
            "The time-stamp server %(server)s failed (%(error)s). Nothing was signed, and no number is used up. "
            "Try again, or have an administrator change the server in the station's settings."
        )
        raise RefusalError(text % {"server": server, "error": error}) from error
    except pades.ValidationDataError as error:
        text = _("A certificate could not be confirmed (%(error)s). Nothing was signed, and no number is used up.")
        raise RefusalError(text % {"error": error}) from error
    return signed


def _faults(pdf: bytes) -> list[str]:
    from .verifying import check_signature

    return check_signature(pdf).faults


def _blank_page() -> bytes:
    from pyhanko.pdf_utils.writer import PageObject, PdfFileWriter

    writer, output = PdfFileWriter(), BytesIO()
    writer.insert_page(PageObject(contents=[], media_box=(0, 0, 595, 842)))
    writer.write(output)
    return output.getvalue()


def _sign_trial(private: Any, certificates: list[x509.Certificate], actor: Person) -> None:
    try:
        stamping = actor.station.time_stamp_server, actor.station.time_stamp_root
        faults = _faults(_signed(_blank_page(), private, certificates, actor.name, *stamping))
    except RefusalError:
        raise
    except Exception as error:
        logger.exception("A trial page could not be signed")
        faults = [str(error)]
    if faults:
        raise RefusalError(_("A trial page could not be signed with this key (%(error)s).") % {"error": faults[0]})


def _usable(key: SigningKey) -> tuple[Any, list[x509.Certificate]]:
    if key.valid_until < timezone.now():
        raise RefusalError(_("The station's signing key has expired. An administrator can install a new one."))
    private, certificate, chain = _opened(key)
    refuse_pss(certificate)
    return private, [certificate, *chain]


def try_key(*, actor: Person) -> None:
    """Signs a blank page with the station's key and time-stamp server, checks it, and keeps nothing."""
    require(actor, Role.ADMINISTRATOR)
    private, certificates = _usable(current_key(actor.station))
    require_fit(private, certificates[0])
    _sign_trial(private, certificates, actor)


def sign(pdf: bytes, key: SigningKey, *, name: str, time_stamp_server: str = "", time_stamp_root: str = "") -> bytes:
    """`name` is the person on whose word the station signs."""
    return _signed(pdf, *_usable(key), name, time_stamp_server, time_stamp_root)

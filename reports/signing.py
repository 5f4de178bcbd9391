"""The station's key, and PAdES signatures made with it."""

import base64
import warnings
from datetime import timedelta
from io import BytesIO
from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.utils import CryptographyDeprecationWarning
from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.stations.access import require
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.records import locked, save_record

from .models import SigningKey

SELF_SIGNED_LIFETIME = timedelta(days=30 * 365)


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
    keys = SigningKey.objects.filter(station=station)
    if key := keys.first():
        return key
    with transaction.atomic():
        locked(station)
        return keys.first() or make_self_signed(station=station)


def install_key(*, actor: Person, content: bytes, passphrase: str) -> SigningKey:
    """The file's own passphrase is used once and not kept."""
    require(actor, Role.ADMINISTRATOR)
    try:
        key, certificate, chain = pkcs12.load_key_and_certificates(content, passphrase.encode() or None)
    except ValueError:
        raise RefusalError(_("This is not a PKCS#12 file, or the passphrase is wrong.")) from None
    if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise RefusalError(_("The file must hold an RSA or elliptic-curve private key with its certificate."))
    if not certificate.not_valid_before_utc <= timezone.now() <= certificate.not_valid_after_utc:
        raise RefusalError(_("This certificate is not valid today."))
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


def sign(pdf: bytes, key: SigningKey, *, name: str) -> bytes:
    """`name` is the person on whose word the station signs."""
    # pyHanko is slow to import, and only issuing needs it.
    with warnings.catch_warnings(action="ignore", category=CryptographyDeprecationWarning):  # of DSA, which we refuse
        from asn1crypto import keys
        from asn1crypto.x509 import Certificate
        from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
        from pyhanko.sign import fields, signers
        from pyhanko_certvalidator.registry import SimpleCertificateStore

    if key.valid_until < timezone.now():
        raise RefusalError(_("The station's signing key has expired. An administrator can install a new one."))
    private, certificate, chain = _opened(key)
    der = serialization.Encoding.DER
    own, *issuers = (Certificate.load(each.public_bytes(der)) for each in (certificate, *chain))
    secret = private.private_bytes(der, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    signer = signers.SimpleSigner(own, keys.PrivateKeyInfo.load(secret), SimpleCertificateStore.from_certs(issuers))
    details = signers.PdfSignatureMetadata(field_name="Station", name=name, subfilter=fields.SigSeedSubFilter.PADES)
    return bytes(signers.sign_pdf(IncrementalPdfFileWriter(BytesIO(pdf)), details, signer).getvalue())

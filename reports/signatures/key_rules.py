"""What a key must be for PDF readers to accept its signatures."""

from typing import Any

from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.x509.oid import ExtendedKeyUsageOID, PublicKeyAlgorithmOID
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError

LEAST_RSA_BITS = 2048
CURVES = ("secp256r1", "secp384r1", "secp521r1", "brainpoolP256r1", "brainpoolP384r1", "brainpoolP512r1")
PURPOSES = {
    ExtendedKeyUsageOID.ANY_EXTENDED_KEY_USAGE,
    ExtendedKeyUsageOID.EMAIL_PROTECTION,
    x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36"),  # document signing, RFC 9336
    x509.ObjectIdentifier("1.3.6.1.4.1.311.10.3.12"),  # Microsoft's document signing
    x509.ObjectIdentifier("1.2.840.113583.1.1.5"),  # Adobe's authentic documents
}


def _extension(certificate: x509.Certificate, kind: Any) -> Any:
    try:
        return certificate.extensions.get_extension_for_class(kind).value
    except x509.ExtensionNotFound:
        return None
    except (ValueError, x509.DuplicateExtension):
        raise RefusalError(_("The extensions of this certificate cannot be read.")) from None


def refuse_pss(certificate: x509.Certificate) -> None:
    """An ordinary RSA key whose authority signs with PSS is not meant."""
    if certificate.public_key_algorithm_oid == PublicKeyAlgorithmOID.RSASSA_PSS:
        raise RefusalError(
            _("Thermweb cannot sign with a key that is restricted to RSA-PSS. Install an ordinary RSA or a P-256 key.")
        )


def require_fit(key: Any, certificate: x509.Certificate) -> None:
    refuse_pss(certificate)
    if not certificate.not_valid_before_utc <= timezone.now() <= certificate.not_valid_after_utc:
        raise RefusalError(_("This certificate is not valid today."))
    if isinstance(key, rsa.RSAPrivateKey) and key.key_size < LEAST_RSA_BITS:
        text = _("This RSA key has %(bits)s bits. It needs at least %(least)s.")
        raise RefusalError(text % {"bits": key.key_size, "least": LEAST_RSA_BITS})
    if isinstance(key, ec.EllipticCurvePrivateKey) and key.curve.name not in CURVES:
        text = _("This key is on the curve %(curve)s. It needs P-256, P-384, P-521 or a Brainpool curve.")
        raise RefusalError(text % {"curve": key.curve.name})
    usage = _extension(certificate, x509.KeyUsage)
    if usage and not (usage.digital_signature or usage.content_commitment):
        raise RefusalError(
            _("This certificate is not for signing: its key usage has neither digital signature nor non-repudiation.")
        )
    purposes = _extension(certificate, x509.ExtendedKeyUsage)
    if purposes is not None and not PURPOSES & set(purposes):
        raise RefusalError(
            _(
                "This certificate is for another purpose, such as a web server: "
                "its extended key usage has neither document signing nor e-mail protection."
            )
        )

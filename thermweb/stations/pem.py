"""Certificates that are pasted into a setting."""

from cryptography import x509
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _


def certificates_in(text: str) -> list[x509.Certificate]:
    try:
        if "PRIVATE KEY" not in text:
            return x509.load_pem_x509_certificates(text.encode()) if text.strip() else []
    except ValueError:
        pass
    raise ValidationError(_("Paste certificates alone, each from its BEGIN CERTIFICATE line to its END line."))


def only_certificates(text: str) -> None:
    certificates_in(text)

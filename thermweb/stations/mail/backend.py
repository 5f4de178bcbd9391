"""Django's SMTP backend, with more patience at one step.

A server may scan a mail for minutes before it says that it has taken it. To give up then and try again delivers
the mail twice (RFC 5321, 4.5.3.2.6).
"""

import smtplib
from typing import Any

from django.core.mail.backends.smtp import EmailBackend

SECONDS_TO_TAKE_IT = 300


class _Patient(smtplib.SMTP):
    def data(self, msg: Any) -> tuple[int, bytes]:
        if self.sock:
            self.sock.settimeout(SECONDS_TO_TAKE_IT)
        try:
            return super().data(msg)
        finally:
            if self.sock:
                self.sock.settimeout(self.timeout)


class _PatientOverTls(_Patient, smtplib.SMTP_SSL):
    pass


class PatientBackend(EmailBackend):
    @property
    def connection_class(self) -> type[smtplib.SMTP]:
        return _PatientOverTls if self.use_ssl else _Patient

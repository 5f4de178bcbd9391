"""A real mail server on loopback, which treats an address according to how it begins."""

import asyncio
import ssl
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from email import message_from_bytes, policy
from ipaddress import ip_address

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.with_postgresql import free_port

USER, SECRET = "station", "the mail password"


class Mailbox:
    """`refused…` has no mailbox, `spam…` is turned down after its text, and `cut…` makes the server hang up.

    `slow…` is taken at once, but the server is slow to say so.
    While it has a `mood`, every address is met by that: a reply, or "hang".
    """

    def __init__(self):
        self.port, self.messages, self.sign_ins, self.mood = free_port(), [], 0, None

    @property
    def received(self):
        return [message["To"] for message in self.messages]

    def sign_in(self, server, session, envelope, mechanism, given):
        self.sign_ins += 1
        return AuthResult(success=(given.login, given.password) == (USER.encode(), SECRET.encode()), handled=False)

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.mood == "hang":
            await asyncio.sleep(60)
        if address.startswith("cut"):
            server.transport.close()
        envelope.rcpt_tos.append(address)
        return self.mood or ("550 No such user" if address.startswith("refused") else "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if envelope.rcpt_tos[0].startswith("spam"):
            return "554 Turned down"
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        await asyncio.sleep(1.5 if envelope.rcpt_tos[0].startswith("slow") else 0)
        return "250 OK"


def certificate_for_loopback(path):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=Mail")
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    path.write_bytes(secret + certificate.public_bytes(pem))
    return path


@contextmanager
def mail_server(folder, security="starttls"):
    """It insists on STARTTLS and a sign-in, or speaks TLS from the first byte. `variables` lead a process to it."""
    box, certificate = Mailbox(), certificate_for_loopback(folder / "mail.pem")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate)
    options = {"tls_context": context, "require_starttls": True, "auth_required": True, "authenticator": box.sign_in}
    box.variables = {"SSL_CERT_FILE": str(certificate), "THERMWEB_SMTP_HOST": "127.0.0.1"}
    box.variables |= {"THERMWEB_SMTP_PORT": str(box.port), "THERMWEB_SMTP_SECURITY": security}
    if security == "starttls":
        box.variables |= {"THERMWEB_SMTP_USER": USER, "THERMWEB_SMTP_PASSWORD": SECRET}
    controller = Controller(
        box, "127.0.0.1", box.port, **options if security == "starttls" else {"ssl_context": context}
    )
    controller.start()
    try:
        yield box
    finally:
        controller.stop()

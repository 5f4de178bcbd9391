"""A certificate authority and a time-stamp server of the tests' own, served on loopback."""

import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cache
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO

from asn1crypto import keys, tsp
from asn1crypto.x509 import Certificate
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509 import ocsp
from cryptography.x509.oid import AuthorityInformationAccessOID as Access
from cryptography.x509.oid import ExtendedKeyUsageOID
from pyhanko.sign.timestamps import DummyTimeStamper
from pypdf import PdfWriter

DER = serialization.Encoding.DER
YEAR = timedelta(days=365)
USAGES = (
    "digital_signature content_commitment key_encipherment data_encipherment key_agreement "
    "key_cert_sign crl_sign encipher_only decipher_only"
)


@cache
def rsa_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


def usage(*names):
    return x509.KeyUsage(**{name: name in names for name in USAGES.split()})


def asn1(certificate):
    return Certificate.load(certificate.public_bytes(DER))


def blank_page():
    writer, output = PdfWriter(), BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(output)
    return output.getvalue()


class Authority:
    """`answers` overrides what a path gives, as (status, media type, content)."""

    def __init__(self, url=""):
        self.url, self.answers, self.revoked, self.asked = url, {}, [], []
        self.key, self.name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Test root")
        signs = usage("key_cert_sign", "crl_sign", "digital_signature")
        self.root = self.certificate("Test root", self.key, 20 * YEAR, x509.BasicConstraints(True, None), signs)
        stamps = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING])
        own = self.certificate("Test stamps", rsa_key(), 11 * YEAR, usage("digital_signature"), stamps)
        secret = rsa_key().private_bytes(DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        self.stamper = DummyTimeStamper(asn1(own), keys.PrivateKeyInfo.load(secret), [asn1(self.root)])

    def certificate(self, name, key, life, *extensions):
        now, subject = datetime.now(UTC), x509.Name.from_rfc4514_string(f"CN={name}")
        builder = x509.CertificateBuilder(
            self.name, subject, key.public_key(), x509.random_serial_number(), now - timedelta(9), now + life
        )
        for each in extensions:
            builder = builder.add_extension(each, isinstance(each, x509.KeyUsage | x509.BasicConstraints))
        return builder.sign(self.key, hashes.SHA256())

    def names(self, service):
        """The extension that points at "crl", "ocsp" or "root"."""
        address = x509.UniformResourceIdentifier(f"{self.url}/{service}")
        if service == "crl":
            return x509.CRLDistributionPoints([x509.DistributionPoint([address], None, None, None)])
        method = Access.OCSP if service == "ocsp" else Access.CA_ISSUERS
        return x509.AuthorityInformationAccess([x509.AccessDescription(method, address)])

    def key_file(self, *extensions, key=None, life=2 * YEAR, chain=True):
        """As PKCS#12, with no passphrase."""
        key = key or ec.generate_private_key(ec.SECP256R1())
        self.issued = self.certificate("Own key", key, life, *extensions)
        issuers = [self.root] if chain else None
        return pkcs12.serialize_key_and_certificates(None, key, self.issued, issuers, serialization.NoEncryption())

    def stamp(self, request):
        return self.stamper.request_tsa_response(tsp.TimeStampReq.load(request)).dump()

    def answer(self, path, body):
        self.asked.append(path)
        now = datetime.now(UTC) - timedelta(seconds=1)
        if path in self.answers:
            return self.answers[path]
        if path == "/stamp":
            return 200, "application/timestamp-reply", self.stamp(body)
        if path == "/root":
            return 200, "application/pkix-cert", self.root.public_bytes(DER)
        if path == "/ocsp":
            good = (ocsp.OCSPCertStatus.GOOD, now, now + timedelta(7), None, None)
            builder = ocsp.OCSPResponseBuilder().add_response(self.issued, self.root, hashes.SHA1(), *good)
            answers = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.OCSP_SIGNING])
            responder = self.certificate("Test responder", rsa_key(), YEAR, answers, x509.OCSPNoCheck())
            builder = builder.responder_id(ocsp.OCSPResponderEncoding.NAME, responder).certificates([responder])
            return 200, "application/ocsp-response", builder.sign(rsa_key(), hashes.SHA256()).public_bytes(DER)
        revoked = [x509.RevokedCertificateBuilder(each.serial_number, now).build() for each in self.revoked]
        builder = x509.CertificateRevocationListBuilder(self.name, now, now + timedelta(7), [], revoked)
        return 200, "application/pkix-crl", builder.sign(self.key, hashes.SHA256()).public_bytes(DER)


@contextmanager
def serving():
    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            status, kind, content = authority.answer(self.path, body)
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_POST

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        authority = Authority(f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield authority
        finally:
            server.shutdown()

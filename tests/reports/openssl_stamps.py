"""Time stamps made by `openssl ts`, which shares no code with Thermweb."""

import subprocess

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.x509.oid import ExtendedKeyUsageOID

from tests.reports.authority import YEAR, asn1, rsa_key, usage

PEM = serialization.Encoding.PEM
CONFIGURATION = """
[tsa]
default_tsa = server
[server]
serial = serial
default_policy = 1.2.3.4
signer_digest = sha256
digests = {digests}
ess_cert_id_alg = sha256
"""


def pem(*certificates):
    return b"".join(each.public_bytes(PEM) for each in certificates)


def stamping_certificate(authority, name="OpenSSL stamps", key=None, *more):
    """OpenSSL insists that its purpose be critical."""
    plain = authority.certificate(name, key or rsa_key(), 11 * YEAR, usage("digital_signature"), authority.names("crl"))
    valid = plain.not_valid_before_utc, plain.not_valid_after_utc
    builder = x509.CertificateBuilder(plain.issuer, plain.subject, plain.public_key(), plain.serial_number, *valid)
    for value, critical in (
        *((each.value, each.critical) for each in plain.extensions),
        *((each, False) for each in more),
    ):
        builder = builder.add_extension(value, critical)
    builder = builder.add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.TIME_STAMPING]), critical=True)
    return builder.sign(authority.key, hashes.SHA256())


def with_a_length_of_0x80(authority, part=lambda certificate: certificate):
    for size in range(1, 2000):
        padding = x509.UnrecognizedExtension(
            x509.ObjectIdentifier("1.2.3.5"), b"\x04\x82" + size.to_bytes(2) + bytes(size)
        )
        certificate = stamping_certificate(authority, "OpenSSL stamps", None, padding)
        der = asn1(certificate)
        if len(part(der).contents) % 256 == 0x80:
            return certificate
    raise AssertionError


class OpenSslStamps:
    def __init__(self, authority, folder):
        self.folder, self.key, self.digests = folder, rsa_key(), "sha256, sha384, sha512"
        self.certificate, self.chain = stamping_certificate(authority), [authority.root]

    def __call__(self, request):
        secret = self.key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        files = {"query": request, "key": secret, "own": pem(self.certificate), "chain": pem(*self.chain)}
        for name, content in (files | {"config": CONFIGURATION.format(digests=self.digests).encode()}).items():
            (self.folder / name).write_bytes(content)
        command = "openssl ts -reply -config config -queryfile query -inkey key -signer own"
        command += " -chain chain" * bool(self.chain)
        return subprocess.run(command.split(), cwd=self.folder, capture_output=True, check=True).stdout

# SPDX-License-Identifier: GPL-3.0-or-later
"""Certificates for the tests of TLS, made afresh so that none expires in the repository."""

import datetime
import ipaddress
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

PEM = serialization.Encoding.PEM


def subject(name):
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def alternative_name(host):
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)


class Authority:
    """A certificate authority whose own certificate is the PEM file `path`."""

    def __init__(self, folder, name, parent=None):
        self.folder, self.name = Path(folder), name
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.path = self.folder / f"{name}.pem"
        (parent or self).sign(self.path, name, self.key,
                              x509.BasicConstraints(ca=True, path_length=None))

    def issue(self, name, hosts=("localhost", "127.0.0.1")):
        """The paths of a new certificate and its key, for a server or a client."""
        key = ec.generate_private_key(ec.SECP256R1())
        path, key_path = (self.folder / f"{self.name}-{name}.{end}" for end in ("crt", "key"))
        uses = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]
        extensions = [x509.ExtendedKeyUsage(uses)]
        if hosts:
            extensions.append(x509.SubjectAlternativeName(map(alternative_name, hosts)))
        self.sign(path, f"{name} of {self.name}", key, *extensions)
        key_path.write_bytes(key.private_bytes(
            PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
        return path, key_path

    def sign(self, path, name, key, *extensions):
        now, day = datetime.datetime.now(datetime.timezone.utc), datetime.timedelta(days=1)
        builder = (x509.CertificateBuilder()
                   .subject_name(subject(name)).issuer_name(subject(self.name))
                   .public_key(key.public_key()).serial_number(x509.random_serial_number())
                   .not_valid_before(now - day).not_valid_after(now + day))
        for extension in extensions:
            builder = builder.add_extension(extension, isinstance(extension, x509.BasicConstraints))
        path.write_bytes(builder.sign(self.key, hashes.SHA256()).public_bytes(PEM))

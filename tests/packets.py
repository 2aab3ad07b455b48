# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets of the protocols, made with python3-cryptography and not with the code under test."""

import functools
import hashlib
import hmac
import io
import operator
import struct

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

MESHTASTIC_KEY = bytes.fromhex("d4f1bb3a20290759f0bcffabcf4e6901")
MESHCORE_KEY = bytes.fromhex("8b3387e9c5cdea6ac9e5edbaa115cd72")

# The test vector of Meshtastic's firmware for a direct message: the text "test" from node 0x929.
DIRECT_PRIVATE_KEY = bytes.fromhex(
    "a00330633e63522f8a4d81ec6d9d1e6617f6c8ffd3a4c698229537d44e522277")
DIRECT_SENDERS_KEY = bytes.fromhex(
    "db18fc50eea47f00251cb784819a3cf5fc361882597f589f0d7ff820e8064457")
DIRECT_MESSAGE = bytes.fromhex(
    "8c646d7a2909000062d6b2136b00000040df24abfcc30a17a3d9046726099e796a1c036a792b")


def aes(key, blocks, backwards=False):
    cipher = Cipher(algorithms.AES(key), modes.ECB())
    return (cipher.decryptor() if backwards else cipher.encryptor()).update(blocks)


def cmac(key, message):
    mac = CMAC(algorithms.AES(key))
    mac.update(message)
    return mac.finalize()[:4]


def xor(data, stream):
    return bytes(map(operator.xor, data, stream))


def lorawan_data(dev_addr, fcnt, nwk_key, app_key, data=b"", mtype=2, fport=1, fopts=b"", flags=0,
                 keys_1_1=None, conf_fcnt=0, tx_dr=0, tx_ch=0):
    """With keys_1_1, which are SNwkSIntKey and NwkSEncKey, nwk_key is FNwkSIntKey."""
    is_down = mtype % 2
    int_key, enc_key = keys_1_1 or (nwk_key, nwk_key)

    def block(first, middle, last):
        return bytes([first]) + middle + struct.pack("<BIIxB", is_down, dev_addr, fcnt, last)
    if keys_1_1:
        kind = 2 if is_down and fport else 1
        fopts = xor(fopts, aes(enc_key, block(1, bytes([0, 0, 0, kind]), 1)))
    frame = struct.pack("<BIBH", mtype << 5, dev_addr, flags | len(fopts), fcnt & 0xFFFF) + fopts
    if fport is not None:
        blocks = b"".join(block(1, bytes(4), index) for index in range(1, 17))
        frame += bytes([fport]) + xor(data, aes(app_key if fport else enc_key, blocks))
    context = struct.pack("<HBB", conf_fcnt, tx_dr, tx_ch)
    mic = cmac(int_key, block(0x49, context, len(frame)) + frame)
    if keys_1_1 and not is_down:
        mic = mic[:2] + cmac(nwk_key, block(0x49, bytes(4), len(frame)) + frame)[:2]
    return frame + mic


def signed(key, message):
    return message + cmac(key, message)


def derived(key, tag, fields):
    return aes(key, (bytes([tag]) + fields).ljust(16, b"\0"))


def join_accept(key, body, mic_key=None, mic_prefix=b""):
    mic = cmac(mic_key or key, mic_prefix + b"\x20" + body)
    return b"\x20" + aes(key, body + mic, backwards=True)


def varint(value):
    value &= 2**64 - 1
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def protobuf(*fields):
    """Each field is a number and an int, a float, bytes, or a struct format with its value."""
    def coded(number, value, *fixed):
        if fixed or isinstance(value, float):
            packed = struct.pack(value, *fixed) if fixed else struct.pack("<f", value)
            return varint(number << 3 | 5) + packed
        if isinstance(value, int):
            return varint(number << 3) + varint(value)
        return varint(number << 3 | 2) + varint(len(value)) + value
    return b"".join(coded(*field) for field in fields)


def fields_of(message):
    """A protocol buffer's last value of each field: bytes, or an int, also for a fixed32."""
    stream = io.BytesIO(message)

    def number():
        (byte,) = stream.read(1)
        return byte if byte < 128 else byte & 127 | number() << 7
    readers = {0: number, 2: lambda: stream.read(number()),
               5: lambda: int.from_bytes(stream.read(4), "little")}
    fields = {}
    while stream.tell() < len(message):
        tag = number()
        fields[tag >> 3] = readers[tag & 7]()
    return fields


def meshtastic(port, payload, name="LongFast", key=MESHTASTIC_KEY, sender=0x0A0B0C0D, packet_id=7,
               flags=0x63, more=()):
    """`more` are further fields of the message Data."""
    body = protobuf((1, port), (2, payload), *more)
    if key:
        nonce = struct.pack("<QQ", packet_id, sender)
        body = Cipher(algorithms.AES(key), modes.CTR(nonce)).encryptor().update(body)
    channel_hash = functools.reduce(operator.xor, name.encode() + key)
    return struct.pack("<IIIBBxx", 0xFFFFFFFF, sender, packet_id, flags, channel_hash) + body


def meshcore_text(text, key=MESHCORE_KEY, header=b"\x15\x00"):
    return meshcore_group(struct.pack("<Ix", 1700000000) + text, key, header)


def meshcore_group(plain, key=MESHCORE_KEY, header=b"\x19\x00"):
    sealed = aes(key[:16], plain + bytes(-len(plain) % 16))
    mac = hmac.digest(key, sealed, "sha256")[:2]
    return header + hashlib.sha256(key).digest()[:1] + mac + sealed


def meshcore_advert(about):
    key = Ed25519PrivateKey.from_private_bytes(bytes(range(32)))
    head = key.public_key().public_bytes(Encoding.Raw, PublicFormat.Raw) + struct.pack("<I", 99)
    return b"\x11\x00" + head + key.sign(head + about) + about

# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets that other projects have published. Those that need no packet are in keys_test.cc."""

import json

import support
from packets import meshtastic


class Vectors(support.ProtocolTestCase):
    def setUp(self):
        super().setUp()
        listed = json.loads((support.SHARED / "protocol-vectors.json").read_text())
        self.vectors = {vector["name"]: vector for vector in listed}

    def read(self, name, *keys):
        vector = self.vectors[name]
        read = self.reader(*(line.format(**vector) for line in keys))
        return read(bytes.fromhex(vector["packet"])), vector

    def test_lorawan_data(self):
        names = [name for name, vector in self.vectors.items() if "fport" in vector]
        self.assertEqual(len(names), 4)
        for name in names:
            more = "{mic_key} {nwk_s_enc_key}" if "1.1" in name else ""
            content, vector = self.read(
                name, "lorawan-session = {dev_addr} {mic_key} " + more + " {app_s_key}")
            self.assert_says(content, integrity="ok", data=bytes.fromhex(vector["plaintext"]),
                             fopts=bytes.fromhex(vector["fopts_plain"]),
                             **{key: vector[key] for key in ("dev_addr", "fcnt", "fport")})

    def test_lorawan_joins(self):
        for name, keys in [("lorawan-join-request", ("join_eui", "dev_eui", "dev_nonce")),
                           ("lorawan-1.0-join-accept", ("join_nonce", "net_id", "dev_addr"))]:
            content, vector = self.read(name, "lorawan-device = 0202020202020202 {app_key}")
            self.assert_says(content, integrity="ok", **{key: vector[key] for key in keys})

    def test_meshes(self):
        content, vector = self.read("meshtastic-default-key-text")
        self.assert_says(content, text=vector["text"], channel=vector["channel"])
        content, vector = self.read("meshcore-public-text")
        self.assert_says(content, text=vector["text"], time=vector["timestamp"],
                         data=bytes.fromhex(vector["plaintext"]))
        vector = self.vectors["meshtastic-position-message"]
        self.assert_says(self.reader()(meshtastic(3, bytes.fromhex(vector["protobuf"]))),
                         latitude=vector["latitude"], longitude=vector["longitude"],
                         altitude_m=vector["altitude"])

    def test_a_real_uplink(self):
        (frame,) = self.decode(support.SHARED / "recordings" / "lorawan-sf7-a.cf32", "--rate", "2M",
                               "--center", "868M", "--freq", "868.1M", "--protocol", "auto")
        self.assert_says(frame["content"], protocol="lorawan", dev_addr="006e0137")


if __name__ == "__main__":
    support.main(needs_shared=True)

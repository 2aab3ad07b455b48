# SPDX-License-Identifier: GPL-3.0-or-later
"""Meshtastic, MeshCore and LoRa-APRS, and the plans for Meshtastic."""

import base64
import hashlib
import random
import struct

import support
from packets import MESHTASTIC_KEY, meshcore_advert, meshcore_text, meshtastic, protobuf, varint

KEY = bytes(range(32))


class Meshtastic(support.ProtocolTestCase):
    protocol = "meshtastic"

    def test_each_kind_of_payload(self):
        route = protobuf((1, struct.pack("<II", 1, 2)), (2, varint(25) + varint(-10)))
        for port, payload, expected in [
                (1, "Grüße".encode() + b"\xff", {"type": "text", "text": "Grüße\ufffd"}),
                (3, protobuf((1, "<i", -335000000), (3, -12)),
                 {"latitude": -33.5, "altitude_m": -12}),
                (4, protobuf((2, b"Hut"), (7, 2)), {"long_name": "Hut", "role": "router"}),
                (5, protobuf((3, 0)), {"type": "routing", "result": "ack"}),
                (67, protobuf((2, protobuf((1, 87), (2, 4.1), (3, float("nan"))))),
                 {"battery_percent": 87, "voltage_v": 4.1, "channel_use_percent": None}),
                (70, route, {"route": ["!00000001", "!00000002"], "route_snr_db": [6.25, -2.5]}),
                (71, protobuf((4, protobuf((1, 255), (2, 5.5)))),
                 {"neighbours": [{"node": "!000000ff", "snr_db": 5.5}]}),
                (6, KEY, {"type": "admin", "data": None}),
                (300, b"\1\2", {"type": "other", "data": b"\1\2"}),
                (3, b"\x0d\1", {"type": "malformed", "port": 3})]:
            self.assert_says(self.reader()(meshtastic(port, payload)), channel="LongFast", to="all",
                             **{"from": "!0a0b0c0d"}, **expected)

    def test_the_public_key_and_no_key_work_under_any_name(self):
        for key in (MESHTASTIC_KEY, b""):
            self.assert_says(self.reader()(meshtastic(1, b"hi", "Ours!", key)), text="hi")

    def test_the_users_channels(self):
        packet = meshtastic(1, b"hi", "My team", KEY)
        self.assert_says(self.reader()(packet), type="encrypted", text=None)
        channels = protobuf((1, protobuf((2, KEY))), (1, protobuf((3, b"My team"))))
        url = "https://meshtastic.org/e/?add=true#" + base64.urlsafe_b64encode(channels).decode()
        for value in ("My team " + base64.b64encode(KEY).decode(), url.rstrip("=")):
            content = self.reader("meshtastic = " + value)(packet)
            self.assert_says(content, channel="My team", text="hi")
        short = meshtastic(1, b"hi", "B", MESHTASTIC_KEY[:-1] + b"\2")
        self.assert_says(self.reader("meshtastic = B Ag==")(short), text="hi")

    def test_a_wrong_key_with_the_right_hash_gives_no_text(self):
        read = self.reader("meshtastic = A " + base64.b64encode(KEY[::-1]).decode())
        draw = random.Random(1)
        for packet_id in range(20000):
            content = read(meshtastic(1, bytes(draw.randint(0, 20)), "A", KEY, packet_id=packet_id))
            self.assertNotIn("text", content)

    def test_plans(self):
        for name, line in [("US-LongFast", "250k 11-11 906.875M"),
                           ("us-longturbo", "500k 11-11 908.75M"),
                           ("US-MediumFast", "250k 9-9 913.125M"), ("EU_868-LongFast", "869.525M"),
                           ("EU433-LongFast", "433.875M"), ("ANZ-LongFast", "919.875M"),
                           ("US-ShortFast:LongFast", "7-7 906.875M"), ("US-LongFast@1", "902.125M"),
                           ("EU_N_868", "62.5k 8-8 869.44165M"), ("US", "250k 7-11 906.875M")]:
            plan = self.command("plan", "--plan", "Meshtastic-" + name).stdout.decode()
            self.assertIn(line, plan)
        self.assert_refused("LongSlow", "plan", "--plan", "Meshtastic-EU868-LongTurbo")
        self.assert_refused("1 to 104", "plan", "--plan", "Meshtastic-US-LongFast@105")
        self.assert_refused("ANZ433", "plan", "--plan", "Meshtastic-Mars")


class Meshcore(support.ProtocolTestCase):
    protocol = "meshcore"

    def test_group_text_with_its_path(self):
        packet = meshcore_text(b"Ann: hi", header=b"\x14\1\2\3\4\x42\xaa\xbb\xcc\xdd")
        self.assert_says(self.reader()(packet), integrity="ok", channel="Public", sender="Ann",
                         text="Ann: hi", route="flood", path=["aabb", "ccdd"])
        self.assert_says(self.reader()(packet[:-1] + b"\0"), integrity="bad", text=None, data=None)

    def test_hashtags_and_the_users_keys(self):
        tag = hashlib.sha256(b"#test").digest()[:16]
        for value, key in [("#test", tag), ('"#test" # ours', tag), (KEY[:16].hex(), KEY[:16])]:
            packet = meshcore_text(b"hi", key)
            self.assert_says(self.reader()(packet), integrity="unchecked", text=None)
            self.assert_says(self.reader("meshcore = " + value)(packet), text="hi")

    def test_an_advert_must_be_signed(self):
        packet = meshcore_advert(struct.pack("<Bii", 0x92, 47500000, -122250000) + b"Hill")
        self.assert_says(self.reader()(packet), integrity="ok", role="repeater", name="Hill",
                         latitude=47.5, longitude=-122.25)
        self.assert_says(self.reader()(packet[:-1] + b"s"), integrity="bad", name=None)


class Aprs(support.ProtocolTestCase):
    protocol = "aprs"

    def test_lines_and_positions(self):
        for information, expected in [
                ("!4903.50N/07201.75W-Test", {"latitude": 49.058333, "longitude": -72.029167}),
                ("=/5L!!<*e7>7P[", {"type": "position", "latitude": 49.5, "longitude": -72.750004}),
                (">On the air", {"type": "status", "to": "APLRT1", "path": ["WIDE1-1", "WIDE2*"]})]:
            line = "N0CALL-7>APLRT1,WIDE1-1,WIDE2*:" + information
            self.assert_says(self.reader()(b"<\xff\1" + line.encode()), text=line, **expected)
        self.assert_says(self.reader()(b"<\xff\1no line"), type="malformed", text=None)


if __name__ == "__main__":
    support.main()

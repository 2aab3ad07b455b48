# SPDX-License-Identifier: GPL-3.0-or-later
"""Meshtastic, MeshCore and LoRa-APRS, and the plans for Meshtastic."""

import base64
import hashlib
import random
import struct

from gnuradio import chirphop

import support
from packets import (DIRECT_MESSAGE, DIRECT_PRIVATE_KEY, DIRECT_SENDERS_KEY, MESHTASTIC_KEY,
                     meshcore_advert, meshcore_group, meshcore_text, meshtastic, protobuf, varint)

KEY = bytes(range(32))


class Meshtastic(support.ProtocolTestCase):
    protocol = "meshtastic"

    def test_each_kind_of_payload(self):
        route = protobuf((1, struct.pack("<II", 1, 2)), (2, varint(25) + varint(-10)))
        for port, payload, expected in [
                (1, "Grüße".encode() + b"\xff", {"type": "text", "text": "Grüße\ufffd"}),
                (3, protobuf((1, "<i", -335000000), (3, -12)),
                 {"latitude": -33.5, "altitude_m": -12}),
                (3, protobuf((11, 135), (12, 90), (16, 27050000)),
                 {"pdop": 1.35, "hdop": 0.9, "ground_track": 270.5}),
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

    def test_a_direct_message_needs_our_private_key_and_the_other_nodes_public_one(self):
        def line(key):
            return "meshtastic-private = " + base64.b64encode(key).decode()

        def announcement(key, sender=0x929):
            return meshtastic(4, protobuf((8, key)), sender=sender)
        closed = {"type": "direct", "integrity": "unchecked", "text": None, "data": None}
        for keys, heard in [([], announcement(DIRECT_SENDERS_KEY)),
                            ([line(KEY)], announcement(DIRECT_SENDERS_KEY)),
                            ([line(DIRECT_PRIVATE_KEY)], announcement(DIRECT_SENDERS_KEY, 5)),
                            ([line(DIRECT_PRIVATE_KEY)], announcement(bytes(32)))]:
            read = self.reader(*keys)
            read(heard)
            self.assert_says(read(DIRECT_MESSAGE), **closed)

        read = self.reader(line(KEY), line(DIRECT_PRIVATE_KEY))
        read(announcement(DIRECT_SENDERS_KEY))
        self.assert_says(read(DIRECT_MESSAGE), type="text", integrity="ok", text="test",
                         to="!7a6d648c", channel=None, **{"from": "!00000929"})
        for place in range(16, len(DIRECT_MESSAGE)):
            damaged = bytearray(DIRECT_MESSAGE)
            damaged[place] ^= 1
            self.assert_says(read(damaged), **closed)

    def test_auto_names_it_only_where_the_bytes_fit(self):
        def protocol_of(payload):
            return (reader.read(payload, sync_word=0x2B) or {}).get("protocol")
        reader = chirphop.PayloadReader("auto")
        for packet in (meshtastic(1, b"hi"), meshtastic(1, b"hi", "Ours", KEY), DIRECT_MESSAGE):
            self.assertEqual(protocol_of(packet), "meshtastic")
        for kind, information in [(b":", b"*:Hello, MeshCom"), (b"!", b"*!4812.34N/01622.33E#")]:
            meshcom = kind + b"\x78\x56\x34\x12\x05OE1ABC-12>" + information + b"\0\4\3\x0b\x2c"
            self.assertIsNone(protocol_of(meshcom))
        draw = random.Random(1)
        named = [protocol_of(draw.randbytes(draw.randint(1, 100))) for _ in range(10000)]
        self.assertLess(named.count("meshtastic"), 50)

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

    def test_a_key_may_have_32_bytes(self):
        for value in (KEY.hex(), "Ours " + base64.b64encode(KEY).decode()):
            self.assert_says(self.reader("meshcore = " + value)(meshcore_text(b"hi", KEY)),
                             integrity="ok", text="hi")

    def test_group_data_has_a_type_and_a_length(self):
        self.assert_says(self.reader()(meshcore_group(b"\x34\x12\3a\0b")), type="group-data",
                         data_type=0x1234, data=b"a\0b")
        self.assert_says(self.reader()(meshcore_group(b"\x34\x12\x20ab")), type="malformed")

    def test_a_trace_has_snrs_in_its_header_and_its_path_in_its_payload(self):
        for flags, path in enumerate([["aa", "bb", "cc", "dd"], ["aabb", "ccdd"], ["aabbccdd"]]):
            packet = struct.pack("<BBbbIIB", 0x26, 2, 25, -10, 7, 0, flags) + b"\xaa\xbb\xcc\xdd"
            self.assert_says(self.reader()(packet), type="trace", tag=7, path=path,
                             path_snr_db=[6.25, -2.5])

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

    def read(self, information, destination="APRS"):
        return self.reader()(b"<\xff\1" + f"N0CALL>{destination}:{information}".encode())

    def test_objects_and_items(self):
        """The examples of the APRS Protocol Reference 1.0.1, chapter 11."""
        plain, compressed = (49.058333, -72.029167), (49.5, -72.750004)
        for information, name, killed, (latitude, longitude) in [
                (";LEADER   *092345z4903.50N/07201.75W>088/036", "LEADER", False, plain),
                (";LEADER   _092345z4903.50N/07201.75W>088/036", "LEADER", True, plain),
                (";LEADER   *092345z/5L!!<*e7>7P[", "LEADER", False, compressed),
                (")AID #2!4903.50N/07201.75WA", "AID #2", False, plain),
                (")AID #2_4903.50N/07201.75WA", "AID #2", True, plain),
                (")G/WB4APR!53  .  N\\002  .  Wd", "G/WB4APR", False, (53, -2)),
                (")MOBIL!\\5L!!<*e79 sT", "MOBIL", False, compressed)]:
            self.assert_says(self.read(information), type="object", name=name, killed=killed,
                             latitude=latitude, longitude=longitude)
        for information in (";LEADER", ")AID", ")AID!4903.50N"):
            self.assert_says(self.read(information), type="other", name=None)

    def test_mic_e(self):
        """The first two are the examples of chapter 10, without and with 100 degrees more."""
        for destination, information, latitude, longitude in [
                ("S32U6T", '`(_fn"Oj/', 33.427333, -12.129),
                ("S32UVT-2", '`(_fn"Oj/', 33.427333, -112.129),
                ("T4SQZZ", '`(_fn"Oj/', 44.516667, -112.129),
                ("3325V4", '`{_fn"Oj/', -33.427333, 5.129),
                ("3325V4", '`q_fn"Oj/', -33.427333, 105.129)]:
            self.assert_says(self.read(information, destination), type="position",
                             latitude=latitude, longitude=longitude)
        for destination, information in [("APRS", '`(_fn"Oj/'), ("S32U6T", "`(_f")]:
            self.assert_says(self.read(information, destination), type="other", latitude=None)


if __name__ == "__main__":
    support.main()

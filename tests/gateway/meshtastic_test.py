# SPDX-License-Identifier: GPL-3.0-or-later
"""The gateway as a Meshtastic node: for the official library, for other clients, and on MQTT."""

import base64
import json
import random
import re
import socket
import struct
import subprocess

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, free_port, scene
from packets import (DIRECT_MESSAGE, DIRECT_PRIVATE_KEY, DIRECT_SENDERS_KEY, MESHTASTIC_KEY,
                     fields_of, meshtastic, protobuf)
from support import wait_until

INPUT = ["--center", CENTER, "--freq", FREQ, "--bw", "250k", "--sf", 7, "--protocol", "meshtastic",
         "--eui", "0000000012345678"]
REPLAY = ["--replay", "air.cf32", "--rate", RATE]
OWN, HUT, ALL = 0x12345678, 0x0A0B0C0D, 0xFFFFFFFF
KEY = bytes(range(100, 132))
KEYS = (f"meshtastic = Friends {base64.b64encode(KEY).decode()}\n"
        f"meshtastic-private = {base64.b64encode(DIRECT_PRIVATE_KEY).decode()}\n")
NAME = meshtastic(4, protobuf((2, b"Mountain hut"), (3, b"HUT")), packet_id=1)
POSITION = meshtastic(3, protobuf((1, "<i", 465590000), (2, "<i", 85610000)), packet_id=2)
SENDERS_NAME = meshtastic(4, protobuf((2, b"Ann"), (8, DIRECT_SENDERS_KEY)), sender=0x929)

# The fields of the message FromRadio, and the results in the message Routing.
PACKET, MY_INFO, NODE, CONFIG, COMPLETE, CHANNEL, QUEUE, METADATA = 2, 3, 4, 5, 7, 10, 11, 13
NO_INTERFACE, NO_CHANNEL, TOO_LARGE, NOT_AUTHORIZED = 4, 6, 7, 33


def air(*packets):
    """It lasts 0.1 s for each packet, and 0.2 s more."""
    return scene(0.2 + 0.1 * len(packets),
                 [(0.1 + 0.1 * index, packet, {"bw_hz": 250e3, "sync_word": 0x2B})
                  for index, packet in enumerate(packets)])


class Library:
    """Meshtastic's library for JavaScript, which scripts/test installs."""

    def __init__(self, test, port):
        installed = support.BUILD / "meshtastic_client"
        test.assertTrue((installed / "node_modules").is_dir(), "scripts/test installs the library")
        self.out = test.folder / f"library-{port}.txt"
        with self.out.open("w") as out:
            self.process = test.start(
                "node", support.ROOT / "tests/gateway/meshtastic_client/client.mjs", installed,
                port, stdin=subprocess.PIPE, stdout=out)
        self.wait_for("configured")

    def events(self, kind):
        events = map(json.loads, re.findall(r"^event (.*)\n", self.out.read_text(), re.MULTILINE))
        return [event for event in events if event.pop("event") == kind]

    def wait_for(self, kind):
        wait_until(lambda: self.events(kind) or self.process.poll() is not None)
        return self.events(kind)[0]


class Client:
    def __init__(self, test, port):
        self.socket = socket.create_connection(("127.0.0.1", port), support.TIMEOUT_S)
        self.stream = self.socket.makefile("rb")
        test.addCleanup(self.socket.close)
        test.addCleanup(self.stream.close)
        self.received = b""

    def send(self, *fields):
        message = protobuf(*fields)
        self.socket.sendall(struct.pack(">HH", 0x94C3, len(message)) + message)

    def read(self):
        """The next message's kind and value."""
        _, length = struct.unpack(">HH", self.stream.read(4))
        message = self.stream.read(length)
        self.received += message
        ((kind, value),) = fields_of(message).items()
        return kind, value if kind == COMPLETE else fields_of(value)

    def configure(self, number=1):
        self.send((3, number))
        return list(iter(self.read, (COMPLETE, number)))

    def read_packet(self):
        """The next MeshPacket, and its Data."""
        while (message := self.read())[0] != PACKET:
            pass
        return message[1], fields_of(message[1][4])

    def offer(self, payload, port=1, to=ALL, channel=0):
        data = protobuf((1, port), (2, payload))
        self.send((1, protobuf((2, "<I", to), (3, channel), (4, data), (6, "<I", 77))))

    def result(self):
        _, data = self.read_packet()
        assert (data[1], data[6]) == (5, 77), data
        return fields_of(data[2])[3]


def nodes_in(messages):
    return {node[1]: fields_of(node[2])[2] for kind, node in messages if kind == NODE}


class TestCase(live_support.TestCase):
    def setUp(self):
        super().setUp()
        (self.folder / "keys").write_text(KEYS)

    def node(self, *words, name="gateway"):
        gateway = Gateway(self, "--meshtastic", 0, *INPUT, *words, name=name)
        gateway.wait_for(lambda: "listening to" in gateway.log())
        return gateway, int(re.search(r"!12345678 is at 127.0.0.1:(\d+)", gateway.log())[1])


class OfficialLibrary(TestCase):
    def test_it_lists_the_nodes_and_receives_a_replayed_message(self):
        air(NAME, POSITION, meshtastic(1, "Grüße".encode())).tofile(self.folder / "air.cf32")
        gateway, port = self.node(*REPLAY, "--loop")
        gateway.wait_for_frames(9)
        library = Library(self, port)
        self.assertEqual(library.events("own"), [{"number": OWN}])
        self.assertEqual(library.events("node"),
                         [{"number": OWN, "name": "chirphop"},
                          {"number": HUT, "name": "Mountain hut", "latitude": 465590000}])
        self.assertEqual(library.wait_for("message"),
                         {"sender": HUT, "channel": 0, "text": "Grüße"})
        library.process.stdin.write(b"Hello\n")
        library.process.stdin.flush()
        self.assertEqual(library.wait_for("refused"), {"error": NO_INTERFACE})

    def test_it_sends_a_message_that_a_second_gateway_reads(self):
        _, port = self.node("--device", self.on_shared_air("a"), "--transmit", "--keys", "keys")
        second = Gateway(self, "--device", self.on_shared_air("b"), *INPUT, "--keys", "keys",
                         name="b")
        library = Library(self, port)
        self.say_until(library.process.stdin, b"Hello\n", second.frames)
        frame = second.frames()[0]
        self.assertEqual((frame["sync_word"], frame["sf"]), (0x2B, 7))
        expected = {"from": "!12345678", "to": "all", "channel": "Friends", "text": "Hello",
                    "hop_limit": 3, "hop_start": 3, "relay": 0x78, "ok_to_mqtt": False}
        self.assertEqual({key: frame["content"][key] for key in expected}, expected)
        wait_until(lambda: {"id": frame["content"]["packet_id"]} in library.events("sent"))


class Clients(TestCase):
    def test_they_get_each_packet_once_but_no_key_and_nothing_is_relayed(self):
        packets = [meshtastic(6, KEY, "Friends", KEY, packet_id=1),
                   meshtastic(1, b"ours", "Friends", KEY, packet_id=2, flags=0x6B),
                   meshtastic(1, b"ours", "Friends", KEY, packet_id=2, flags=0x6A),
                   meshtastic(1, b"closed", "Others", KEY[::-1], packet_id=3),
                   SENDERS_NAME, DIRECT_MESSAGE, meshtastic(1, b"public", packet_id=4)]
        gateway, port = self.node("--device", self.device(air(*packets), hold_s=0.05),
                                  "--transmit", "--keys", "keys")
        client = Client(self, port)
        channels = [fields_of(each[2]) for kind, each in client.configure()
                    if kind == CHANNEL and 2 in each]
        self.assertEqual(channels, [{3: b"Friends"}, {2: b"\1", 3: b""}])
        self.hold_at(1.3)
        heard = [client.read_packet() for _ in range(4)]
        self.assertEqual([(packet[1], packet[3], data[1]) for packet, data in heard],
                         [(HUT, 0, 1), (0x929, 1, 4), (0x929, 0, 1), (HUT, 1, 1)])
        self.assertEqual([data[2] for _, data in heard if data[1] == 1],
                         [b"ours", b"test", b"public"])
        client.configure()
        for key in (KEY, DIRECT_PRIVATE_KEY, MESHTASTIC_KEY):
            self.assertNotIn(key[:8], client.received)

        # Whatever it had wanted to relay would leave before this.
        client.offer(b"mine", channel=1)
        now_s = 1.3

        def has_sent():
            nonlocal now_s
            now_s += 0.01
            self.hold_at(now_s)
            return self.events("burst")
        gateway.wait_for(has_sent)
        (burst,) = self.events("burst")
        content = self.heard_in(burst, bw_hz=250e3, protocol="meshtastic")["content"]
        self.assertEqual((content["text"], content["channel"]), ("mine", "ShortFast"))

    def test_they_can_only_broadcast_texts_and_change_no_setting(self):
        _, port = self.node("--device", self.on_shared_air("radio"), "--transmit")
        client = Client(self, port)
        before = client.configure()
        set_owner = protobuf((32, protobuf((2, b"Mine now"))))
        set_region = protobuf((34, protobuf((6, protobuf((7, 1))))))
        for payload, keywords, result in [
                (set_owner, {"port": 6, "to": OWN}, NOT_AUTHORIZED),
                (set_region, {"port": 6, "to": OWN}, NOT_AUTHORIZED),
                (set_region, {"port": 6}, NOT_AUTHORIZED), (b"hi", {"to": HUT}, NOT_AUTHORIZED),
                (b"hi", {"channel": 1}, NO_CHANNEL), (b"x" * 240, {}, TOO_LARGE)]:
            client.offer(payload, **keywords)
            self.assertEqual(client.result(), result)
        self.assertEqual([each for each in client.configure() if each[0] != QUEUE], before)
        self.assertEqual(self.events("burst"), [])

    def test_androids_two_stages_and_the_texts_that_no_client_has_had(self):
        air(NAME, meshtastic(1, b"early")).tofile(self.folder / "air.cf32")
        gateway, port = self.node(*REPLAY, "--loop")
        gateway.wait_for_frames(6)
        client = Client(self, port)
        settings = client.configure(69420)
        self.assertEqual([kind for kind, _ in settings],
                         [MY_INFO, NODE, METADATA, *[CHANNEL] * 8, CONFIG])
        lora = fields_of(settings[-1][1][6])
        self.assertEqual((lora[2], lora[7], lora[9]), (6, 3, 0))  # ShortFast, EU868, not sending
        self.assertEqual([(kind, node[1]) for kind, node in client.configure(69421)],
                         [(NODE, OWN), (NODE, HUT)])
        self.assertEqual(client.read_packet()[1][2], b"early")
        client.configure()
        client.send((7, b""))  # a heartbeat
        self.assertEqual(client.read()[0], QUEUE)

    def test_nodes_and_their_public_keys_are_recalled_from_the_history(self):
        air(NAME, POSITION, SENDERS_NAME).tofile(self.folder / "air.cf32")
        words = ["--history", "history.db", "--keys", "keys"]
        Gateway(self, *REPLAY, *INPUT, *words).stop(by=None)
        _, port = self.node("--device", self.device(air(DIRECT_MESSAGE), hold_s=0.05), *words)
        client = Client(self, port)
        self.assertEqual(nodes_in(client.configure()),
                         {OWN: b"chirphop", HUT: b"Mountain hut", 0x929: b"Ann"})
        self.hold_at(0.6)
        self.assertEqual(client.read_packet()[1][2], b"test")

    def test_garbage_costs_at_most_its_own_connection(self):
        gateway, port = self.node("--device", self.device(air()))
        patient = Client(self, port)
        noise = random.Random(1).randbytes(20000).replace(b"\x94", b"")
        patient.socket.sendall(noise + b"\x94\xc3\xff\xff\x94" + 32 * b"\xc3" + b"\x94")
        for garbage in (b"\x94\xc3\0\2\x0a\x7f", b"POST / HTTP/1.1\r\n\r\n\x94\xc3\0\2\x18\1"):
            client = Client(self, port)
            client.socket.sendall(garbage)
            self.assertEqual(client.stream.read(), b"")
        self.assertEqual(nodes_in(patient.configure()), {OWN: b"chirphop"})
        gateway.stop()

    def test_a_plan_sends_with_its_usual_preset(self):
        gateway = Gateway(self, "--device", self.device(), "--plan", "Meshtastic-US",
                          "--meshtastic", 0)
        gateway.wait_for(lambda: "listening to" in gateway.log())
        client = Client(self, int(re.search(r"is at 127.0.0.1:(\d+)", gateway.log())[1]))
        lora = fields_of(dict(client.configure())[CONFIG][6])
        self.assertEqual((lora[2], lora[4], lora[7]), (0, 11, 1))  # LongFast, its SF, US

    def test_mistakes(self):
        words = ["gateway", "--device", self.device(), "--plan"]
        self.assert_refused("needs that protocol", *words, "EU868", "--meshtastic", 0)
        words.append("Meshtastic-EU868")
        self.assert_refused("HOST:PORT", *words, "--meshtastic", "here")
        self.assert_refused("needs a broker", *words, "--meshtastic-topic", "msh")
        self.assert_refused("not as a pipe", *words, "--meshtastic", 0, "--keys", "/dev/stdin")
        self.assert_refused("does not exist", *words, "--meshtastic", 0, "--keys", "lost")
        (self.folder / "keys").write_text(KEYS + "meshtastic = Friends")
        self.assert_refused("keys: line 3", *words, "--meshtastic", 0, "--keys", "keys")


class Mqtt(TestCase):
    def published(self, packets, count, *words):
        """The first topics and messages that these packets cause."""
        air(*packets).tofile(self.folder / "air.cf32")
        port = free_port()
        published = self.start_broker(port, form="%t %x")
        Gateway(self, *REPLAY, *INPUT, "--keys", "keys", "--mqtt", f"127.0.0.1:{port}",
                *words).stop(by=None)
        wait_until(lambda: len(published()) >= count)
        return [(topic, bytes.fromhex(message)) for topic, message in published()]

    def test_envelopes_go_out_encrypted_and_only_with_consent(self):
        yes, no = [(9, 1)], [(9, 2)]
        withheld = [meshtastic(1, b"old firmware"), meshtastic(1, b"no", more=no),
                    meshtastic(1, b"from MQTT", flags=0x73, more=yes),
                    meshtastic(1, b"closed", "Others", KEY[::-1], more=yes), SENDERS_NAME,
                    DIRECT_MESSAGE]
        given = {"LongFast": meshtastic(1, b"public", flags=0x62, more=yes),
                 "Friends": meshtastic(1, b"ours", "Friends", KEY, flags=0x62, more=yes)}
        published = self.published([*withheld, *given.values()], 2,
                                   "--meshtastic-topic", "msh/EU_868/")
        self.assertEqual([topic for topic, _ in published],
                         [f"msh/EU_868/2/e/{name}/!12345678" for name in given])
        for (name, sent), (_, message) in zip(given.items(), published):
            envelope = fields_of(message)
            self.assertEqual((envelope[2], envelope[3]), (name.encode(), b"!12345678"))
            packet = fields_of(envelope[1])
            self.assertEqual([packet.get(field) for field in (1, 2, 3, 4, 5, 6, 9, 15)],
                             [HUT, ALL, sent[13], None, sent[16:], 7, 2, 3])

    def test_a_topic_holds_record_keys_which_a_stranger_cannot_make_into_levels(self):
        named = meshtastic(4, protobuf((2, "$a/+#ü".encode())), more=[(9, 1)])
        published = dict(self.published(
            [named, meshtastic(1, b"hi")], 3, "--meshtastic-topic", "msh", "--mqtt-topic",
            "lora/sf{sf}/{content.from}/{content.long_name}"))
        self.assertCountEqual(published, ["lora/sf7/!0a0b0c0d/%24a%2F%2B%23%C3%BC",
                                          "lora/sf7/!0a0b0c0d/none", "msh/2/e/LongFast/!12345678"])
        self.assertEqual(json.loads(published["lora/sf7/!0a0b0c0d/none"])["content"]["text"], "hi")


if __name__ == "__main__":
    support.main()

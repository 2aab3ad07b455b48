# SPDX-License-Identifier: GPL-3.0-or-later
"""The gateway as a KISS modem: with Dire Wolf's kissutil, aprx and MeshCore's commands."""

import re
import socket
import struct
import subprocess

import numpy as np

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, scene
from support import wait_until

APRS = b"<\xff\x01"
INPUT = ["--center", CENTER, "--freq", FREQ, "--sf", 7]


class Client:
    def __init__(self, test, port):
        self.socket = socket.create_connection(("127.0.0.1", port), support.TIMEOUT_S)
        test.addCleanup(self.socket.close)
        self.held = b""

    def send(self, kind, data):
        escaped = data.replace(b"\xdb", b"\xdb\xdd").replace(b"\xc0", b"\xdb\xdc")
        self.socket.sendall(b"\xc0" + bytes([kind]) + escaped + b"\xc0")

    def read(self):
        while not (match := re.match(b"\xc0+([^\xc0]+)\xc0", self.held)):
            self.held += self.socket.recv(1)
        self.held = b""
        return match[1].replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb")

    def ask(self, command):
        self.send(6, command)
        return self.read()[1:]


class Kiss(live_support.TestCase):
    def modem(self, *words, name="gateway", **keywords):
        gateway = Gateway(self, "--kiss", 0, *words, name=name, **keywords)
        gateway.wait_for(lambda: "listening to" in gateway.log())
        return gateway, int(re.search(r"KISS is at 127.0.0.1:(\d+)", gateway.log())[1])

    def test_kissutil_sends_through_one_gateway_and_receives_from_another(self):
        gateways, clients = [], []
        for name in "ab":
            gateway, port = self.modem("--device", self.on_shared_air(name), *INPUT, "--transmit",
                                       "--protocol", "aprs", name=name)
            with (self.folder / f"{name}.txt").open("w") as out:
                clients.append(self.start("stdbuf", "-oL", "kissutil", "-h", "127.0.0.1",
                                          "-p", port, stdin=subprocess.PIPE, stdout=out))
            gateways.append(gateway)
        line = "N0CALL-7>APRS,WIDE1*,WIDE2-1:>hi"
        self.say_until(clients[0].stdin, line.encode() + b"\n",
                       lambda: line in (self.folder / "b.txt").read_text(errors="replace"))
        self.assertEqual(gateways[1].wait_for_frames(1)[0]["payload"], (APRS + line.encode()).hex())
        self.assertEqual(gateways[0].frames(), [])

    def test_two_terminals_chat(self):
        first, second = (Gateway(self, "--device", self.on_shared_air(name), *INPUT, "--transmit",
                                 name=name, stdin=subprocess.PIPE) for name in "ab")
        for speaker, listener, line in [(first, second, b"Hello"), (second, first, b"Hi")]:
            self.addCleanup(speaker.process.stdin.close)
            self.say_until(speaker.process.stdin, line + b"\r\n", listener.frames)
            self.assertEqual(listener.frames()[0]["payload"], line.hex())
        self.say_until(first.process.stdin, 600 * b"x" + b"\n",
                       lambda: "not sent: a pay" in first.log())

    def test_aprx_shows_a_replayed_frame(self):
        scene(0.5, [(0.1, APRS + b"DL1ABC-9>APLRT1,WIDE1-1:>on the road", {})]).tofile(
            self.folder / "air.cf32")
        _, port = self.modem("--replay", "air.cf32", "--rate", RATE, "--loop", *INPUT,
                             "--protocol", "aprs")
        (self.folder / "aprx.conf").write_text(
            f"mycall DL1XYZ-1\n<logging>\npidfile {self.folder}/aprx.pid\n</logging>\n"
            f"<interface>\ntcp-device 127.0.0.1 {port} KISS\n</interface>\n")
        shown = self.folder / "aprx.txt"
        with shown.open("w") as out:
            self.start("stdbuf", "-oL", "/usr/sbin/aprx", "-v", "-f", "aprx.conf", stdout=out)
        wait_until(lambda: "DL1ABC-9>APLRT1,WIDE1-1:>on the road" in shown.read_text())

    def test_reports_and_settings_for_a_client_that_asks(self):
        (self.folder / "a.plan").write_text("lora = 125k 7 868.1M\ntransmit = 868M 868.6M\n")
        payload = b"\xc0\xdb raw"
        gateway, port = self.modem(
            "--device", self.device(scene(0.5, [(0.2, payload, {})]), hold_s=0.1), "--center",
            CENTER, "--plan", "a.plan", "--transmit", "--tx-power", 14)
        plain, asking = Client(self, port), Client(self, port)
        self.assertEqual(asking.ask(b"\x0b"),
                         b"\x8b" + struct.pack("<IIBB", 868_100_000, 125_000, 7, 5))
        self.hold_at(0.5)
        self.assertEqual([plain.read(), asking.read()], [b"\0" + payload] * 2)
        kind, code, snr, _ = struct.unpack("BBbb", asking.read())
        self.assertEqual((kind, code), (6, 0xF9))
        self.assertAlmostEqual(snr / 4, gateway.wait_for_frames(1)[0]["snr_db"], delta=0.3)
        self.hold_at(0.1)  # for the radio that is opened next

        def radio(freq_hz, sf=9):
            return b"\x09" + struct.pack("<IIBB", freq_hz, 125_000, sf, 8)
        for command, answer in [(radio(868_580_000), "f102"), (radio(868_300_000, 13), "f102"),
                                (b"\x09\0", "f101"), (b"\x01", "f103"), (b"\x70", "f105"),
                                (b"\x0a\x1e", "f0"), (b"\x0c", "8c0e"), (b"\x17", "97"),
                                (b"\x0f\x0a", "8f29000000"), (radio(868_300_000), "f0")]:
            self.assertEqual(asking.ask(command).hex(), answer)
        gateway.wait_for(lambda: "listening to 2 channel(s)" in gateway.log())
        asking.send(0, bytes(600))
        self.assertEqual(asking.read(), b"\x06\xf8\0")
        plain.send(5, b"\1")  # so that it need not wait for a clear channel, in a time that is held
        plain.send(0, b"moved")
        gateway.wait_for(lambda: self.events("burst"))
        burst = self.events("burst")[0]
        heard = self.heard_in(burst, sf=9)
        self.assertEqual((heard.payload, heard.cr, burst["freq"]), (b"moved", "4/8", 868.3e6))

    def test_without_transmit_it_only_listens_and_a_stuck_client_delays_nothing(self):
        device = self.device(live_support.beacons(1), hold_s=0.05)
        gateway, port = self.modem("--device", device, *INPUT)
        stuck, client = Client(self, port), Client(self, port)
        with self.assertRaises(ConnectionError):  # it never reads its answers, and is cut off
            while True:
                stuck.socket.sendall(b"\xc0\x06\x16\xc0" * 1000)
        client.ask(b"\x19\0")
        client.send(0, b"no")
        self.assertEqual(client.read(), b"\x06\xf8\0")
        self.hold_at(1.2)
        self.assertEqual([client.read() for _ in range(2)], [b"\x000.10", b"\x000.35"])
        self.assertEqual(self.events("burst"), [])

    def test_a_flood_is_pushed_back_and_keeps_the_duty_cycle(self):
        device = self.device(np.zeros(1), hold_s=0.1)
        gateway, port = self.modem("--device", device, "--center", CENTER, "--plan", "EU868",
                                   "--modem", "lora", "--transmit", "--tx-format", "freq=868.1M")
        client = Client(self, port)
        client.socket.settimeout(1)
        with self.assertRaises(TimeoutError):
            while True:
                client.send(0, b"x")
        now_s = 0.1

        def has_sent_three():
            nonlocal now_s
            now_s += 0.01
            self.hold_at(now_s)
            return len(self.events("burst")) >= 3
        gateway.wait_for(has_sent_three)
        bursts = self.events("burst")
        airtime_s = self.heard_in(bursts[0]).duration_s
        self.assertGreater(min(np.diff([burst["time"] for burst in bursts])), 100 * airtime_s)

    def test_mistakes(self):
        words = ["gateway", "--device", self.device(), "--plan", "EU868", "--kiss"]
        self.assert_refused("HOST:PORT", *words, "here")
        self.assert_refused("outside", *words, 0, "--transmit", "--tx-format", "freq=915M")
        self.assert_refused("has no 'colour'", *words, 0, "--transmit", "--tx-format", "colour=red")


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The live page's server, its JSON and its limits."""

import base64
import http.client
import json
import re
import socket

import numpy as np

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, scene
from packets import lorawan_data

KEY = bytes(range(16))


class Web(live_support.TestCase):
    def serve(self, *words):
        (self.folder / "keys").write_text(f"lorawan-session = 00000001 {KEY.hex()} {KEY.hex()}")
        self.gateway = Gateway(self, "--freq", FREQ, "--keys", "keys", "--web", 0, *words)
        self.gateway.wait_for(lambda: "/\n" in self.gateway.log())
        self.port = int(re.search(r"http://127.0.0.1:(\d+)/", self.gateway.log())[1])

    def request(self, path, method="GET", **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=support.TIMEOUT_S)
        self.addCleanup(connection.close)
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode()

    def get(self, path):
        return json.loads(self.request("/api/" + path)[1])

    def connect(self, request=b""):
        client = socket.create_connection(("127.0.0.1", self.port), support.TIMEOUT_S)
        self.addCleanup(client.close)
        client.sendall(request)
        return client

    def test_frames_nodes_channels_marks_and_metrics(self):
        samples = scene(1.6, [(0.1 + 0.3 * index, lorawan_data(1, fcnt, KEY, KEY, b"x"), {})
                              for index, fcnt in enumerate((65534, 65535, 65538))])
        carrier = 0.02 * np.exp(2j * np.pi * (FREQ + 30e3 - CENTER) / RATE * np.arange(RATE / 2))
        samples[-len(carrier):] += carrier
        self.serve("--device", self.device(samples, hold_s=1.6), "--center", CENTER)
        self.gateway.wait_for(lambda: len(self.get("frames")["frames"]) == 3
                              and self.get("waterfall")["interference"]
                              and self.get("status")["modems"][0]["frames"] == 3)

        (last,) = self.get("frames?after=2")["frames"]
        self.assertEqual((last["number"], last["content"]["fcnt"]), (3, 65538))
        (node,) = self.get("nodes")["nodes"]
        self.assertEqual((node["id"], node["missed"], len(node["snrs_db"])), ("00000001", 2, 3))
        status = self.get("status")
        (channel,) = status["channels"]
        self.assertAlmostEqual(channel["noise_dbfs"], 10 * np.log10(1e-4 / 8), delta=1.5)
        self.assertGreater(channel["load"], 3 * last["duration_s"] / 1.7)
        self.assertLess(channel["load"], 3.01 * last["duration_s"])
        self.gateway.wait_for(lambda: self.get("waterfall?after=70")["rows"])
        waterfall = self.get("waterfall?after=70")
        levels = np.frombuffer(base64.b64decode(waterfall["rows"][0]["levels"]), np.uint8)
        self.assertAlmostEqual(np.argmax(levels), 256 + 0.13 * 512, delta=1)
        (mark,) = [each for each in waterfall["interference"] if each["kind"] == "carrier"][:1]
        self.assertAlmostEqual(mark["freq_hz"], FREQ + 30e3, delta=2e3 + mark["bw_hz"] / 2)

        metrics = self.request("/metrics")[1]
        self.assertIn('chirphop_frames_total{modem="lora"} 3\n', metrics)
        for line in metrics.splitlines():
            self.assertRegex(line, r'^(# (HELP|TYPE) \w+ .+|\w+({(\w+="[\w-]+",?)+})? [-+.\de]+)$')
        everything = metrics + json.dumps([status, self.get("frames")]) + self.gateway.log()
        self.assertNotIn(KEY.hex(), everything)

    def test_it_is_read_only_and_only_for_its_own_page(self):
        self.serve("--device", self.device(hold_s=0))
        own = f"localhost:{self.port}"
        for status, path, keys in [
                (200, "/", {"Host": own, "Origin": "http://" + own}), (200, "/main.js", {}),
                (200, "/", {"method": "HEAD"}), (404, "/../keys", {}),
                (405, "/", {"method": "POST"}),
                (403, "/api/frames", {"Host": "example.invalid"}),
                (403, "/api/frames", {"Host": "localhost.example.invalid"}),
                (403, "/api/frames", {"Origin": "http://example.invalid"}),
                (200, "/api/frames?after=-99999999999999999999", {})]:
            self.assertEqual(self.request(path, **keys)[0], status, (path, keys))
        self.assertIn(b" 431 ", self.connect(b"GET /".ljust(8192, b"a")).recv(100))
        self.assertIn(b" 400 ", self.connect(b"\x16\3\1 nonsense\r\n\r\n").recv(100))
        for address, fix in [(self.port, "free port"), ("page", "HOST:PORT")]:
            self.assert_refused(fix, "gateway", "--replay", "-", "--web", address)

    def test_stuck_clients_cost_no_frame_and_lock_nobody_out(self):
        self.serve("--device", self.device(live_support.beacons(1.5), hold_s=0.3))
        first = self.connect()
        for _ in range(50):
            self.connect(b"GET /waterfall.js HTTP/1.1\r\nHost: localhost\r\n\r\n" * 150)
        self.hold_at(1.75)
        self.gateway.wait_for_frames(6)
        self.assertEqual(first.recv(1), b"")
        support.wait_until(lambda: len(self.get("frames")["frames"]) == 6)


if __name__ == "__main__":
    support.main()

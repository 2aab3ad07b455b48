# SPDX-License-Identifier: GPL-3.0-or-later
"""A real node's uplink through gr-uhd to a server, and the server's answer back."""

import base64
import json

import numpy as np
from gnuradio import chirphop

import live_support
import support
from live_support import Gateway, Server, txpk


class RealUplink(live_support.TestCase):
    def test_uplink_and_answer_across_the_counters_wrap(self):
        manifest = json.loads((support.SHARED / "recordings" / "manifest.json").read_text())
        (about,) = [each for each in manifest if each["file"] == "lorawan-sf7-a.cf32"]
        samples = np.pad(np.fromfile(support.SHARED / "recordings" / about["file"], np.complex64),
                         (400_000, 0))
        (truth,) = chirphop.decode(samples, 2e6, center_hz=868e6, freq_hz=868.1e6)
        server = Server(self)
        end_s = truth.time_s + truth.duration_s
        device = self.device(samples, hold_s=end_s + 0.4, rate=2e6, clock=2**32 / 1e6 - 1.1)
        gateway = Gateway(self, "--device", device, "--plan", "EU868", "--server", server.address,
                          "--eui", "0016C001FF10A235", "--transmit", "--pcap", "a.pcap")

        gateway.wait_for(lambda: server.uplinks)
        (rxpk,) = server.uplinks
        answer = server.ask(txpk(b"in RX1", tmst=(rxpk["tmst"] + 10**6) % 2**32))
        self.assertEqual(answer, {"error": "NONE"})
        self.hold_at(end_s + 0.8)
        gateway.wait_for(lambda: self.events("burst"))
        self.assertIn("downlinks 1, refused 0", gateway.stop())

        self.assertEqual(base64.b64decode(rxpk["data"]).hex(), about["payloads"][0])
        expected = {"freq": 868.1, "chan": 0, "rfch": 0, "stat": 1, "modu": "LORA", "size": 64,
                    "datr": "SF7BW125", "codr": "4/5"}
        self.assertEqual({key: rxpk[key] for key in expected}, expected)
        self.assertEqual({type(rxpk[key]) for key in ("rssi", "tmst", "foff")}, {int})
        self.assertAlmostEqual(rxpk["foff"], 14e3, delta=1e3)
        self.assertEqual(server.euis, {"0016c001ff10a235"})
        support.wait_until(lambda: server.statistics)
        self.assertEqual([server.statistics[-1][key] for key in ("rxok", "rxfw", "dwnb", "txnb")],
                         [1, 1, 1, 1])

        (stream,), (burst,) = self.events("receive"), self.events("burst")
        self.assertEqual((stream["rate"], stream["freq"], burst["freq"]), (2e6, 867.8e6, 868.1e6))
        heard = self.heard_in(burst, invert_iq=True)
        self.assertEqual((heard.payload, heard.sync_word, heard.crc), (b"in RX1", 0x34, "none"))
        rx1 = stream["time"] + end_s + 1
        self.assertGreater(rx1, 2**32 / 1e6)
        self.assertAlmostEqual(heard.time_s, rx1, delta=20e-6)
        self.assertLess(burst["given"], burst["time"])

        self.assertEqual(
            self.dissect("a.pcap", "frame.protocols", "loratap.channel.frequency",
                         "loratap.channel.sf", "lorawan.fhdr.devaddr"),
            [["loratap:lorawan", "868100000", "7", "0x006e0137"]])


if __name__ == "__main__":
    support.main(needs_shared=True)

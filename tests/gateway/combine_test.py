# SPDX-License-Identifier: GPL-3.0-or-later
"""Gateways and a combiner, with a real mosquitto between them."""

import base64
import json
import signal
import subprocess

import numpy as np

import live_support
import support
from live_support import Gateway, Server, beacons, free_port
from support import faded_copies, wait_until

PAYLOAD = bytes(range(40))
EUIS = ["00000000000000a1", "00000000000000b2"]
INPUT = ["--rate", 250e3, "--center", 868.1e6, "--freq", 868.1e6, "--sf", 7]


class Combine(live_support.TestCase):
    def setUp(self):
        super().setUp()
        self.port = free_port()
        self.broker = f"127.0.0.1:{self.port}"

    def combiner(self, *words):
        return Gateway(self, "--mqtt", self.broker, *words, name="combiner", command="combine")

    def run_gateways(self):
        for eui, samples in zip(EUIS, faded_copies(PAYLOAD)):
            samples.tofile(self.folder / f"{eui}.cf32")
        gateways = [Gateway(self, "--replay", f"{eui}.cf32", *INPUT, "--eui", eui, "--mqtt",
                            self.broker, "--share-copies", "chirphop/copies", name=eui)
                    for eui in EUIS]
        for gateway in gateways:
            gateway.stop(by=None)
            self.assertEqual(gateway.frames(), [])

    def test_a_frame_that_neither_gateway_decodes(self):
        published, server = self.start_broker(self.port), Server(self)
        combiner = self.combiner("--server", server.address)
        combiner.wait_for(lambda: "subscribed" in combiner.log())
        self.run_gateways()
        (frame,) = combiner.wait_for_frames(1)
        self.assertEqual((frame["payload"], frame["copies"]), (PAYLOAD.hex(), 2))
        wait_until(lambda: server.uplinks and len(published()) >= 3)
        self.assertEqual(base64.b64decode(server.uplinks[0]["data"]), PAYLOAD)
        self.assertEqual(server.euis, {frame["site"]})
        self.assertIn(frame["site"], EUIS)
        self.assertIsNone(server.gateway, "it must not take a gateway's downlinks")
        topic, message = published()[0]
        self.assertEqual(topic, "chirphop/copies/lora/sf7-125000")
        self.assertEqual(json.loads(message)["version"], 1)
        self.assertLess(len(message), 5000)
        self.assertIn("1 frame(s)", combiner.stop())

    def test_it_waits_for_its_broker_and_outlasts_a_bad_message(self):
        combiner = self.combiner("--subscribe", "chirphop/copies/lora/#")
        combiner.wait_for(lambda: "trying again" in combiner.log())
        self.start_broker(self.port)
        combiner.wait_for(lambda: "subscribed" in combiner.log())
        subprocess.run(["mosquitto_pub", "-h", "127.0.0.1", "-p", str(self.port), "-t",
                        "chirphop/copies/lora/x", "-m", '{"version": 7}'], check=True)
        combiner.wait_for(lambda: "version 7" in combiner.log())
        self.run_gateways()
        combiner.wait_for_frames(1)

    def test_a_gateway_without_its_broker_still_gives_its_own_frames(self):
        beacons(1).tofile(self.folder / "air.cf32")
        gateway = Gateway(self, "--replay", "air.cf32", "--rate", 1e6, "--center", 868e6, "--freq",
                          868.1e6, "--sf", 7, "--mqtt", self.broker, "--share-copies", "copies")
        gateway.stop(by=None)
        self.assertEqual(len(gateway.frames()), 4)

    def test_a_broker_that_stalls_and_restarts_costs_no_local_frame(self):
        self.start_broker(self.port)
        good = faded_copies(b"own", gaps=[(0, 0)])
        np.concatenate(faded_copies(PAYLOAD)[:1] + good).tofile(self.folder / "air.cf32")
        combiner = self.combiner()
        combiner.wait_for(lambda: "subscribed" in combiner.log())
        gateway = Gateway(self, "--replay", "air.cf32", "--loop", *INPUT, "--mqtt", self.broker,
                          "--share-copies", "chirphop/copies")
        gateway.wait_for_frames(1)
        self.broker_process.send_signal(signal.SIGSTOP)
        gateway.wait_for_frames(len(gateway.frames()) + 2)
        self.broker_process.kill()
        self.broker_process.wait()
        published = self.start_broker(self.port)
        wait_until(lambda: any("copies" in topic for topic, _ in published()))
        combiner.wait_for(lambda: combiner.log().count("subscribed") == 2)
        gateway.stop()
        steps = np.diff([frame["sample"] for frame in gateway.frames()])
        self.assertLess(np.ptp(steps), 100)

    def test_mistakes(self):
        self.assert_refused("--mqtt", "combine")
        self.assert_refused("filter", "combine", "--mqtt", self.broker, "--subscribe", "a/#/b")
        self.assert_refused("--mqtt", "gateway", "--replay", "x.cf32", *INPUT, "--share-copies=c")


if __name__ == "__main__":
    support.main()

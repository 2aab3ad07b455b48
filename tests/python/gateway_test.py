# SPDX-License-Identifier: GPL-3.0-or-later
"""A gateway in a Python program."""

import os
import threading
from unittest import mock

from gnuradio import chirphop
from gnuradio.chirphop.plans import Channel, Plan, load_plan

import live_support
import support
from live_support import Server


class Replays(support.TestCase):
    def gateway(self, **settings):
        support.noisy(chirphop.encode(b"Hi", 250e3), pad=20000).tofile(self.folder / "a.cf32")
        return chirphop.Gateway(replay=self.folder / "a.cf32", rate_hz=250e3, center_hz=868.1e6,
                                **settings)

    def test_frames_reach_the_loop_and_the_outputs(self):
        gateway = self.gateway(sf=7, jsonl=self.folder / "a.jsonl")
        self.assertIsNone(gateway.status())
        with self.assertLogs("gnuradio.chirphop", "INFO") as logs:
            (frame,) = gateway.frames()
        self.assertEqual((frame.payload, frame.freq_hz), (b"Hi", 868.1e6))
        self.assertGreater(frame.unix_time_s, 1e9)
        self.assertIn('"payload":"4869"', (self.folder / "a.jsonl").read_text())
        self.assertEqual(gateway.status().frames, 1)
        self.assertIn("listening to 1 channel(s)", " ".join(logs.output))
        with self.assertRaisesRegex(RuntimeError, "only once"):
            gateway.run()

    def test_another_thread_stops_it(self):
        gateway = self.gateway(loop=True)
        thread = threading.Thread(target=gateway.run)
        thread.start()
        support.wait_until(lambda: gateway.status() and gateway.status().frames)
        gateway.stop()
        thread.join(support.TIMEOUT_S)
        self.assertFalse(thread.is_alive())

    def test_mistakes_name_their_fix(self):
        with self.assertRaisesRegex(TypeError, "did you mean 'server'"):
            self.gateway(sever="localhost")
        with self.assertRaisesRegex(ValueError, "give one source: device"):
            chirphop.Gateway(plan="EU868")
        with self.assertRaisesRegex(ValueError, "transmit needs a device"):
            self.gateway(transmit=True)
        with self.assertRaisesRegex(ValueError, "write over"):
            self.gateway(jsonl=self.folder / "a.cf32").run()
        with self.assertRaisesRegex(ValueError, "no channel lies within"):
            self.gateway(plan="US915").run()
        with self.assertRaisesRegex(ValueError, "in Hz"):
            self.gateway().set_plan(Plan([Channel("lora", 868.1, 125e3, [7])]))

    def test_a_plan_is_a_value(self):
        plan = load_plan("EU868")
        self.assertEqual((plan.sync_word, plan.transmit_hz, plan.protocol),
                         (0x34, (863e6, 870e6), "lorawan"))
        self.assertIn(Channel("lora", 868.1e6, 125e3, list(range(7, 13))), plan.channels)


class Radio(live_support.TestCase):
    @mock.patch.dict(os.environ, CHIRPHOP_STALL_S="inf")  # a busy machine is no stalled radio
    def test_it_forwards_and_follows_a_new_plan(self):
        server = Server(self)
        gateway = chirphop.Gateway(device=self.device(live_support.beacons(0.25)), gain_db=45,
                                   freq_hz=868.1e6, sf=7, server=server.address)
        plan = Plan([Channel("lora", freq_hz, 125e3, [7]) for freq_hz in (868.1e6, 868.3e6)])
        has_changed = False
        for frame in gateway.frames():
            self.assertEqual((frame.freq_hz, frame.crc), (868.1e6, "ok"))
            if gateway.status().freq_hz == [868.1e6, 868.3e6]:
                break
            if not has_changed:
                gateway.set_plan(plan)
                has_changed = True
        support.wait_until(lambda: server.uplinks)
        self.assertEqual([each["gain"] for each in self.events("receive")], [45, 45])


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The gateway's sources, with a mock radio behind the real gr-uhd and gr-soapy."""

import re
import signal

import zmq

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, beacons, free_port

LISTEN = ["--freq", FREQ, "--sf", 7]


def sent_at(frame):
    return float(bytes.fromhex(frame["payload"]))


class Tuning(live_support.TestCase):
    def test_settings_reach_the_radio(self):
        for kind in ("uhd", "soapy"):
            gateway = Gateway(self, "--device", self.device(beacons(0.5), kind), *LISTEN, "--gain",
                              33, "--antenna", "RX2", "--clock-source", "external", "--inputs", 2,
                              "--modem", "lora,lr-fhss")
            gateway.wait_for_frames(2)
            gateway.stop(signal.SIGINT)
            stream = self.events("receive")[-1]
            self.assertEqual([stream[key] for key in ("gain", "antenna", "clock", "channels")],
                             [33, "RX2", "external", 2])
            self.assertGreater(abs(stream["freq"] - FREQ), 85e3)
            self.assertEqual(self.events("burst"), [])

    def test_a_narrow_radio_says_what_it_cannot_cover(self):
        gateway = Gateway(self, "--device", self.device(rate=1e6), "--plan", "eu868")
        gateway.wait_for(lambda: "listening" in gateway.log())
        gateway.stop()
        self.assertRegex(gateway.log(), r"not heard: .*867\.1 MHz")

    def test_mistakes(self):
        words = ["gateway", "--plan", "EU868", "--device"]
        self.assert_refused("type=b200", *words, "uhd:")
        self.assert_refused("driver=", *words, "soapy:")
        self.assert_refused("driver=", *words, "uhd:type=soapy")
        self.assert_refused("0 to 70", *words, self.device(), "--gain", 99)
        self.assert_refused("RX2", *words, self.device(), "--antenna", "rx9")
        self.assert_refused("--server", *words, self.device(), "--transmit")
        self.assert_refused("HOST:PORT", *words, self.device(), "--server", "127.0.0.1:x")
        self.assert_refused("--plan", "gateway", "--device", self.device())
        self.assert_refused("cannot tune", "gateway", "--device", self.device(), "--freq", "1M")
        self.assertIn("cable", self.command(*words, self.device(unplugged="/"), status=1).stderr)

    def test_encode_sends_one_frame(self):
        self.command("encode", "--device", self.device(), "--freq", "433.775M", "--text", "once",
                     "--sf", 9, "--tx-gain", 20)
        (burst,) = self.events("burst")
        self.assertEqual((burst["freq"], burst["gain"]), (433.775e6, 20))
        self.assertEqual(self.heard_in(burst).payload, b"once")


class Trouble(live_support.TestCase):
    def test_an_overflow_keeps_timestamps_right(self):
        for lost in (0.0301, 0.6):
            device = self.device(beacons(1.5), overflow=0.2, lost=lost, clock=1000)
            gateway = Gateway(self, "--device", device, *LISTEN)
            gateway.wait_for(lambda: any(sent_at(frame) > 1.3 for frame in gateway.frames()))
            self.assertIn(f"overflows 1 ({lost:.2f} s)", gateway.stop())
            start = self.events("receive")[-1]["time"]
            self.assertEqual(len(gateway.frames()), 6 if lost < 0.1 else 4)
            for frame in gateway.frames():
                self.assertAlmostEqual(frame["rx_time_s"], start + sent_at(frame), delta=3e-6)

    def test_a_radio_that_fails_is_reported_and_reopened(self):
        for kind, fault in ("uhd", "stall"), ("uhd", "abort"), ("soapy", "hang"):
            (self.folder / "radio.log").unlink(missing_ok=True)
            gone = self.folder / "gone"
            device = self.device(beacons(0.5), kind, unplugged=gone, **{fault: 0.5})
            gateway = Gateway(self, "--device", device, *LISTEN)
            gateway.wait_for(lambda: self.events("open"))
            gone.touch()
            gateway.wait_for(lambda: "cannot open it" in gateway.log())
            gone.unlink()
            times = [frame["rx_time_s"] for frame in gateway.wait_for_frames(4)]
            self.assertIn("reopened 1", gateway.stop())
            self.assertIn("works again", gateway.log())
            self.assertGreater(times[2], times[1] + 1)

    @support.needs_full_speed
    def test_overload_sheds_lr_fhss_and_keeps_lora(self):
        live_support.scene(0.5, [(0.1, b"kept", {})], 4e6).tofile(self.folder / "a_4Msps.cf32")
        (self.folder / "greedy.plan").write_text(
            "lora = 125k 7 868.1M\nlr-fhss = 1523k " + " ".join(f"868.{n}M" for n in range(10)))
        gateway = Gateway(self, "--replay", "a_4Msps.cf32", "--center", CENTER, "--loop", "--plan",
                          "greedy.plan", "--status", 0.2, "--threads", 1)
        gateway.wait_for(lambda: re.search(r"skipped [1-9]", gateway.log()))
        self.assertRegex(gateway.stop(), r"shed (0\.[1-9]|[1-9])")
        times = [frame["time_s"] for frame in gateway.frames()]
        self.assertEqual([round(2 * (time - 0.1)) for time in times[:4]], [0, 1, 2, 3])


class Streams(live_support.TestCase):
    def test_one_radio_feeds_a_second_decoder(self):
        address = f"tcp://127.0.0.1:{free_port()}"
        second = Gateway(self, "--device", f"zmq:{address}", *LISTEN, name="second")
        first = Gateway(self, "--device", self.device(beacons(4), clock=77), *LISTEN, "--publish",
                        address)
        frame = second.wait_for_frames(2)[-1]
        first.wait_for(lambda: frame["payload"] in [each["payload"] for each in first.frames()])
        first.stop()
        second.stop()
        (twin,) = [each for each in first.frames() if each["payload"] == frame["payload"]]
        self.assertAlmostEqual(frame["rx_time_s"], twin["rx_time_s"], delta=2e-6)

    def test_a_stream_of_bare_samples(self):
        with zmq.Context() as context, context.socket(zmq.PUB) as sender:
            address = f"zmq:tcp://127.0.0.1:{sender.bind_to_random_port('tcp://127.0.0.1')}"
            samples = beacons(0.25)[95_000:135_000].tobytes()

            def feed(gateway):
                gateway.wait_for(lambda: sender.send(samples) or gateway.frames()
                                 or "give --rate" in gateway.log())
                return gateway
            self.assertEqual(feed(Gateway(self, "--device", address, *LISTEN)).process.wait(), 2)
            gateway = feed(Gateway(self, "--device", address, *LISTEN, "--rate", RATE, "--center",
                                   CENTER))
            self.assertEqual(sent_at(gateway.frames()[0]), 0.1)
            gateway.stop()


if __name__ == "__main__":
    support.main()

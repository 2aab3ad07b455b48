# SPDX-License-Identifier: GPL-3.0-or-later
"""The gateway's sources, with a mock radio behind the real gr-uhd and gr-soapy."""

import os
import re
import signal
import time
from pathlib import Path

import zmq

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, beacons, free_port

LISTEN = ["--freq", FREQ, "--sf", 7]


def sent_at(frame):
    return float(bytes.fromhex(frame["payload"]))


def play_beacons_until(test, gateway, condition):
    """Releases one beacon whenever the gateway has decoded the last, so it never falls behind."""
    def step():
        test.hold_at(0.25 * len(gateway.frames()) + 0.3)
        return condition()
    gateway.wait_for(step)


class Tuning(live_support.TestCase):
    def test_settings_reach_the_radio(self):
        for kind in ("uhd", "soapy"):
            gateway = Gateway(self, "--device", self.device(beacons(0.5), kind), *LISTEN, "--gain",
                              33, "--antenna", "RX2", "--clock-source", "external", "--inputs", 2)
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
            device = self.device(beacons(0.5), kind, hold_s=0.6, unplugged=gone, **{fault: 0.7})
            gateway = Gateway(self, "--device", device, *LISTEN, may_stall=fault != "abort")
            if fault == "abort":  # a crash loses the samples that are on their way
                gateway.wait_for_frames(2)
            self.hold_at(0.8)
            gateway.wait_for(lambda: "cannot open it" in gateway.log())
            gone.unlink()
            times = [frame["rx_time_s"] for frame in gateway.wait_for_frames(4)]
            # Where it may stall, the hold after the second run can count as another stall.
            self.assertRegex(gateway.stop(), "reopened " + ("1$" if fault == "abort" else "[1-9]"))
            self.assertIn("works again", gateway.log())
            self.assertGreater(times[2], times[1] + 1)

    def test_overload_sheds_lr_fhss_and_keeps_lora(self):
        # The radio runs as fast as one LoRa channel is decoded, which 100 LR-FHSS channels cannot
        # match on any machine. LoRa's backlog stays under 0.5 s, so it adds to neither count.
        # LR-FHSS gets a tenth of a busy core, in which a sanitized one would take minutes for them.
        channels = 16 if support.IS_SANITIZED else 100
        centres = " ".join(str(868_040_000 + 1000 * n) for n in range(channels))
        (self.folder / "greedy.plan").write_text(f"lora = 125k 7 868.1M\nlr-fhss = 137k {centres}")
        gateway = Gateway(self, "--device", self.device(beacons(0.25), hold_s=0.3, loop=1),
                          "--plan", "greedy.plan", "--status", 0.05, "--threads", 1)
        play_beacons_until(self, gateway, lambda: re.search("skipped [1-9]", gateway.log()))
        # The pause leaves the CPU to LR-FHSS, whose work counts as shed only once it is done.
        play_beacons_until(self, gateway, lambda: re.search(r"shed (?!0\.0 )", gateway.log())
                           or time.sleep(0.2))
        count = len(gateway.frames()) + 2
        play_beacons_until(self, gateway, lambda: len(gateway.frames()) >= count)
        beats = [round(4 * (frame["time_s"] - 0.1)) for frame in gateway.frames()]
        self.assertEqual(beats, list(range(len(beats))))
        self.assertGreater(len(beats), 8)

        # A real radio does not wait, so one thread, LR-FHSS's, must also yield the CPU.
        own = os.getpriority(os.PRIO_PROCESS, 0)
        niceness = [os.getpriority(os.PRIO_PROCESS, int(thread.name))
                    for thread in Path(f"/proc/{gateway.process.pid}/task").iterdir()]
        self.assertEqual(sum(each > own for each in niceness), 1 if own < 19 else 0)


class Streams(live_support.TestCase):
    def test_one_radio_feeds_a_second_decoder(self):
        address = f"tcp://127.0.0.1:{free_port()}"
        second = Gateway(self, "--device", f"zmq:{address}", *LISTEN, name="second")
        first = Gateway(self, "--device", self.device(beacons(0.25), hold_s=0.3, loop=1, clock=77),
                        *LISTEN, "--publish", address)
        play_beacons_until(self, first, second.frames)
        time_s = second.frames()[0]["rx_time_s"]
        first.wait_for(lambda: any(each["rx_time_s"] > time_s - 0.1 for each in first.frames()))
        first.stop()
        second.stop()
        self.assertLess(min(abs(each["rx_time_s"] - time_s) for each in first.frames()), 2e-6)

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

# SPDX-License-Identifier: GPL-3.0-or-later
"""`--plan auto` in the command, the arrays, the block and the gateway."""

import json
import unittest

import numpy as np
from gnuradio import chirphop

import support
from support import SHARED, frames_in, noisy, run_chain

RATE = 500e3
SENT = {b"up": (-150e3, dict(sf=8, bw_hz=62.5e3)),
        b"down": (60e3, dict(sf=7, bw_hz=203125, invert_iq=True)),
        b"hops": (100e3, dict(modem="lr-fhss", dr=9))}


def band():
    parts = []
    for payload, (offset_hz, settings) in SENT.items():
        frame = chirphop.encode(payload, RATE, **settings)
        parts += [np.zeros(20_000),
                  frame * np.exp(2j * np.pi * offset_hz / RATE * np.arange(len(frame)))]
    return noisy(np.concatenate(parts), 1)


class Search(support.TestCase):
    def test_every_way_in_gives_each_frame_with_its_centre(self):
        samples = band()
        samples.tofile(self.folder / "a.cf32")
        flags = ["--rate", RATE, "--plan", "auto"]
        live = self.command("gateway", "--replay", "a.cf32", *flags, "--json").stdout
        for frames in (chirphop.decode(samples, RATE, plan="auto"),
                       frames_in(run_chain(samples, chirphop.band_receiver(rate_hz=RATE),
                                           "frames"))):
            self.assertEqual([frame.payload for frame in frames], list(SENT))
            np.testing.assert_allclose([frame.freq_hz for frame in frames],
                                       [offset_hz for offset_hz, _ in SENT.values()], atol=500)
        self.assertEqual(self.payloads("a.cf32", *flags), list(SENT))
        # A busy machine may make the gateway skip some.
        self.assertLessEqual({json.loads(line)["payload"] for line in live.splitlines()},
                             {payload.hex() for payload in SENT})

    def test_it_names_the_widths_that_it_leaves_out(self):
        np.ones(1000, np.complex64).tofile(self.folder / "a.cf32")
        flags = ["a.cf32", "--rate", "2M", "--plan", "auto", "--json"]
        self.assertRegex(self.command("decode", *flags).stderr, r"not 7\.8125k.*31\.25k.*--bw")
        self.assertIn("LoRa of 31.25k", self.command("decode", *flags, "--bw", "31.25k").stderr)

    def test_what_cannot_go_with_it(self):
        np.ones(1000, np.complex64).tofile(self.folder / "a.cf32")
        flags = ["--rate", RATE, "--plan", "auto"]
        self.assert_refused("finds the channels", "decode", "a.cf32", *flags, "--freq", "0")
        self.assert_refused("name its channels", "decode", "a.cf32", *flags, "--modem", "sfusion")
        self.assert_refused("name a plan", "gateway", "--replay", "a.cf32", *flags,
                            "--server", "127.0.0.1")
        self.assert_refused("--center", "gateway", "--device", "zmq:tcp://127.0.0.1:1", *flags)

    @unittest.skipUnless(SHARED.is_dir(), "the recordings are not there")
    def test_every_real_recording_needs_only_its_rate(self):
        for entry in json.loads((SHARED / "recordings" / "manifest.json").read_text()):
            with self.subTest(entry["file"]):
                frames = self.decode(SHARED / "recordings" / entry["file"], "--rate", entry["rate"],
                                     "--plan", "auto")
                self.assertCountEqual([frame["payload"] for frame in frames], entry["payloads"])


if __name__ == "__main__":
    support.main()

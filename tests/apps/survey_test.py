# SPDX-License-Identifier: GPL-3.0-or-later
"""`chirphop scan`, the hints of `decode`, and `decode --plot`."""

import shlex

import numpy as np
from gnuradio import chirphop
from matplotlib import image

import support

RATE = 1e6


def mixture(seconds, *frames):
    """Each frame is a time, an offset, an SNR in 125 kHz and samples."""
    samples = support.noisy(np.zeros(round(seconds * RATE)), 8, pad=0)
    for time, offset_hz, snr_db, frame in frames:
        turn = np.exp(2j * np.pi * offset_hz / RATE * np.arange(len(frame)))
        samples[round(time * RATE):][:len(frame)] += 10 ** (snr_db / 20) * frame * turn
    return samples


class Scan(support.TestCase):
    def test_its_decode_line_gives_every_frame(self):
        mixture(0.4, (0.01, -291e3, -10, chirphop.encode(b"weak", RATE, sf=9)),
                (0.2, -305e3, 25, chirphop.encode(b"strong", RATE, sf=7)),
                (0.1, 203e3, 0, chirphop.encode(b"down", RATE, sf=8, bw_hz=250e3, invert_iq=True)),
                (0.05, -26e3, 0, chirphop.encode(b"narrow", RATE, sf=6, bw_hz=62.5e3)),
                ).tofile(self.folder / "what's this.cf32")
        for center in ([], ["--center", "433M"]):
            lines = self.command("scan", "what's this.cf32", "--rate", "1M", *center).stdout
            table, commands = lines.decode().split("\n\n")
            self.assertEqual([row.split()[1:5] for row in table.splitlines()[1:]],
                             [["125k", "7,9", "no", "2"], ["62.5k", "6", "no", "1"],
                              ["250k", "8", "yes", "1"]])
            found = self.payloads(*shlex.split(commands)[2:])
            self.assertCountEqual(found, [b"weak", b"strong", b"down", b"narrow"])
        self.assertIn("432.7M", table)

    def test_noise_and_absurd_searches(self):
        mixture(0.2).tofile(self.folder / "a.cf32")
        result = self.command("scan", "a.cf32", "--rate", "250k")
        self.assertEqual(result.stdout, b"")
        self.assertIn("no LoRa frame", result.stderr)
        self.assert_refused("decimate", "scan", "a.cf32", "--rate", "200M")


class Hints(support.TestCase):
    def hint(self, *words):
        lines = self.command("decode", *words).stderr.splitlines()
        return next(line for line in lines if "hint: " in line)

    def test_the_options_that_a_hint_names_do_decode(self):
        frames = {"far": (-310e3, {}), "wide": (0, {"bw_hz": 250e3, "sf": 5, "invert_iq": True}),
                  "bare": (200e3, {"implicit_header": True}),
                  "hopping": (100e3, {"modem": "lr-fhss", "dr": 9})}
        for name, (offset_hz, settings) in frames.items():
            frame = chirphop.encode(name, RATE, **settings)
            mixture(0.1 + len(frame) / RATE, (0.03, offset_hz, 5, frame)).tofile(
                self.folder / "a.cf32")
            options = self.hint("a.cf32", "--rate", "1M").split(": add ")[1].rstrip(".").split()
            self.assertEqual(self.payloads("a.cf32", "--rate", "1M", *options), [name.encode()])

    def test_a_wrong_rate_or_format_is_named(self):
        mixture(0.1, (0.02, 0, 10, chirphop.encode(b"a", RATE))).tofile(self.folder / "a.cf32")
        self.assertIn("--rate 1M", self.hint("a.cf32", "--rate", "1.2M"))
        self.assertIn("--format cf32", self.hint("a.cf32", "--rate", "1M", "--format", "cs16"))

    def test_noise_is_not_blamed_on_the_header(self):
        mixture(0.5).tofile(self.folder / "a.cf32")
        self.assertIn("no preamble", self.hint("a.cf32", "--rate", "1M"))


class Plot(support.TestCase):
    def test_good_and_failed_frames_have_their_colours(self):
        good = chirphop.encode(b"good", RATE)
        cut = chirphop.encode(bytes(range(40)), RATE)[:40_000]
        areas = []
        for frames in ([], [(0.01, 0, 10, good)], [(0.01, 0, 10, cut)]):
            mixture(0.15, *frames).tofile(self.folder / "$a^$.cf32")
            printed = self.payloads("$a^$.cf32", "--rate", "1M", "--plot", "a.png")
            self.assertEqual(printed, [b"good"] * (len(areas) == 1))
            red, green = np.moveaxis(image.imread(self.folder / "a.png"), 2, 0)[:2]
            areas.append([np.sum(green > red + 0.3), np.sum(red > green + 0.3)])
        self.assertEqual((np.subtract(areas[1:], areas[0]) > 300).tolist(),
                         [[True, False], [False, True]])

    def test_an_empty_recording(self):
        (self.folder / "a.cf32").touch()
        self.command("decode", "a.cf32", "--rate", "1M", "--plot", "a.svg")
        self.assertIn("<svg", (self.folder / "a.svg").read_text())


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""`chirphop encode`, `demo` and `simulate`."""

import csv

import numpy as np
from gnuradio import chirphop

import support


class Encode(support.TestCase):
    def test_it_writes_the_librarys_waveform(self):
        words = ["--sf", 9, "--bw", "250k", "--cr", "4/6", "--preamble", 12, "--sync-word", "0x2B"]
        result = self.command("encode", "--hex", "00ff", "--rate", "1M", "--output", "-", *words)
        expected = chirphop.encode(b"\0\xff", 1e6, sf=9, bw_hz=250e3, cr="4/6", preamble=12,
                                   sync_word=0x2B)
        np.testing.assert_allclose(np.frombuffer(result.stdout, np.complex64), expected, atol=2e-4)

    def test_decode_reads_what_it_writes(self):
        shape = ["--sf", 6, "--sf6-form", "sx127x", "--implicit", "--invert-iq", "--bw", "41.7k"]
        for name in ("a_250k.cs8", "a_250k.cu8", "a_250k.cs16", "a.sigmf-data"):
            self.command("encode", "--text", "Hi", "--rate", "250k", "--output", name, *shape)
            self.assertEqual(self.payloads(name, *shape, "--length", 2), [b"Hi"])

    def test_a_mistake_leaves_the_output_alone(self):
        (self.folder / "a.cf32").write_text("precious")
        good = ["encode", "--output", "a.cf32", "--rate", "1M"]
        self.assert_refused("--hex", *good)
        self.assert_refused("two digits", *good, "--hex", "123")
        self.assert_refused("0 to 255", *good, "--text", "x" * 256)
        self.assert_refused("4/5", *good, "--text", "x", "--cr", "4/9")
        self.assertEqual((self.folder / "a.cf32").read_text(), "precious")

    def test_the_demo_decodes_whole(self):
        self.command("demo", "demo.sigmf-data")
        frames = self.decode("demo.sigmf-data", "--freq", "868.1M,868.3M,868.5M")
        self.assertEqual(sorted(frame["sf"] for frame in frames), [7, 7, 8, 8, 9, 10, 11, 12])


class Simulate(support.TestCase):
    def test_csv_and_plot(self):
        words = ["simulate", "--snr", "-15:-9:3", "--frames", 30, "--csv"]
        text = self.command(*words, "--plot", "a.png").stdout
        rows = list(csv.DictReader(text.decode().splitlines()))
        self.assertEqual([float(row["snr_db"]) for row in rows], [-15, -12, -9])
        self.assertGreater(float(rows[0]["per_low"]), 0.7)
        self.assertEqual(float(rows[2]["per"]), 0)
        self.assertLess(float(rows[1]["ser_coherent"]), float(rows[1]["ser_noncoherent"]))
        self.assertEqual((self.folder / "a.png").read_bytes()[:4], b"\x89PNG")
        self.assertEqual(self.command(*words).stdout, text)
        self.assertNotEqual(self.command(*words, "--seed", 2).stdout, text)

    def test_mistakes(self):
        self.assert_refused("range", "simulate", "--snr", "0:-5")
        self.assert_refused("rayleigh", "simulate", "--fading", "deep")
        self.assert_refused(".png", "simulate", "--plot", "a.doc")


if __name__ == "__main__":
    support.main()

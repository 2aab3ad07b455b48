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


class Generator(support.TestCase):
    def test_payloads_repeat_with_a_gap_through_a_channel(self):
        self.command("encode", "--text-file", "-", "--repeat", 2, "--gap", 0.2, "--rate", "500k",
                     "--snr", 0, "--ppm", 10, "--output", "a.cs16", stdin=b"one\r\n\r\ntwo\r\n")
        frames = self.decode("a.cs16", "--rate", "500k", "--sf", 7)
        self.assertEqual([bytes.fromhex(each["payload"]) for each in frames], [b"one", b"two"] * 2)
        for before, frame in zip(frames, frames[1:]):
            gap_s = frame["time_s"] - before["time_s"] - before["duration_s"]
            self.assertAlmostEqual(gap_s, 0.2, 3)
            self.assertAlmostEqual(frame["snr_db"], 0, delta=1)
            self.assertAlmostEqual(frame["cfo_hz"], 8681, delta=30)

    def test_a_bad_line_is_named_before_anything_is_written(self):
        (self.folder / "payloads").write_text("0102\nzz\n")
        words = ["encode", "--hex-file", "payloads", "--rate", "250k", "--output"]
        self.assert_refused("line 2", *words, "a.cf32")
        self.assert_refused("write over", *words, "payloads")
        self.assertFalse((self.folder / "a.cf32").exists())


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""chirphop inspect recovers faults that NumPy has put into a frame, and runs on real ones."""

import json
import unittest

import numpy as np
from gnuradio import chirphop

import support
from packets import lorawan_data

RATE, PAD = 1e6, 30000
INPUT = ["air.cf32", "--rate", RATE, "--center", 868.1e6]


def turned(samples, turns):
    return samples * np.exp(2j * np.pi * turns(np.arange(len(samples)) / RATE))


def trace(report, name, key):
    return [np.array([point[each] for point in report[name]]) for each in ("time_s", key)]


class Inspect(support.TestCase):
    def inspect(self, samples, *words, snr_db=35):
        if samples is not None:
            support.noisy(samples, 8 * 10 ** (-snr_db / 10), PAD).tofile(self.folder / "air.cf32")
        return json.loads(self.command("inspect", *INPUT, "--json", *words).stdout)

    def test_carrier_drift_clock_ramp_echo_and_spur(self):
        for sf, inverted in [(8, False), (10, True)]:
            sent = chirphop.encode(bytes(range(30)), RATE / (1 + 15e-6), sf=sf, invert_iq=inverted)
            sent *= np.minimum(1, np.arange(len(sent)) / 250)
            sent = turned(sent, lambda time: 4000 * time - 150 / 2 * time ** 2)
            sent += 10 ** (-35 / 20) * turned(sent, lambda time: 200e3 * time)
            report = self.inspect(sent + 0.2j * np.pad(sent, (40, 0))[:-40], "--both-directions",
                                  snr_db=50)
            frame = report["frame"]
            self.assertAlmostEqual(frame["drift_hz_s"], -150, delta=3)
            self.assertAlmostEqual(frame["clock_ppm"], 15, delta=0.5)
            time, error = trace(report, "frequency", "error_hz")
            self.assertLess(np.abs(error - 4000 + 150 * time).max(), 8)
            self.assertAlmostEqual(report["rise_s"], 200e-6, delta=50e-6)
            _, echo = report["paths"]
            self.assertAlmostEqual(echo["delay_s"], 40e-6, delta=2e-6)
            self.assertAlmostEqual(echo["level_db"], -14, delta=1)
            levels = {each["offset_hz"]: each["level_db"] for each in report["neighbours"]}
            self.assertAlmostEqual(levels[200e3], -35, delta=1)
            self.assertLess(levels[-200e3], -45)

    def test_a_warming_crystal_at_any_level(self):
        def warming_hz(time):
            return 40 * np.exp(-time / 0.5)
        for sf, snr_db, tolerance_hz in [(12, 30, 1), (12, -18, 3), (10, -12, 5), (7, 0, 25)]:
            sent = chirphop.encode(bytes(range(20)), RATE, sf=sf)
            report = self.inspect(turned(sent, lambda time: -0.5 * warming_hz(time)), snr_db=snr_db)
            time, error = trace(report, "frequency", "error_hz")
            self.assertLess(np.std(error - warming_hz(time)), tolerance_hz, (sf, snr_db))
            self.assertEqual(len(report["paths"]), 1)

    def test_phase_wobble_lag_and_evm(self):
        sent = chirphop.encode(bytes(40), RATE, sf=8)
        report = self.inspect(turned(sent, lambda time: 10 / 360 * np.sin(2 * np.pi * 50 * time)))
        self.assertAlmostEqual(report["phase_error_deg"], 10 / 2 ** 0.5, delta=0.7)
        self.assertAlmostEqual(report["lag_chips"], 0.8, delta=0.05)
        self.assertEqual(len(report["paths"]), 1)
        report = self.inspect(chirphop.encode(bytes(40), RATE, sf=8, ideal_chirp=True), snr_db=15)
        self.assertLess(report["lag_chips"], 0.25)
        self.assertAlmostEqual(report["frame"]["evm_db"], -15, delta=1)

    def test_the_symbol_that_was_corrected(self):
        sent = chirphop.encode(bytes(20), RATE, sf=7, cr="4/8")
        sent[round(1024 * (12.25 + 20)):][:1024] = sent[1024 * 3:][:1024]
        report = self.inspect(sent)
        (places,) = np.nonzero(np.array(report["symbols"]) != report["decoded_symbols"])
        self.assertEqual(list(places), [20])
        self.assertLess(report["phase_error_deg"], 2)
        self.assertLess(np.abs(trace(report, "frequency", "error_hz")[1]).max(), 5)
        self.assertIn(b"were corrected: 20", self.command("inspect", *INPUT).stdout)

    def test_a_failed_frame_gets_its_stage_and_its_reason(self):
        sent = chirphop.encode(bytes(range(60)), RATE, sf=8)
        late = np.arange(len(sent)) > len(sent) / 2
        for stage, reason, samples, snr_db in [
                ("payload", "falls by", sent * ~late, 20),
                ("payload", "Another signal",
                 sent + late * support.noisy(0 * sent, 5000, 0, 2), 20),
                ("payload", "too weak", sent, -16),
                ("header", "--implicit",
                 chirphop.encode(b"no header here", RATE, sf=8, implicit_header=True), 20),
                ("preamble", "No preamble", 0 * sent, 20)]:
            with self.subTest(reason):
                report = self.inspect(samples, "--plot", "a.png", snr_db=snr_db)
                self.assertEqual(report["stage"], stage)
                self.assertIn(reason, report["reason"])
        support.noisy(sent, pad=PAD)[:-len(sent) // 2].tofile(self.folder / "air.cf32")
        self.assertIn("ends before", self.inspect(None)["reason"])

    def test_transmitters_by_address_and_by_carrier(self):
        key = bytes(16)
        frames = [(lorawan_data(1, count, key, key), 0x34, cfo_hz)
                  for count, cfo_hz in enumerate((8600, 8700, 8800))]
        frames += [(lorawan_data(2, 0, key, key), 0x34, 8700), (b"a", 0x12, -5000),
                   (b"b", 0x12, 3000), (b"c", 0x12, -5100)]
        air = np.zeros(700000 - 2 * PAD, complex)
        for index, (payload, sync_word, cfo_hz) in enumerate(frames):
            sent = chirphop.encode(payload, RATE, sync_word=sync_word)
            air[index * 90000:][:len(sent)] = turned(sent, lambda time: cfo_hz * time)
        report = self.inspect(air, "--at", 0.14)
        self.assertEqual((report["number"], report["frames"]), (2, 7))
        self.assertEqual([(each["address"], each["frames"]) for each in report["transmitters"]],
                         [("lorawan 00000001", 3), ("lorawan 00000002", 1), ("", 2), ("", 1)])
        first = report["transmitters"][0]
        self.assertAlmostEqual(first["cfo_ppm"], 10.02, delta=0.02)
        self.assertAlmostEqual(first["cfo_spread_hz"], 100, delta=3)
        self.assertAlmostEqual(first["duty_cycle"], 3 * report["frame"]["duration_s"] / 0.7, 4)
        self.assertEqual(chirphop.inspect(self.folder / "air.cf32", RATE, frame=5)["frame"]
                         ["payload"], b"a")
        self.assert_refused("has 7", "inspect", *INPUT, "--frame", 8)
        self.assert_refused("within it", "inspect", *INPUT, "--at", 9)
        self.assert_refused("in a file", "inspect", "-", "--format", "cf32", *INPUT[1:])

    def test_the_other_modems(self):
        for modem, has_drift in [("lr-fhss", True), ("sfusion", True), ("fsk", False)]:
            with self.subTest(modem):
                sent = chirphop.encode(bytes(range(60)), RATE, modem)
                report = self.inspect(turned(sent, lambda time: 8 / 2 * time ** 2),
                                      "--modem", modem)
                self.assertEqual(report["stage"], "decoded")
                self.assertLess(report["fall_s"], 1e-3)
                if has_drift:
                    self.assertAlmostEqual(report["frame"]["drift_hz_s"], 8, delta=3)

    @unittest.skipUnless(support.SHARED.is_dir(), "the real recordings are not there")
    def test_every_real_recording(self):
        folder = support.SHARED / "recordings"
        for entry in json.loads((folder / "manifest.json").read_text()):
            with self.subTest(entry["file"]):
                center = ["--center", entry["center"]] if entry["center"] else []
                report = json.loads(self.command(
                    "inspect", folder / entry["file"], "--rate", entry["rate"], *center,
                    *entry["flags"], "--json").stdout)
                frame = report["frame"]
                self.assertIn(frame["payload"], entry["payloads"])
                _, error = trace(report, "frequency", "error_hz")
                self.assertAlmostEqual(np.median(error), frame["cfo_hz"], delta=100)
                self.assertEqual(report["clipped_share"] > 0.1, entry["file"] == "meter-sf11.cs8")
                # One crystal gives a node's carrier and its symbol clock.
                if entry["file"].startswith("lorawan"):
                    self.assertAlmostEqual(frame["clock_ppm"], frame["cfo_hz"] / 868.1, delta=0.5)


if __name__ == "__main__":
    support.main()

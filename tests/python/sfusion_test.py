# SPDX-License-Identifier: GPL-3.0-or-later
"""SFusion and SPC, from the command, on arrays and in flowgraphs."""

import csv
import json

import numpy as np
from gnuradio import chirphop

import support
from support import frames_in, noisy, pdu, run_chain

RATE = 250e3


def at_snr(samples, snr_db, seed=1):
    return noisy(samples, 2 * 10 ** (-snr_db / 10), pad=9000, seed=seed)


class StockChips(support.TestCase):
    def as_a_chip_sends(self, *words):
        recipe = json.loads(self.command("encode", "--for-chip", *words).stdout)
        payload = bytes.fromhex(recipe.pop("payload"))
        recipe["ldro"] = "on" if recipe["ldro"] else "off"
        return chirphop.encode(payload, RATE, **recipe)

    def test_sfusion_through_the_plain_lora_transmitter(self):
        for sf, fusion, cr in (7, 0, "4/5"), (7, 3, "4/6"), (8, 4, "4/8"), (10, 2, "4/7"):
            samples = self.as_a_chip_sends("--modem", "sfusion", "--text", "chip", "--sf", sf,
                                           "--fusion", fusion, "--cr", cr)
            (frame,) = chirphop.decode(at_snr(samples, -8), RATE, "sfusion", sf=sf)
            self.assertEqual((frame.payload, frame.fusion, frame.cr, frame.delimiter),
                             (b"chip", fusion, cr, "chip"))

    def test_spc_through_the_plain_lora_transmitter(self):
        samples = self.as_a_chip_sends("--spc", "xor", "--text", "parity", "--sf", 8)
        (frame,) = chirphop.decode(at_snr(samples, -8), RATE, spc="xor")
        self.assertEqual((frame.payload, frame.crc, frame.spc), (b"parity", "ok", "xor"))
        self.assert_refused("cannot send", "encode", "--for-chip", "--spc=sum", "--text=x")

    def test_the_worked_examples_in_the_manual(self):
        manual = (support.ROOT / "docs" / "formats.md").read_text().splitlines()
        examples = [n for n, line in enumerate(manual) if line.startswith("$ chirphop encode")]
        self.assertEqual(len(examples), 2)
        for line in examples:
            printed = self.command(*manual[line].split()[2:]).stdout.decode()
            self.assertEqual(printed.strip(), manual[line + 1])

    def test_too_long_a_payload_is_refused_with_the_limit(self):
        self.assert_refused("0 to 1", "encode", "--modem=sfusion", "--fusion=5", "--text=ab",
                            "--for-chip")


class Blocks(support.TestCase):
    def test_sfusion_loopback(self):
        frames = frames_in(run_chain(
            [pdu(b"one"), pdu(bytes(64)), pdu(b"")],
            chirphop.sfusion_transmitter(rate_hz=RATE, sf=7, fusion=2, gap_s=0.01), None,
            chirphop.sfusion_receiver(rate_hz=RATE, sf=7), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"one", b""])

    def test_two_sites_that_each_miss_a_part(self):
        self.combine_two_sites()

    def test_two_sites_with_version_2(self):
        self.combine_two_sites(pilot_interval=8)

    def combine_two_sites(self, **more):
        payload = bytes(range(20))
        samples = chirphop.encode(payload, RATE, "sfusion", sf=8, fusion=2, **more)
        place = np.arange(len(samples)) / len(samples)
        rows = [at_snr(samples * (abs(place - gap) > 0.08), -8, seed) * np.exp(1j * seed)
                for seed, gap in ((1, 0.55), (2, 0.8))]
        soft = []
        for row in rows:
            self.assertEqual(chirphop.decode(row, RATE, "sfusion", sf=8), [])
            soft += run_chain(row, chirphop.sfusion_receiver(rate_hz=RATE, sf=8), "soft")
        for frames in (frames_in(run_chain(soft + soft, chirphop.sfusion_combiner(), "out")),
                       chirphop.decode(rows, RATE, "sfusion", sf=8)):
            self.assertEqual([(frame.payload, frame.receivers) for frame in frames], [(payload, 2)])

    def test_spc_between_the_lora_stages(self):
        payload = bytes(range(33))
        for form in ("sum", "xor"):
            sent = np.array(run_chain(
                [pdu(payload)], chirphop.lora_encoder(), "out", chirphop.spc_encoder(spc=form),
                "out", chirphop.lora_modulator(rate_hz=RATE), None).data())
            np.testing.assert_allclose(sent, chirphop.encode(payload, RATE, spc=form), atol=1e-3)
            # Two symbols of one block are lost, which is more than CR 4/5 can mend.
            first = round((12.25 + 8 + 10) * 256)
            sent[first:first + 2 * 256] = 0
            frames = frames_in(run_chain(
                at_snr(sent, 0), chirphop.lora_preamble_detector(rate_hz=RATE, sf=7, spc=form),
                "bursts", chirphop.lora_demodulator(spc=form), "out",
                chirphop.spc_decoder(spc=form), "out", chirphop.lora_decoder(), "out"))
            self.assertEqual([(frame.payload, frame.crc) for frame in frames], [(payload, "ok")])


class Simulate(support.TestCase):
    def lost(self, *words):
        text = self.command("simulate", "--modem=sfusion", "--sf=7", "--fusion=2", "--length=4",
                            "--frames=12", "--csv", *words).stdout.decode()
        (row,) = csv.DictReader(text.splitlines())
        return float(row["per"])

    def test_one_clock_gains_more_than_separate_receivers(self):
        words = "--antennas=4", "--snr=-21"
        self.assertLess(self.lost(*words, "--one-clock") + 0.2, self.lost(*words))

    def test_only_the_true_preamble_counts_as_detected(self):
        self.assertEqual(self.lost("--detection-only", "--snr=-10"), 0)
        self.assertGreater(self.lost("--detection-only", "--snr=-40"), 0.8)


class Plan(support.TestCase):
    def rows(self, *words):
        text = self.command("plan", *words, "--csv").stdout.decode()
        return list(csv.DictReader(text.splitlines()))

    def test_airtime_is_the_waveforms(self):
        for modem in ("lora", "lr-fhss", "sfusion"):
            (row,) = self.rows("airtime", "--modem", modem, "--length", 10)
            seconds = len(chirphop.encode(bytes(10), RATE, modem)) / RATE
            self.assertAlmostEqual(float(row["airtime_ms"]) / 1e3, seconds, delta=0.01 * seconds)

    def test_spc_is_chosen_only_where_it_gains(self):
        self.assertIn("on", [row["spc"] for row in self.rows("capacity", "--plot", "a.svg")])
        self.assertIn("<svg", (self.folder / "a.svg").read_text())
        self.assertNotIn("on", [row["spc"] for row in self.rows("capacity", "--gains=0,0,0,0,0")])


if __name__ == "__main__":
    support.main()

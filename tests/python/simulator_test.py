# SPDX-License-Identifier: GPL-3.0-or-later
"""The simulator with lists, with the user's code, and as a block."""

import csv

import numpy as np
from gnuradio import chirphop

import support
from support import frames_in, run_chain

N = 128
DOWN_CHIRP = np.exp(-1j * np.pi * (np.arange(N) ** 2 / N - np.arange(N)))


def textbook_spectra(samples, keys):
    time_s = np.arange(len(samples)) / (2 * keys.bw_hz)
    chips = (samples * np.exp(-2j * np.pi * keys.offset_hz * time_s))[round(keys.data_start)::2]
    return np.abs(np.fft.fft(chips[:len(chips) // N * N].reshape(-1, N) * DOWN_CHIRP))


def textbook(samples, keys):
    return textbook_spectra(samples, keys).argmax(axis=1)


class Lists(support.TestCase):
    def table(self, *words):
        return list(csv.DictReader(
            self.command("simulate", "--csv", *words).stdout.decode().splitlines()))

    def test_each_combination_gives_the_curve_that_it_gives_alone(self):
        words = ["--snr", "-11,-9", "--frames", 20]
        rows = self.table(*words, "--sf", "7-8", "--receiver", "own,xu", "--plot", "all.svg")
        self.assertEqual(len(rows), 8)
        alone = self.table(*words, "--sf", 8, "--receiver", "xu")
        self.assertEqual([row["per"] for row in alone],
                         [row["per"] for row in rows
                          if (row["sf"], row["receiver"]) == ("8", "xu")])
        self.assertIn("receiver xu, sf 8", (self.folder / "all.svg").read_text())

    def test_flags_interferers_and_modems_can_be_compared(self):
        words = ["--snr", 10, "--frames", 2]
        rows = self.table(*words, "--vary", "kinked,interferer", "--interferer", "tone:9,fsk:9")
        self.assertEqual([(row["kinked"], row["interferer"]) for row in rows],
                         [(flag, other) for flag in ("off", "on")
                          for other in ("none", "tone:9", "fsk:9")])
        rows = self.table(*words, "--modem", "fsk,lora")
        self.assertEqual([(row["modem"], row["ser"]) for row in rows],
                         [("fsk", ""), ("lora", "0.00e+00")])
        self.assert_refused("takes a list", "simulate", "--vary", "sf")
        self.assert_refused("5 to 12", "simulate", "--sf", "7,13")

    def test_python_takes_lists_too(self):
        results = chirphop.simulate(0, sf=range(7, 9), kinked=[False, True], frames=2,
                                    interferer=["tone:0", "fsk:0"], equal_symbols=(3, 4))
        self.assertEqual([(each.sf, each.kinked) for each in results],
                         [(7, False), (7, True), (8, False), (8, True)])
        own, theirs = chirphop.simulate(-23, receiver=["own", "bukhari"], frames=3)
        self.assertEqual((own.per, theirs.per), (0, 1))

    def test_a_point_stops_after_so_many_errors_on_any_number_of_threads(self):
        one, three = (chirphop.simulate([-13, 0], frames=40, errors=5, threads=count)
                      for count in (1, 3))
        self.assertEqual(one, three)
        self.assertAlmostEqual(one[0].per * one[0].frames, 5)
        self.assertEqual(one[1].frames, 40)

    def test_every_modem_counts_detections(self):
        for modem, snr_db, more in [("lora", -13.5, {}), ("lr-fhss", -25, {"dr": 9}),
                                    ("fsk", 4, {}), ("sfusion", -18.5, {"sf": 8})]:
            with self.subTest(modem):
                nothing, detected = chirphop.simulate([-60, snr_db], modem, frames=12,
                                                      detection_only=True, **more)
                (decoded,) = chirphop.simulate(snr_db, modem, frames=12, **more)
                self.assertGreater(nothing.per, 0.8)
                self.assertLess(detected.per + 0.2, decoded.per)


class OwnCode(support.TestCase):
    def test_our_receiver_as_the_users_gives_the_same_figures(self):
        def ours(samples, keys):
            return chirphop.decode(samples, keys.rate_hz, center_hz=keys.center_hz, sf=7,
                                   show_bad=True)

        settings = {"frames": 30, "fading": "rayleigh", "drift_hz_s": 50}
        inside, outside = chirphop.simulate(-8, receiver=[None, ours], **settings)
        score = chirphop.Score()
        for trial in chirphop.trials(-8, **settings):
            score.add(trial, ours(trial.samples, trial))
        self.assertGreater(inside.per, 0)
        for result in outside, score.result():
            self.assertEqual((result.per, result.ber), (inside.per, inside.ber))

    def test_the_truth_is_what_a_receiver_measures(self):
        for modem in "lora", "lr-fhss", "sfusion", "fsk":
            sf = {"sf": 8} if modem in ("lora", "sfusion") else {}
            (trial,) = chirphop.trials(20, modem, frames=1, seed=3, **sf)
            (frame,) = chirphop.decode(trial.samples, trial.rate_hz, modem,
                                       center_hz=trial.center_hz, **sf)
            self.assertEqual(frame.payload, trial.payload)
            self.assertAlmostEqual(frame.time_s, trial.start_s, delta=1e-3)
            self.assertAlmostEqual(frame.duration_s, trial.duration_s, delta=2e-3)
            # LR-FHSS's includes the device's offset.
            self.assertAlmostEqual(frame.cfo_hz, trial.cfo_hz,
                                   delta=2100 if modem == "lr-fhss" else 200)

    def test_a_score_tells_lost_from_wrong(self):
        (trial,) = chirphop.trials(0, frames=1)
        score = chirphop.Score()
        for received in trial.payload, None, [b"x" * 16], {"payload": b"x" * 16, "crc": "bad"}:
            score.add(trial, received)
        self.assertEqual((score.result().per, score.result()["false"]), (0.75, 1))
        with self.assertRaisesRegex(TypeError, "must give bytes"):
            score.add(trial, [1, 2])

    def test_a_demodulator_stands_in_with_hard_or_soft_symbols(self):
        def soft(samples, keys):
            spectra = textbook_spectra(samples, keys)
            return 2 * np.sqrt(N * 10 ** -0.6) * spectra / spectra.mean() - 16

        ours, hard, softer = chirphop.simulate(-8, demodulator=[None, textbook, soft], frames=30)
        self.assertEqual(ours.per, 0)
        self.assertGreater(hard.per, softer.per + 0.2)
        self.assertGreater(softer.ser, 5 * ours.ser)
        with self.assertRaisesRegex(ValueError, "row of 128 LLRs"):
            chirphop.simulate(0, demodulator=lambda *_: np.zeros((3, 5)))

    def test_a_detector_stands_in(self):
        truths = chirphop.trials(-11, frames=20)

        def oracle(samples, keys):
            self.assertEqual(set(keys), {"rate_hz", "center_hz"})
            truth = next(truths)
            return [(truth.start_s, truth.cfo_hz)]

        told, deaf = chirphop.simulate(-11, frames=20, detector=[
            oracle, lambda *_: [(0, 0), (float("nan"), 1e30)]])
        self.assertLess(told.per, 0.15)
        self.assertEqual(deaf.per, 1)

    def test_a_decoder_stands_in(self):
        truths = chirphop.trials(0, frames=5)

        def decoder(llrs, keys):
            truth = next(truths)
            return truth.payload if llrs.argmax(axis=1).tolist() == truth.symbols else None

        self.assertEqual(chirphop.simulate(0, frames=5, decoder=decoder)[0].per, 0)
        with self.assertRaisesRegex(ValueError, "whole receiver"):
            chirphop.simulate(0, "fsk", decoder=decoder)


class ChannelBlock(support.TestCase):
    def passed(self, samples, **settings):
        block = chirphop.channel(rate_hz=500e3, **settings)
        return np.array(run_chain(samples.astype(np.complex64), block, None).data())

    def test_a_receiver_measures_its_snr_and_its_carrier_error(self):
        sent = np.tile(np.pad(chirphop.encode(b"through the air", 500e3, sf=9), 9000), 3)
        heard = self.passed(sent, snr_db=-5, ppm=-10, cfo_hz=500, interferer="tone:20")
        frames = frames_in(run_chain(heard, chirphop.lora_receiver(rate_hz=500e3, sf=9), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"through the air"] * 3)
        self.assertAlmostEqual(frames[-1].snr_db, -5, delta=1)
        self.assertAlmostEqual(frames[-1].cfo_hz, 500 - 8681, delta=20)

    def test_fading_keeps_the_mean_power_and_has_no_seams(self):
        for fading in "rayleigh", "etu":
            heard = self.passed(np.ones(1_000_000), snr_db=200, fading=fading, doppler_hz=100)
            self.assertAlmostEqual(np.mean(abs(heard) ** 2), 1, delta=0.3)
            self.assertLess(abs(heard).min(), 0.1)
            self.assertLess(abs(np.diff(heard[100:])).max(), 0.01)

    def test_an_interferer_has_its_level_and_its_duty(self):
        heard = self.passed(np.zeros(2_000_000), snr_db=0, interferer="fsk:30")
        self.assertAlmostEqual(np.mean(abs(heard) ** 2 > 500), 0.5, delta=0.15)
        self.assertAlmostEqual(np.percentile(abs(heard) ** 2, 80), 1000, delta=100)

    def test_a_bad_change_is_refused(self):
        with self.assertRaisesRegex(ValueError, "within the sample rate"):
            chirphop.channel(rate_hz=250e3).set_bw_hz(1e6)


if __name__ == "__main__":
    support.main()

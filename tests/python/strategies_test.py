# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells the receivers' strategies apart, by what follows from their definitions."""

from collections import Counter

import numpy as np
import pmt
from gnuradio import chirphop

import support
from support import frames_in, pdu, run_chain

RATE = 250e3
PAYLOAD = bytes(range(16))
FRAME = chirphop.encode(PAYLOAD, RATE)
SYMBOLS = chirphop.lora_symbols(PAYLOAD)
CHIPS, SYMBOL_SAMPLES, BIN_HZ = 128, 256, 125e3 / 128
HEADER_SYMBOLS = 8


def shifted(samples, offset_hz, drift_hz_s=0):
    time = np.arange(len(samples)) / RATE
    return samples * np.exp(2j * np.pi * (offset_hz + drift_hz_s * time / 2) * time)


def on_air(samples, snr_db, seed=1):
    """The SNR is within 125 kHz."""
    return support.noisy(samples, 2 * 10 ** (-snr_db / 10), pad=3001, seed=seed)


def weak_frames(snr_db, count):
    return [on_air(shifted(FRAME, 137 * seed), snr_db, seed) for seed in range(count)]


def data_chirps(samples):
    """A view with a row for each data symbol."""
    return samples[-SYMBOL_SAMPLES * len(SYMBOLS):].reshape(-1, SYMBOL_SAMPLES)


def decode(samples, **settings):
    return chirphop.decode(samples, RATE, sf=7, threads=1, **settings)


def received(recordings, **settings):
    return sum(each.payload == PAYLOAD for one in recordings for each in decode(one, **settings))


class Detection(support.TestCase):
    def test_a_rule_needs_as_many_equal_symbols_as_it_says(self):
        # These start on a whole chip, so that no peak wavers between two bins.
        short, long = ([support.noisy(chirphop.encode(PAYLOAD, RATE, preamble=n), 2)]
                       for n in (6, 12))
        self.assertEqual([received(short, equal_symbols=rule) for rule in (None, (2, 2), (8, 8))],
                         [1, 1, 0])
        self.assertEqual(received(long, equal_symbols=(8, 8)), 1)

    def test_the_sum_finds_preambles_whose_single_peaks_drown(self):
        recordings = weak_frames(-10.5, 30)
        summed, loose, strict = (received(recordings, equal_symbols=rule)
                                 for rule in (None, (2, 4), (4, 4)))
        self.assertGreaterEqual(summed, 26)
        self.assertGreaterEqual(loose, strict + 10)
        self.assertLessEqual(strict, 12)


class Synchronisation(support.TestCase):
    STEPWISE = ("ds", "as-eo", "as-co", "msd")
    OFFSETS_BINS = np.array([0.2, 1.26, -2.77, 4.3, -0.71, 3.22])

    def estimates_bins(self, name):
        return np.array([
            frame.cfo_hz / BIN_HZ for offset in self.OFFSETS_BINS
            for frame in decode(on_air(shifted(FRAME, offset * BIN_HZ), 10), synchronisation=name)])

    def test_each_resolves_the_carrier_as_finely_as_it_searches(self):
        found = {name: self.estimates_bins(name) for name in ("tracking", *self.STEPWISE)}
        errors = {name: abs(each - self.OFFSETS_BINS) for name, each in found.items()}
        self.assertLess(max(errors["tracking"]), 0.01)
        # DS takes the mean of two whole bins.
        np.testing.assert_allclose(2 * found["ds"], np.round(2 * found["ds"]), atol=0.01)
        # AS searches in sixths of a bin. CO takes the strongest point, and EO the centroid.
        self.assertLess(max(*errors["as-eo"], *errors["as-co"]), 0.13)
        np.testing.assert_allclose(12 * found["as-co"], np.round(12 * found["as-co"]), atol=0.01)
        self.assertGreater(max(abs(found["as-eo"] - found["as-co"])), 0.03)
        # MSD votes over the same space, so it reports the centroid too.
        np.testing.assert_allclose(found["msd"], found["as-eo"], atol=0.001)

    def test_only_tracking_follows_a_drift(self):
        samples = on_air(shifted(chirphop.encode(bytes(200), RATE), 0, 5000), 5)
        self.assertEqual([len(decode(samples, synchronisation=name))
                          for name in ("tracking", *self.STEPWISE)], [1, 0, 0, 0, 0])

    def test_votes_forget_the_second_peak(self):
        samples = FRAME.copy()
        hit = data_chirps(samples)[HEADER_SYMBOLS:HEADER_SYMBOLS + 20]
        for index in (0, 2, 4, 11, 13):
            hit[index] += 1.6 * np.roll(hit[index], 34 + 22 * index)
        recordings = [on_air(samples, 0, seed) for seed in range(4)]
        self.assertGreaterEqual(received(recordings, synchronisation="as-eo"), 3)
        self.assertLessEqual(received(recordings, synchronisation="msd"), 1)


class Demodulation(support.TestCase):
    NAMES = ("auto", "coherent", "noncoherent", "fpa", "cpa")

    def counts(self, recordings):
        return {name: received(recordings, demodulation=name) for name in self.NAMES}

    def with_phase_steps(self, seed, at_folds, snr_db=-3):
        samples, random = FRAME.copy(), np.random.default_rng(seed)
        for chirp, value in zip(data_chirps(samples), SYMBOLS):
            chirp *= np.exp(2j * np.pi * random.random())
            chirp[2 * (CHIPS - value):] *= -1 if at_folds else 1
        return on_air(samples, snr_db, seed)

    def test_the_longer_the_phase_is_trusted_the_weaker_a_frame_may_be(self):
        counts = self.counts(weak_frames(-12, 60))
        self.assertGreaterEqual(min(counts["auto"], counts["coherent"]), counts["noncoherent"] + 6)
        self.assertGreaterEqual(counts["noncoherent"], max(counts["fpa"], counts["cpa"]) + 4)

    def test_phase_steps_between_symbols_defeat_only_coherent(self):
        counts = self.counts([self.with_phase_steps(seed, False) for seed in range(8)])
        self.assertLessEqual(counts.pop("coherent"), 2)
        self.assertEqual(set(counts.values()), {8}, counts)

    def test_phase_steps_at_the_folds_need_phase_alignment(self):
        counts = self.counts([self.with_phase_steps(seed, True, -5) for seed in range(8)])
        self.assertLessEqual(max(counts.pop("coherent"), counts.pop("noncoherent")), 4)
        self.assertGreaterEqual(min(counts.values()), 7, counts)

    def test_fpa_comes_close_to_the_peak_that_cpa_computes(self):
        bursts = run_chain(self.with_phase_steps(1, True, -6),
                           chirphop.lora_preamble_detector(rate_hz=RATE, sf=7), "bursts")
        fpa, cpa = (
            soft_in(run_chain(bursts[:1], chirphop.lora_demodulator(demodulation=name), "out")[0])
            for name in ("fpa", "cpa"))
        # FPA tries 16 phases, so it misses the best one by a little.
        self.assertTrue(0.01 < abs(fpa - cpa).max() < 1, abs(fpa - cpa).max())

    def test_every_zero_padding_decodes(self):
        for name in ("fpa", "cpa"):
            for ratio in (1, 2, 4, 8, 16):
                self.assertEqual(
                    received([on_air(FRAME, 0)], demodulation=name, zero_padding=ratio), 1)


def soft_symbols(symbols, height=20):
    soft = np.full((len(symbols), CHIPS), -7, np.float32)
    soft[np.arange(len(symbols)), symbols] = height
    return soft


def soft_in(message):
    return np.reshape(pmt.f32vector_elements(pmt.cdr(message)), (-1, CHIPS))


class Decoding(support.TestCase):
    def survivors(self, soft):
        return {name for name in ("list", "block", "hard", "opportunistic")
                for frame in frames_in(run_chain([pdu(soft.ravel(), sf=7)],
                                                 chirphop.lora_decoder(decoding=name), "out"))
                if frame.payload == PAYLOAD}

    def test_hard_decisions_cannot_use_a_second_peak(self):
        soft = soft_symbols(SYMBOLS)
        soft[9] = soft_symbols([SYMBOLS[9]], 12)
        soft[9, SYMBOLS[9] ^ 0x55] = 14
        self.assertEqual(self.survivors(soft), {"list", "block", "opportunistic"})

    def test_opportunistic_decoding_trusts_the_strongest_symbols(self):
        symbols = chirphop.lora_symbols(PAYLOAD, cr="4/8")
        soft = soft_symbols(symbols)
        soft[9, symbols[9] ^ 0x55] = 25
        self.assertEqual(self.survivors(soft), {"list", "block", "hard"})

    def test_only_the_list_lets_the_crc_overrule_the_likeliest_block(self):
        other = chirphop.lora_symbols(PAYLOAD[:5] + b"\xfa" + PAYLOAD[6:])
        soft = soft_symbols(SYMBOLS)
        block = slice(HEADER_SYMBOLS + 5, HEADER_SYMBOLS + 10)
        self.assertNotEqual(other[block], SYMBOLS[block])
        soft[block] = np.maximum(soft[block], soft_symbols(other[block], 20.2))
        self.assertEqual(self.survivors(soft), {"list"})


class Spc(support.TestCase):
    def wrong_symbols(self, decoder, hit):
        (sent,) = run_chain([pdu(PAYLOAD)], chirphop.lora_encoder(), "out",
                            chirphop.spc_encoder(spc="sum"), "out")
        symbols = pmt.u16vector_elements(pmt.cdr(sent))
        soft = soft_symbols(symbols)
        for index in hit:
            soft[index] = soft_symbols([(symbols[index] + 3 * index) % CHIPS], 5)
        (improved,) = run_chain([pdu(soft.ravel(), sf=7)],
                                chirphop.spc_decoder(spc="sum", spc_decoder=decoder), "out")
        return np.count_nonzero(soft_in(improved).argmax(1)[:len(SYMBOLS)] != SYMBOLS)

    def test_erasure_repairs_one_symbol_in_a_column_and_iteration_more(self):
        one_in_each_column, two_in_one_column = range(8, 13), (9, 14)
        self.assertEqual(self.wrong_symbols("erasure", one_in_each_column), 0)
        self.assertEqual(self.wrong_symbols("iterative", one_in_each_column), 0)
        self.assertEqual(self.wrong_symbols("erasure", two_in_one_column), 2)
        self.assertEqual(self.wrong_symbols("iterative", two_in_one_column), 0)


class LrFhss(support.TestCase):
    FORMAT = {"dr": 9, "hop_sequence_id": 5}
    BIT_SAMPLES = 512
    SECOND_FRAGMENT_BITS = 2 * 114 + 50

    def setUp(self):
        super().setUp()
        self.frame = chirphop.encode(PAYLOAD, RATE, "lr-fhss", **self.FORMAT)
        self.hops_hz = [hz for _, hz in chirphop.lr_fhss_hops(PAYLOAD, **self.FORMAT)]

    def is_received(self, samples, **settings):
        frames = chirphop.decode(samples, RATE, "lr-fhss", cancellation=False, **settings)
        return PAYLOAD in [frame.payload for frame in frames]

    def survivors(self, interference, first_bit):
        samples = self.frame.copy()
        samples[first_bit * self.BIT_SAMPLES:][:len(interference)] += interference[
            :len(samples) - first_bit * self.BIT_SAMPLES]
        return {name for name in ("soft", "erase", "off")
                if self.is_received(on_air(samples, -5), caed=name)}

    def test_the_slope_needs_a_stronger_frame_than_sequence_detection(self):
        self.assertTrue(self.is_received(on_air(self.frame, -10), demodulation="slope"))
        self.assertFalse(self.is_received(on_air(self.frame, -20), demodulation="slope"))
        self.assertTrue(self.is_received(on_air(self.frame, -20), demodulation="sequence"))

    def test_a_known_frame_on_a_fragment_needs_caed(self):
        other = {"dr": 9, "hop_sequence_id": 9}
        header_hz = chirphop.lr_fhss_hops(bytes(4), **other)[0][1]
        samples = shifted(chirphop.encode(bytes(4), RATE, "lr-fhss", **other),
                          self.hops_hz[3] - header_hz + 60)
        # The end of its first header covers 45 of the fragment's bits.
        self.assertEqual(self.survivors(5 * samples, self.SECOND_FRAGMENT_BITS + 45 - 114),
                         {"soft", "erase"})

    def test_only_soft_caed_measures_what_no_header_announces(self):
        counts = Counter()
        for seed in range(8):
            # Noise, 18 dB above the frame, on 11 bits of each whole fragment.
            noise = np.random.default_rng(seed).normal(0, 5.6, (4, 11, 2)) @ [1, 1j]
            bursts = [shifted(np.pad(row, (0, 39)).repeat(self.BIT_SAMPLES), offset_hz)
                      for row, offset_hz in zip(noise, self.hops_hz[2:])]
            counts.update(self.survivors(np.concatenate(bursts), 2 * 114 + 15))
        self.assertGreaterEqual(counts["soft"], max(counts["erase"], counts["off"]) + 3, counts)


if __name__ == "__main__":
    support.main()

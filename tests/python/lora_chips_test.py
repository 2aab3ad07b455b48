# SPDX-License-Identifier: GPL-3.0-or-later
"""LoRa against real chips' recordings and symbols, and against an independent transmitter."""

import json
import sys

import numpy as np
from gnuradio import chirphop

import support
from support import SHARED, frames_in, noisy, pdu, run_chain

sys.path.append(str(SHARED / "yardstick"))


class RealChips(support.TestCase):
    def test_recordings(self):
        entries = json.loads((SHARED / "recordings" / "manifest.json").read_text())
        for entry in (each for each in entries if "sf" in each):
            with self.subTest(entry["file"]):
                center = ["--center", entry["center"]] if entry["center"] else []
                frames = self.decode(SHARED / "recordings" / entry["file"], "--rate", entry["rate"],
                                     *center, *entry["flags"])
                self.assertCountEqual([frame["payload"] for frame in frames], entry["payloads"])
                for frame in frames:
                    self.assertEqual((frame["sf"], frame["cr"], frame["sync_word"]),
                                     (entry["sf"], entry["cr"], int(entry["sync_word"], 0)))

    def test_symbol_vectors_decode_and_encode(self):
        for vector in json.loads((SHARED / "lora" / "symbol-vectors.json").read_text()):
            payload, sf = bytes.fromhex(vector["payload_hex"]), vector["sf"]
            symbols = (np.array(vector["symbols"]) - 1) % 2**sf
            settings = dict(cr=vector["cr"][:3], crc=vector["has_crc"],
                            implicit_header=vector["implicit"],
                            long_interleaver=vector["cr"].endswith("LI"))
            (frame,) = frames_in(run_chain(
                [pdu(symbols.astype(np.uint16), sf=sf, bw_hz=vector["bw"])],
                chirphop.lora_decoder(length=len(payload), **settings), "out"))
            self.assertEqual((frame.payload, frame.corrected_symbols), (payload, 0))

            ours = chirphop.lora_symbols(payload, sf=sf, bw_hz=vector["bw"], **settings)
            self.assertEqual(len(ours), len(symbols))
            padded = 1 if settings["long_interleaver"] else int(vector["cr"][2])
            self.assertEqual(ours[:-padded], list(symbols[:-padded]))

    def test_our_waveform_is_a_real_chips(self):
        recorded = np.fromfile(SHARED / "recordings" / "lorawan-sf7-b.cf32", np.complex64)
        (frame,) = chirphop.decode(recorded, 2e6, freq_hz=100e3, sf=7)
        ours = chirphop.encode(frame.payload, 2e6, sync_word=0x34, preamble=frame.preamble)
        ours = ours[:30 * 2048]  # short enough to leave the clock error aside
        time = np.arange(len(ours)) / 2e6
        theirs = recorded[frame.sample:][:len(ours)]
        match = np.vdot(ours * np.exp(2j * np.pi * (100e3 + frame.cfo_hz) * time), theirs)
        self.assertGreater(abs(match) / np.linalg.norm(ours) / np.linalg.norm(theirs), 0.9)

    def test_a_real_chips_lag_is_not_taken_for_noise(self):
        for name, rate, freq_hz in (("lorawan-sf7-b", 2e6, 100e3), ("trimmed-sf7", 1e6, 0)):
            recorded = np.fromfile(SHARED / "recordings" / f"{name}.cf32", np.complex64)
            (frame,) = chirphop.decode(recorded, rate, freq_hz=freq_hz, sf=7)
            self.assertGreater(frame.snr_db, 27)


class IndependentTransmitter(support.TestCase):
    def test_the_waveforms_are_equal(self):
        import lora_signal
        for sf, cr, rate in ((7, 1, 125e3), (9, 2, 1e6 / 3), (10, 3, 1.024e6), (12, 4, 250e3)):
            symbols = lora_signal.encode(b"independent", sf, cr, sf > 10)
            theirs = lora_signal.waveform(symbols, sf, 125e3, rate, sync_word=0x2B)
            ours = chirphop.encode(b"independent", rate, sf=sf, cr=f"4/{4 + cr}", sync_word=0x2B,
                                   ideal_chirp=True)
            self.assertLessEqual(abs(len(ours) - len(theirs)), 1)
            np.testing.assert_allclose(ours[:len(theirs)], theirs, atol=1e-3)

    def test_the_lagging_waveforms_are_equal_but_for_our_ramps_and_their_delay(self):
        import lora_signal
        rate, delay, ramp = 625e3, 4, 20
        for sf in (7, 10):
            theirs = lora_signal.waveform(lora_signal.encode(b"lag", sf), sf, 125e3, rate, lag=0.8)
            ours = chirphop.encode(b"lag", rate, sf=sf)[:len(theirs) - delay]
            ratio = (ours / theirs[delay:])[2 * ramp:-ramp]
            np.testing.assert_allclose(ratio, ratio.mean(), atol=0.03)

    def test_the_nominal_grid_and_unsigned_sync_words_of_other_transmitters(self):
        import lora_signal
        chip = np.arange(1024) / 2

        def chirp(value):
            folded = np.maximum(chip - (512 - value), 0)
            return np.exp(2j * np.pi * (chip**2 / 1024 + (value / 512 - 0.5) * chip - folded))

        down = chirp(0).conj()
        data = map(chirp, lora_signal.encode(b"nominal grid", 9))
        samples = np.concatenate([*[chirp(0)] * 8, chirp(16), chirp(88), down, down, down[:256],
                                  *data])
        for noise_power in (1e-3, 30):
            (frame,) = chirphop.decode(noisy(samples, noise_power), 250e3)
            self.assertEqual((frame.payload, frame.sync_word), (b"nominal grid", 0x2B))


if __name__ == "__main__":
    support.main(needs_shared=True)

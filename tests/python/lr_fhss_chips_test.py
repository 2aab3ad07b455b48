# SPDX-License-Identifier: GPL-3.0-or-later
"""LR-FHSS against Semtech's vectors and a real SX1261."""

import json

import numpy as np
from gnuradio import chirphop

import support
from support import SHARED, noisy


def cases():
    for case in json.loads((SHARED / "lr-fhss" / "vectors.json").read_text())["cases"]:
        settings = dict(
            cr=case["coding_rate"], headers=case["header_count"], bw_hz=case["bandwidth_hz"],
            grid="3.9k" if case["grid_hz"] < 4e3 else "25.4k", hopping=case["hopping"],
            hop_sequence_id=case["hop_sequence_id"], device_offset=case["device_offset"],
            sync_word=int(case["sync_word_hex"], 16))
        yield case, bytes.fromhex(case["payload_hex"]), settings


def recordings():
    entries = json.loads((SHARED / "recordings" / "manifest.json").read_text())
    return [entry for entry in entries if "hop_sequence_id" in entry]


class Vectors(support.TestCase):
    def test_bits_and_hop_frequencies_are_exact(self):
        self.assertEqual(len(list(cases())), 159)
        for case, payload, settings in cases():
            hops = chirphop.lr_fhss_hops(payload, **settings)
            bits = np.concatenate([bits for bits, _ in hops]).astype(np.uint8)
            self.assertEqual((len(bits), np.packbits(bits).tobytes().hex()),
                             (case["frame_bit_count"], case["frame_hex"]), case["name"])
            ours = np.repeat([hz for _, hz in hops], [len(bits) for bits, _ in hops])
            theirs = np.repeat([hop["freq_offset_hz"] for hop in case["hops"]],
                               [hop["bits"] for hop in case["hops"]])
            self.assertEqual(list(ours), list(theirs), case["name"])
            if case.get("lorawan_data_rate"):
                named = {key: settings[key] for key in ("hop_sequence_id", "device_offset")}
                self.assertEqual(
                    chirphop.lr_fhss_hops(payload, dr=case["lorawan_data_rate"], **named), hops)

    def test_every_configuration_round_trips_through_the_waveform(self):
        for case, payload, settings in cases():
            with self.subTest(case["name"]):
                rate = settings["bw_hz"] + 30e3
                frames = chirphop.decode(
                    noisy(chirphop.encode(payload, rate, "lr-fhss", **settings), 10), rate,
                    "lr-fhss", bw_hz=settings["bw_hz"], sync_word=settings["sync_word"])
                self.assertEqual([frame.payload for frame in frames], [payload])
                for key in ("cr", "headers", "bw_hz", "grid", "hopping", "hop_sequence_id"):
                    self.assertEqual(frames[0][key], settings[key])


class RealChip(support.TestCase):
    def test_recordings(self):
        for entry in recordings():
            (frame,) = self.decode(SHARED / "recordings" / entry["file"], "--rate", entry["rate"],
                                   "--modem", "lora,lr-fhss", "--show-bad")
            self.assertEqual((frame["payload"], frame["hop_sequence_id"]),
                             (entry["payloads"][0], entry["hop_sequence_id"]))

    def test_our_waveform_is_the_chips_hop_by_hop(self):
        entry = recordings()[0]
        values = np.fromfile(SHARED / "recordings" / entry["file"], "<i2")
        theirs = values.astype(np.float32).view(np.complex64)
        (frame,) = chirphop.decode(theirs, 500e3, "lr-fhss")
        settings = dict(dr=8, hop_sequence_id=frame.hop_sequence_id)
        ours = chirphop.encode(frame.payload, 500e3, "lr-fhss", **settings)
        start = round(2.8 * 1024)
        for bits, _ in chirphop.lr_fhss_hops(frame.payload, **settings):
            hop = slice(start + 1024, start + 1024 * (len(bits) - 1))
            product = theirs[frame.sample:][hop] * ours[hop].conj()
            best = np.abs(np.fft.fft(product, 1 << 20)).max()
            self.assertGreater(best / np.abs(product).sum(), 0.98)
            start += 1024 * len(bits)


if __name__ == "__main__":
    support.main(needs_shared=True)

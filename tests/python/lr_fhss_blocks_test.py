# SPDX-License-Identifier: GPL-3.0-or-later
"""The LR-FHSS blocks in flowgraphs, and LR-FHSS in the command."""

import csv

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import support
from support import frames_in, noisy, pdu, run_chain

RATE = 250e3


class Blocks(support.TestCase):
    def test_loopback_draws_a_hop_sequence_for_each_frame(self):
        messages = [pdu(b"given", tx_hop_sequence_id=77), pdu(b""), *[pdu(b"drawn")] * 4]
        frames = frames_in(run_chain(messages, chirphop.lr_fhss_transmitter(rate_hz=RATE, dr=9),
                                     None, chirphop.lr_fhss_receiver(rate_hz=RATE), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"given", *[b"drawn"] * 4])
        self.assertEqual(frames[0].hop_sequence_id, 77)
        self.assertGreater(len({frame.hop_sequence_id for frame in frames[1:]}), 1)

    def test_the_stages_do_what_the_whole_blocks_do(self):
        sink = run_chain([pdu(b"stages"), pmt.PMT_T], chirphop.lr_fhss_encoder(hop_sequence_id=5),
                         "out", chirphop.lr_fhss_modulator(rate_hz=RATE), None)
        whole = chirphop.encode(b"stages", RATE, "lr-fhss", hop_sequence_id=5)
        np.testing.assert_allclose(sink.data(), whole, atol=1e-3)
        samples = noisy(whole, 100)
        for demodulation in ("sequence", "slope"):
            frames = frames_in(run_chain(
                samples, chirphop.lr_fhss_header_acquirer(rate_hz=RATE), "bursts",
                chirphop.lr_fhss_payload_demodulator(demodulation=demodulation), "out",
                chirphop.lr_fhss_viterbi_decoder(), "out"))
            self.assertEqual(frames, chirphop.decode(samples, RATE, "lr-fhss"))
            self.assertEqual(frames[0].payload, b"stages")

    def test_two_antennas_that_each_hear_half(self):
        samples = chirphop.encode(b"two antennas", RATE, "lr-fhss", dr=9)
        in_headers = np.arange(len(samples)) < 231 * 512
        rows = [noisy(samples * in_headers, 10, seed=1), noisy(samples * ~in_headers, 10, seed=2)]
        self.assertEqual([chirphop.decode(row, RATE, "lr-fhss") for row in rows], [[], []])
        (frame,) = chirphop.decode(rows, RATE, "lr-fhss")
        self.assertEqual(frame.payload, b"two antennas")

        top, sink = gr.top_block(), blocks.message_debug()
        receiver = chirphop.lr_fhss_receiver(rate_hz=RATE, antennas=2)
        for port, row in enumerate(rows):
            top.connect(blocks.vector_source_c(row), (receiver, port))
            row.tofile(self.folder / f"{port}_250k.cf32")
        top.msg_connect(receiver, "frames", sink, "store")
        top.run()
        self.assertEqual(frames_in([sink.get_message(0)]), [frame])
        words = ["0_250k.cf32", "--combine", "1_250k.cf32", "--modem=lr-fhss"]
        self.assertEqual(self.payloads(*words), [b"two antennas"])


class Command(support.TestCase):
    def test_both_modems_in_one_pass(self):
        self.command("encode", "--modem", "lr-fhss", "--dr", "EU868-DR10", "--hop-id", 400,
                     "--text", "hops", "--rate", "500k", "--output", "a.cf32")
        samples = np.fromfile(self.folder / "a.cf32", np.complex64)
        chirps = chirphop.encode(b"chirps", 500e3, sf=9)
        samples[:len(chirps)] += chirps
        samples.tofile(self.folder / "a.cf32")
        frames = self.decode("a.cf32", "--rate", "500k", "--modem", "lora,lr-fhss", "--dr", 10)
        self.assertCountEqual([(frame["modem"], frame["payload"]) for frame in frames],
                              [("lora", b"chirps".hex()), ("lr-fhss", b"hops".hex())])
        self.assert_refused("137k", "decode", "a.cf32", "--rate=1M", "--modem=lr-fhss", "--bw=125k")

    def test_capacity(self):
        text = self.command("simulate", "--modem", "lr-fhss", "--load", 20, "--fading", "ntn-tdl-d",
                            "--length", 10, "--csv").stdout
        (row,) = csv.DictReader(text.decode().splitlines())
        self.assertEqual((row["received"], row["kbit_s"]), ("1.000", "0.16"))


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""FSK against GNU Radio's own GFSK blocks, and in our blocks and the command."""

import binascii
import csv

import numpy as np
from gnuradio import blocks, chirphop, digital, gr

import support
from support import frames_in, noisy, pdu, run_chain

RATE = 400e3
SAMPLES_A_BIT = 8
# Radians a sample at a deviation of 25 kHz.
SENSITIVITY = 2 * np.pi * 25e3 / RATE
PAYLOAD = bytes(range(255))


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def packet_bits(payload, preamble=b"\xaa" * 5):
    """A frame made without our modem."""
    body = bytes([len(payload)]) + payload
    body += (binascii.crc_hqx(body, 0x1D0F) ^ 0xFFFF).to_bytes(2, "big")
    pn9 = [1] * 9
    while len(pn9) < 8 * len(body):
        pn9.append(pn9[-9] ^ pn9[-4])
    return np.concatenate([bits_of(preamble + b"\xc1\x94\xc1"), bits_of(body) ^ pn9])


def through(source, block, sink):
    top = gr.top_block()
    top.connect(source, block, sink)
    top.run()
    return np.array(sink.data())


class GnuRadio(support.TestCase):
    def test_we_read_gfsk_mod(self):
        for bt, preamble in (0.5, b"\xaa" * 5), (1.0, b"\x55" * 5):
            bits = [*packet_bits(PAYLOAD, preamble).tolist(), 0, 0, 0, 0]  # to empty its filter
            modulator = digital.gfsk_mod(SAMPLES_A_BIT, SENSITIVITY, bt, do_unpack=False)
            samples = through(blocks.vector_source_b(bits), modulator, blocks.vector_sink_c())
            (frame,) = chirphop.decode(noisy(samples, 0.1), RATE, "fsk")
            self.assertEqual((frame.payload, frame.crc), (PAYLOAD, "ok"))
            self.assertLess(abs(frame.cfo_hz), 200)

    def test_gfsk_demod_reads_us(self):
        samples = noisy(chirphop.encode(PAYLOAD, RATE, "fsk"), 1e-3, pad=(0, 400))
        demodulator = digital.gfsk_demod(SAMPLES_A_BIT, SENSITIVITY)
        bits = through(blocks.vector_source_c(samples), demodulator, blocks.vector_sink_b())
        self.assertIn(bytes(packet_bits(PAYLOAD, b"\xaa").tolist()), bytes(bits.tolist()))


class Blocks(support.TestCase):
    def test_loopback_drops_only_what_does_not_fit(self):
        settings = dict(rate_hz=RATE, bit_rate=38400, deviation_hz=20e3)
        frames = frames_in(run_chain(
            [pdu(b"first"), pdu(bytes(256)), pdu(PAYLOAD)], chirphop.fsk_transmitter(**settings),
            None, chirphop.fsk_receiver(**settings), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"first", PAYLOAD])
        self.assertEqual((frames[0].bit_rate, frames[0].deviation_hz), (38400, 20e3))
        with self.assertRaisesRegex(ValueError, "1 to 8 antennas"):
            chirphop.fsk_receiver(rate_hz=RATE, antennas=0)


class Command(support.TestCase):
    def test_a_plan_with_the_settings_of_lora(self):
        self.command("encode", "--modem=fsk", "--text=keyed", "--rate=1M", "--output=a.cf32")
        (self.folder / "own.plan").write_text(
            "sync_word = 0x34\nlora = 125k 7-8 868.5M\nfsk = 125k 868.8M\n")
        words = ["a.cf32", "--rate=1M", "--center=868.8M", "--plan=own.plan"]
        for more in [], ["--sf=9", "--sync-word=0x12", "--no-crc"]:
            (frame,) = self.decode(*words, *more)
            self.assertEqual(
                [frame[key] for key in ("modem", "payload", "crc", "freq_hz", "bw_hz", "bit_rate")],
                ["fsk", b"keyed".hex(), "ok", 868.8e6, 125e3, 50000])
        self.assert_refused("instead of a plan", "decode", *words, "--bit-rate=9600")

    def test_the_simulated_link_loses_few_frames_at_8_db(self):
        text = self.command("simulate", "--modem=fsk", "--snr=8", "--frames=100", "--csv").stdout
        (row,) = csv.DictReader(text.decode().splitlines())
        self.assertLess(float(row["per"]), 0.05)


if __name__ == "__main__":
    support.main()

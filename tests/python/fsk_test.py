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


def pn9(count, start):
    bits = list(start)
    while len(bits) < count:
        bits.append(bits[-9] ^ bits[-4])
    return bits


def packet_bits(payload, preamble=b"\xaa" * 5):
    """A frame made without our modem."""
    body = bytes([len(payload)]) + payload
    body += (binascii.crc_hqx(body, 0x1D0F) ^ 0xFFFF).to_bytes(2, "big")
    whitened = bits_of(body) ^ pn9(8 * len(body), [1] * 9)
    return np.concatenate([bits_of(preamble + b"\xc1\x94\xc1"), whitened])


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


class Framing(support.TestCase):
    def test_we_read_and_send_frames_that_are_built_here(self):
        payload = b"fixed length"
        xmodem = payload + binascii.crc_hqx(payload, 0).to_bytes(2, "big")
        with_length = bytes([len(payload)]) + payload
        for settings, head, body in [
            (dict(sync_word=0x2DD4, fixed_length=12, crc_type="2-byte", crc_seed=0,
                  whitening=False), "55552dd4", bits_of(xmodem)),
            (dict(sync_word="0x00F1E2D3C4B5A697", crc=False, whitening_seed=0x100),
             "555500f1e2d3c4b5a697", bits_of(with_length) ^ pn9(104, [0] * 8 + [1])),
        ]:
            bits = np.concatenate([bits_of(bytes.fromhex(head)), body])
            steps = np.repeat(2.0 * bits - 1, SAMPLES_A_BIT) * SENSITIVITY
            samples = np.exp(1j * (np.cumsum(steps) - steps))
            (frame,) = chirphop.decode(noisy(samples), RATE, "fsk", **settings)
            self.assertEqual(frame.payload, payload)
            sent = chirphop.encode(payload, RATE, "fsk", bt=0, preamble=2, **settings)
            np.testing.assert_allclose(sent, samples, atol=1e-3)

    def test_a_number_that_has_lost_digits_is_refused(self):
        with self.assertRaisesRegex(ValueError, "as a text"):
            chirphop.encode(b"", RATE, "fsk", sync_word=0xF1E2D3C4B5A69788)


class Blocks(support.TestCase):
    def test_loopback_drops_only_what_does_not_fit(self):
        settings = dict(rate_hz=RATE, bit_rate=38400, deviation_hz=60e3, sync_word="0x2dd4",
                        crc_type="ibm", whitening="ibm")
        frames = frames_in(run_chain(
            [pdu(b"first"), pdu(bytes(256)), pdu(PAYLOAD)], chirphop.fsk_transmitter(**settings),
            None, chirphop.fsk_receiver(**settings), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"first", PAYLOAD])
        self.assertEqual((frames[0].bit_rate, frames[0].deviation_hz), (38400, 60e3))
        with self.assertRaisesRegex(ValueError, "1 to 8 antennas"):
            chirphop.fsk_receiver(rate_hz=RATE, antennas=0)


class Command(support.TestCase):
    def test_a_plan_with_the_settings_of_lora(self):
        self.command("encode", "--modem=fsk", "--text=keyed", "--rate=1M", "--output=a.cf32")
        (self.folder / "own.plan").write_text(
            "sync_word = 0x34\nlora = 125k 7-8 868.5M\nfsk = 125k 868.8M\n")
        words = ["a.cf32", "--rate=1M", "--center=868.8M", "--plan=own.plan"]
        for more in ([], ["--sf=9", "--sync-word=0x12", "--no-crc"], *(
                [*modem, f"--sync-word={word}"]
                for modem in ([], ["--modem=fsk"]) for word in ("0x34", "any"))):
            (frame,) = self.decode(*words, *more)
            self.assertEqual(
                [frame[key] for key in ("modem", "payload", "crc", "freq_hz", "bw_hz", "bit_rate")],
                ["fsk", b"keyed".hex(), "ok", 868.8e6, 125e3, 50000])
        self.assert_refused("instead of a plan", "decode", *words, "--bit-rate=9600")

    def test_a_wide_link_of_its_own_is_simulated(self):
        text = self.command(
            "simulate", "--modem=fsk", "--bit-rate=25k", "--deviation=100k", "--sync-word=0x2d",
            "--fixed-length=8", "--crc-type=1-byte", "--snr=4", "--frames=40", "--csv").stdout
        (row,) = csv.DictReader(text.decode().splitlines())
        self.assertLess(float(row["per"]), 0.1)

    def test_the_simulated_link_loses_few_frames_at_8_db(self):
        text = self.command("simulate", "--modem=fsk", "--snr=8", "--frames=100", "--csv").stdout
        (row,) = csv.DictReader(text.decode().splitlines())
        self.assertLess(float(row["per"]), 0.05)


if __name__ == "__main__":
    support.main()

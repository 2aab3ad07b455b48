# SPDX-License-Identifier: GPL-3.0-or-later
"""The LoRa blocks in flowgraphs, and the functions on arrays."""

import json
import time

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import support
from support import frames_in, noisy, pdu, run_chain

RATE = 500e3
KEYS = {"modem", "payload", "crc", "sample", "time_s", "duration_s", "freq_hz", "bw_hz", "cfo_hz",
        "snr_db", "power_dbfs", "cr", "sf", "sync_word", "ldro"}


class Arrays(support.TestCase):
    def test_bytes_to_samples_to_frames(self):
        samples = chirphop.encode("héllo", RATE, sf=9, cr="4/7", sync_word=0x34)
        self.assertEqual(samples.dtype, np.complex64)
        (frame,) = chirphop.decode(noisy(samples).astype(complex), RATE, center_hz=868.1e6)
        self.assertLessEqual(KEYS, set(frame))
        self.assertEqual(frame.payload.decode(), "héllo")
        self.assertEqual((frame.sf, frame.cr, frame.sync_word, frame.freq_hz, frame.sample),
                         (9, "4/7", 0x34, 868.1e6, 3000))

    def test_a_piece_at_a_time(self):
        samples = noisy(chirphop.encode(b"\0\xff", RATE))
        receiver = chirphop.Receiver(RATE, sf=7)
        frames = [frame for piece in np.array_split(samples, 50) for frame in receiver.push(piece)]
        self.assertEqual(frames + receiver.finish(), chirphop.decode(samples, RATE, sf=[7]))
        self.assertRaisesRegex(ValueError, "finished", receiver.push, samples)

    def test_mistakes_are_named(self):
        self.assertRaisesRegex(TypeError, "bw_hz", chirphop.encode, b"", RATE, bandwidth=1)
        self.assertRaisesRegex(TypeError, "sf cannot", chirphop.encode, b"", RATE, sf="7")
        self.assertRaisesRegex(ValueError, "4/5, 4/6", chirphop.encode, b"", RATE, cr=1)
        self.assertRaisesRegex(TypeError, "complex", chirphop.decode, np.zeros(8), RATE)
        self.assertRaisesRegex(TypeError, "rate_hz", chirphop.lora_receiver)
        self.assertRaisesRegex(ValueError, "outside", chirphop.lora_receiver, rate_hz=RATE,
                               freq_hz=868e6)


class Blocks(support.TestCase):
    def test_the_last_frame_comes_out_and_matches_the_arrays(self):
        samples = np.concatenate([chirphop.encode(b"one", RATE), chirphop.encode(b"", RATE, sf=12)])
        frames = frames_in(run_chain(samples, chirphop.lora_receiver(rate_hz=RATE), "frames"))
        self.assertEqual([frame.payload for frame in frames], [b"one", b""])
        self.assertEqual(frames, chirphop.decode(samples, RATE))

    def test_loopback_with_settings_for_one_frame_and_bad_messages_between(self):
        messages = [pdu(b"first"), pmt.from_long(3), pdu(bytes(256)), pdu(b"x", tx_sf="nine"),
                    pdu(b"second", tx_sf=9, tx_cr="4/8"), pmt.intern("third")]
        frames = frames_in(run_chain(messages, chirphop.lora_transmitter(rate_hz=RATE), None,
                                     chirphop.lora_receiver(rate_hz=RATE), "frames"))
        self.assertEqual([(frame.payload, frame.sf, frame.cr) for frame in frames],
                         [(b"first", 7, "4/5"), (b"second", 9, "4/8"), (b"third", 7, "4/5")])

    def test_bursts_carry_the_tags_of_uhd(self):
        transmitter = chirphop.lora_transmitter(rate_hz=RATE, amplitude=0.5, gap_s=0.001)
        sink = run_chain([pdu(b"a", tx_time=12.25), pdu(b"a")], transmitter, None)
        burst = np.pad(0.5 * chirphop.encode(b"a", RATE), (0, 500))
        size = len(burst)
        np.testing.assert_allclose(sink.data(), np.tile(burst, 2), atol=2e-4)
        self.assertCountEqual(
            [(tag.offset, str(tag.key), pmt.to_python(tag.value)) for tag in sink.tags()],
            [(0, "tx_sob", True), (0, "packet_len", size), (0, "tx_time", (12, 0.25)),
             (size - 1, "tx_eob", True), (size, "tx_sob", True), (size, "packet_len", size),
             (2 * size - 1, "tx_eob", True)])

    def test_an_idle_transmitter_sleeps(self):
        top = gr.top_block()
        top.connect(chirphop.lora_transmitter(rate_hz=RATE), blocks.null_sink(8))
        top.start()
        before = time.process_time()
        time.sleep(0.5)
        spent = time.process_time() - before
        top.stop()
        top.wait()
        self.assertLess(spent, 0.1)

    def test_the_stages_do_what_the_whole_blocks_do(self):
        for settings in ({"sf": 7}, {"sf": 5}, {"sf": 11, "ldro": "off", "invert_iq": True}):
            sink = run_chain([pdu(b"stages")], chirphop.lora_encoder(**settings), "out",
                             chirphop.lora_modulator(rate_hz=RATE), None)
            np.testing.assert_allclose(sink.data(), chirphop.encode(b"stages", RATE, **settings),
                                       atol=2e-4)
            samples = noisy(np.array(sink.data()) * np.exp(0.1j * np.arange(len(sink.data()))), 8)
            listening = {"sf": settings["sf"], "invert_iq": "invert_iq" in settings}
            (frame,) = frames_in(run_chain(
                samples, chirphop.lora_preamble_detector(rate_hz=RATE, **listening), "bursts",
                chirphop.lora_demodulator(), "out", chirphop.lora_decoder(), "out"))
            (whole,) = chirphop.decode(samples, RATE, **listening)
            for key in ("payload", "crc", "sf", "ldro", "preamble", "sync_word", "invert_iq"):
                self.assertEqual(frame[key], whole[key])
            for key, leeway in (("sample", 1), ("snr_db", 0.5), ("cfo_hz", 20)):
                self.assertLessEqual(abs(frame[key] - whole[key]), leeway)

    def test_stages_drop_what_they_cannot_use(self):
        junk = [pmt.PMT_T, pdu(b"bytes"), pdu(np.ones(5, np.float32), sf=7),
                pdu(np.ones(5, np.complex64), sf=99), pdu(np.full(8, 999, np.uint16), sf=7)]
        good = pdu(np.array(chirphop.lora_symbols(b"good"), np.uint16), sf=7)
        self.assertEqual(run_chain(junk, chirphop.lora_demodulator(), "out"), [])
        (frame,) = frames_in(run_chain([*junk, good], chirphop.lora_decoder(), "out"))
        self.assertEqual(frame.payload, b"good")

    def test_the_printer_writes_the_commands_lines(self):
        noisy(chirphop.encode(b"line", RATE)).tofile(self.folder / "in.cf32")
        top = gr.top_block()
        receiver = chirphop.lora_receiver(rate_hz=RATE)
        top.connect(blocks.file_source(8, str(self.folder / "in.cf32")), receiver)
        printer = chirphop.frame_printer(path=str(self.folder / "out.json"), json=True)
        top.msg_connect(receiver, "frames", printer, "in")
        top.run()
        self.assertEqual([json.loads((self.folder / "out.json").read_text())],
                         self.decode("in.cf32", "--rate", RATE))


if __name__ == "__main__":
    support.main()

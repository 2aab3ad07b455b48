# SPDX-License-Identifier: GPL-3.0-or-later
"""Several antennas in the command, the arrays, the blocks and the forwarder."""

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import live_support
import support
from support import frames_in, noisy, run_chain

RATE = 250e3
MODEMS = {"lora": chirphop.lora_receiver, "lr-fhss": chirphop.lr_fhss_receiver}


def rows_of(modem, gains=(1, 0.5j)):
    samples = chirphop.encode(b"both", RATE, modem)
    return [noisy(gain * samples, 0.1, seed=seed) for seed, gain in enumerate(gains)]


class Antennas(live_support.TestCase):
    def save(self, rows):
        for index, row in enumerate(rows):
            row.tofile(self.folder / f"{index}_250k.cf32")
        return ["0_250k.cf32", *(f"--combine={index}_250k.cf32" for index in range(1, len(rows)))]

    def test_arrays_blocks_and_the_command_give_one_record(self):
        for modem, block in MODEMS.items():
            with self.subTest(modem):
                rows = rows_of(modem)
                self.assertNotIn("antennas", chirphop.decode(rows[0], RATE, modem)[0])
                (frame,) = chirphop.decode(rows, RATE, modem)
                first, second = frame.antennas
                for key in ("snr_db", "power_dbfs"):
                    self.assertAlmostEqual(first[key] - second[key], 6, delta=1.5)
                self.assertAlmostEqual(first["power_dbfs"], 0, delta=1)
                self.assertAlmostEqual(second["phase_deg"], 90, delta=5)

                top, sink = gr.top_block(), blocks.message_debug()
                receiver = block(rate_hz=RATE, antennas=2)
                for port, row in enumerate(rows):
                    top.connect(blocks.vector_source_c(row), (receiver, port))
                top.msg_connect(receiver, "frames", sink, "store")
                top.run()
                self.assertEqual(frames_in([sink.get_message(0)]), [frame])

                (line,) = self.decode(*self.save(rows), "--modem", modem)
                self.assertEqual(line["antennas"], frame.antennas)

    def test_the_lr_fhss_stages_pass_the_antennas_on(self):
        rows = rows_of("lr-fhss", (1, 0.5j, 1))
        rows[1] *= 0
        top, sink = gr.top_block(), blocks.message_debug()
        acquirer = chirphop.lr_fhss_header_acquirer(rate_hz=RATE, antennas=3)
        for port, row in enumerate(rows):
            top.connect(blocks.vector_source_c(row), (acquirer, port))
        top.msg_connect(acquirer, "bursts", sink, "store")
        top.run()
        frames = frames_in(run_chain([sink.get_message(0)], chirphop.lr_fhss_payload_demodulator(),
                                     "out", chirphop.lr_fhss_viterbi_decoder(), "out"))
        self.assertEqual(frames, chirphop.decode(rows, RATE, "lr-fhss"))
        self.assertEqual(frames[0].antennas[1]["snr_db"], -99)

    def test_eight_antennas_and_no_more(self):
        rows = rows_of("lora", [1] * 9)
        self.assertEqual(self.payloads(*self.save(rows[:8])), [b"both"])
        self.assert_refused("1 to 8", "decode", *self.save(rows))
        with self.assertRaisesRegex(ValueError, "1 to 8"):
            chirphop.decode(rows, RATE)

    def test_the_longest_recording_is_read_to_its_end(self):
        whole, short = rows_of("lr-fhss")
        for rows, name in (([whole, short[:2500]], "1_250k"), ([short[:2500], whole], "0_250k")):
            result = self.command("decode", *self.save(rows), "--modem=lr-fhss")
            self.assertIn(b"both", result.stdout)
            self.assertEqual(result.stderr.count(f"{name}.cf32 ends after 0.010 s, before"), 1)

    def test_unequal_rates_are_refused(self):
        self.save(rows_of("lora"))
        (self.folder / "1_250k.cf32").rename(self.folder / "1_500k.cf32")
        self.assert_refused("1_500k.cf32 has another rate (500000 S/s) than 0_250k.cf32 (250000",
                            "decode", "0_250k.cf32", "--combine", "1_500k.cf32")

    def test_the_forwarder_reports_each_antenna(self):
        (frame,) = chirphop.decode(rows_of("lr-fhss"), RATE, "lr-fhss", center_hz=868.1e6)
        payload = np.frombuffer(frame.pop("payload"), np.uint8)
        server = live_support.Server(self)
        forwarder = chirphop.packet_forwarder(server=server.address, eui="0016C001FF10A235",
                                              rssi_offset_db=-50)
        top = gr.top_block()
        top.msg_connect(blocks.message_strobe(pmt.cons(pmt.to_pmt(frame), pmt.to_pmt(payload)), 20),
                        "strobe", forwarder, "in")
        top.start()
        self.addCleanup(top.wait)
        self.addCleanup(top.stop)
        support.wait_until(lambda: server.uplinks)
        rsig = server.uplinks[0]["rsig"]
        self.assertEqual([(each["ant"], each["rssis"], each["lsnr"]) for each in rsig],
                         [(0, -50, frame.antennas[0]["snr_db"]),
                          (1, -56, frame.antennas[1]["snr_db"])])
        self.assertEqual({type(rsig[1][key]) for key in ("chan", "rssic", "rssis", "foff")}, {int})


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Failed copies of a frame, from retransmissions and from several sites."""

import numpy as np
from gnuradio import chirphop

import support
from support import faded_copies, frames_in, noisy, run_chain

RATE = 250e3
PAYLOAD = bytes(range(40))
INPUT = ["--rate", RATE, "--sf", 7]


class Retransmissions(support.TestCase):
    def test_the_frame_comes_once_at_the_last_copys_time(self):
        first, second = faded_copies(PAYLOAD)
        np.concatenate([first, second]).tofile(self.folder / "air.cf32")
        (frame,) = self.decode("air.cf32", *INPUT)
        self.assertEqual((frame["payload"], frame["copies"]), (PAYLOAD.hex(), 2))
        self.assertAlmostEqual(frame["sample"], len(first) + 40000, delta=2)
        self.assertEqual(self.decode("air.cf32", *INPUT, "--no-combining"), [])

    def test_on_another_channel(self):
        turns = [np.exp(2j * np.pi * hz / 500e3 * np.arange(len(each))) * each
                 for hz, each in zip((-1e5, 1e5), faded_copies(PAYLOAD, rate=500e3))]
        (frame,) = chirphop.decode(np.concatenate(turns), 500e3, sf=7, center_hz=868.2e6,
                                   freq_hz=[868.1e6, 868.3e6])
        self.assertEqual((frame.payload, frame.freq_hz), (PAYLOAD, 868.3e6))

    def test_a_copy_whose_header_has_failed(self):
        copies = faded_copies(PAYLOAD, gaps=[(0.6, 0.75), (0.16, 0.26)])
        self.assertEqual(chirphop.decode(copies[1], RATE, sf=7), [])
        (frame,) = chirphop.decode(np.concatenate(copies), RATE, sf=7)
        (whole,) = chirphop.decode(faded_copies(PAYLOAD, gaps=[(0, 0)])[0], RATE, sf=7)
        self.assertEqual(frame.payload, PAYLOAD)
        self.assertAlmostEqual(frame.time_s + frame.duration_s,
                               len(copies[0]) / RATE + whole.time_s + whole.duration_s, delta=2e-5)

    def test_a_next_frame_is_not_taken_for_the_last(self):
        following = PAYLOAD[:6] + b"!" + PAYLOAD[7:-4] + b"next"
        air = np.concatenate([faded_copies(PAYLOAD, gaps=[(0.5, 0.65)])[0],
                              faded_copies(following, gaps=[(0, 0), (0.8, 1)])[1]])
        for frame in chirphop.decode(air, RATE, sf=7):
            self.assertEqual(frame.payload, PAYLOAD if frame.sample < len(air) / 2 else following)
        self.assertEqual(chirphop.decode(air, RATE, sf=7, combining=False), [])

    def test_in_a_flowgraph(self):
        air = np.concatenate(faded_copies(PAYLOAD))
        (frame,) = frames_in(run_chain(air, chirphop.lora_receiver(rate_hz=RATE, sf=7), "frames"))
        self.assertEqual((frame.payload, frame.copies), (PAYLOAD, 2))

    def test_in_a_chain_of_stages(self):
        (frame,) = frames_in(run_chain(
            np.concatenate(faded_copies(PAYLOAD)),
            chirphop.lora_preamble_detector(rate_hz=RATE, sf=7), "bursts",
            chirphop.lora_demodulator(), "out", chirphop.lora_combiner(), "out"))
        self.assertEqual((frame.payload, frame.copies), (PAYLOAD, 2))

    def test_strong_lr_fhss_copies_that_have_each_lost_some_hops(self):
        copies = faded_copies(PAYLOAD, "lr-fhss", gaps=[(0.35, 0.65), (0.68, 0.98)], dr=9)
        (frame,) = chirphop.decode(np.concatenate(copies), RATE, "lr-fhss")
        self.assertEqual((frame.payload, frame.copies), (PAYLOAD, 2))

    def test_every_modem_that_combines_gains_in_a_simulation(self):
        for modem, snr_db, more in [("lora", -13.5, {"length": 32}), ("lr-fhss", -24.5, {"dr": 9}),
                                    ("sfusion", -20.5, {"sf": 8, "fusion": 2, "length": 40})]:
            for name in ("copies", "sites"):
                with self.subTest(modem=modem, name=name):
                    alone, combined = (
                        chirphop.simulate([snr_db], modem, frames=24, combining=is_on, **more,
                                          **{name: 2})[0]["per"] for is_on in (False, True))
                    self.assertLess(combined, alone - 0.1)


class Sites(support.TestCase):
    def write(self, recordings):
        for name, samples in zip("abc", recordings):
            samples.astype(np.complex64).tofile(self.folder / f"{name}.cf32")

    def test_each_has_its_own_crystal_and_start(self):
        first, second = faded_copies(PAYLOAD)
        turn = np.exp(2j * np.pi * 2500 / RATE * np.arange(len(second)))
        self.write([first, (second * turn)[1000:]])
        (frame,) = self.decode("a.cf32", "--site", "b.cf32", *INPUT)
        self.assertEqual((frame["payload"], frame["copies"]), (PAYLOAD.hex(), 2))

    def test_one_site_tells_another_where_to_look(self):
        frame = chirphop.encode(PAYLOAD, RATE)
        # The second site is too weak to find the frame, and has the part that the first has lost.
        place = np.arange(len(frame)) / len(frame)
        first = noisy(frame * (abs(place - 0.6) > 0.025), 4, pad=40000)
        second = noisy(frame * np.where(abs(place - 0.6) < 0.06, 1, 0.4), 12, pad=41000, seed=2)
        self.assertEqual(chirphop.decode(second, RATE, sf=7, show_bad=True), [])
        self.write([first, second])
        self.assertEqual(self.decode("a.cf32", *INPUT), [])
        for names in ("ab", "ba"):
            own, other = (self.folder / f"{name}.cf32" for name in names)
            (good,) = chirphop.decode_file(own, RATE, sf=7, sites=[other], format="cf32")
            self.assertEqual((good.payload, good.copies), (PAYLOAD, 2))

    def test_a_frame_that_several_decode_comes_once(self):
        self.write(faded_copies(PAYLOAD, gaps=[(0, 1), (0, 0), (0, 0)]))
        (frame,) = self.decode("a.cf32", "--site", "b.cf32", "--site", "c.cf32", *INPUT)
        self.assertNotIn("copies", frame)

    def test_a_recording_counts_only_once(self):
        self.write(faded_copies(PAYLOAD))
        self.assert_refused("twice", "decode", "a.cf32", "--site", "./a.cf32", *INPUT)


if __name__ == "__main__":
    support.main()

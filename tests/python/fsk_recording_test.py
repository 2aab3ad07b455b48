# SPDX-License-Identifier: GPL-3.0-or-later
"""The FSK receiver on a real transmitter: the SX1268 of the satellite FOSSASAT-2."""

import wave

import numpy as np
from gnuradio import chirphop
from numpy.typing import NDArray

import support

RATE_HZ = 48e3
FIRST_FRAME = slice(13500, 16000)


def modulated_back(deviation_hz: float) -> NDArray[np.complex64]:
    """The recording is an FM discriminator's audio, which does not tell the deviation."""
    with wave.open(str(support.SHARED / "fsk/fossasat2-audio.wav")) as reader:
        audio = np.frombuffer(reader.readframes(reader.getnframes()), "<i2").astype(float)
    frequency_hz = audio * deviation_hz / np.percentile(np.abs(audio[FIRST_FRAME]), 75)
    samples: NDArray[np.complex64] = np.exp(
        2j * np.pi * np.cumsum(frequency_hz) / RATE_HZ).astype(np.complex64)
    return samples


class Fossasat(support.TestCase):
    def test_all_three_frames_are_read_though_the_deviation_is_not_the_given_one(self) -> None:
        for true_hz, given_hz in (4800, None), (4000, None), (5700, None), (10e3, 9600):
            frames = chirphop.decode(modulated_back(true_hz), RATE_HZ, "fsk", bit_rate=9600,
                                     deviation_hz=given_hz, sync_word=0x1212, show_bad=True)
            self.assertEqual([(each.payload[:10], len(each.payload), each.crc) for each in frames],
                             [(b"FOSSASAT-2", 68, "ok")] * 3)

    def test_inspect_measures_it(self) -> None:
        modulated_back(4800).tofile(self.folder / "air.cf32")
        report = chirphop.inspect(self.folder / "air.cf32", RATE_HZ, "fsk", bit_rate=9600,
                                  sync_word=b"\x12\x12")
        self.assertEqual((report["stage"], report["transmitters"][0]["frames"]), ("decoded", 3))

    def test_its_noise_gives_no_frames_without_a_crc(self) -> None:
        samples = modulated_back(4800)
        for word in 0x2D, 0x34, 0xC1, 0x7E:
            self.assertEqual(
                chirphop.decode(samples, RATE_HZ, "fsk", bit_rate=9600, sync_word=word, crc=False),
                [])


if __name__ == "__main__":
    support.main(needs_shared=True)

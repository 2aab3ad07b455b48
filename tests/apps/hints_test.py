# SPDX-License-Identifier: GPL-3.0-or-later
"""What the hints of `decode` say of strong signals that do not decode.

The chirps without data, the carriers and the noise are made here, and not by our transmitters.
"""

import os
import re
from typing import Any

import numpy as np
from gnuradio import chirphop
from numpy.typing import NDArray

import support

RATE = 1e6
Samples = NDArray[Any]


def turning(frequency_hz: Samples, rate: float = RATE) -> Samples:
    return np.exp(2j * np.pi * np.cumsum(frequency_hz) / rate)


def shifted(samples: Samples, offset_hz: float) -> Samples:
    return samples * turning(np.full(len(samples), offset_hz))


def like_chirps(count: int, sf: int = 7, rate: float = RATE) -> Samples:
    chirp_hz = np.linspace(-62.5e3, 62.5e3, round(2**sf * rate / 125e3), endpoint=False)
    return turning(np.tile(chirp_hz, count), rate)


def middle_quarter(samples: Samples) -> Samples:
    spectrum = np.fft.fft(samples[:len(samples) // 8 * 8])
    edge = len(spectrum) // 8
    return np.fft.ifft(np.r_[spectrum[:edge], spectrum[-edge:]]) / 4


class TestCase(support.TestCase):
    def record(self, *signals: Samples, snr_db: float = 20, rate: float = RATE) -> None:
        """The SNR is in 125 kHz."""
        spaced = np.concatenate([np.pad(signal, round(0.02 * rate)) for signal in signals])
        noise_power = 10 ** (-snr_db / 10) * rate / 125e3
        (0.1 * support.noisy(spaced, noise_power)).tofile(self.folder / "a.cf32")
        self.words = ["a.cf32", "--rate", rate]

    def hints(self, *words: str) -> str:
        lines = self.command("decode", *self.words, *words).stderr.splitlines()
        hints = "\n".join(line.split("hint: ")[1] for line in lines if "hint: " in line)
        self.assertNotRegex(hints, "antenna|weak")
        return hints

    def number(self, pattern: str, hints: str) -> float:
        self.assertRegex(hints, pattern)
        return float(re.findall(pattern, hints)[0])

    def follow(self, hints: str, *words: str) -> list[bytes]:
        added, left_out = re.findall(r": add (.*?)(?:, and leave out (.*))?\.\n", hints)[0]
        kept = [word for option in re.findall(r"--\S+(?: [^-]\S*)?", " ".join(words))
                if option.split()[0] not in left_out.split() for word in option.split()]
        return self.payloads(*self.words, *kept, *added.split())


class Measurement(TestCase):
    def test_level_width_place_and_duration(self) -> None:
        noise = support.noisy(np.zeros(40_000), 1, pad=0, seed=2)
        band = np.abs(np.fft.fftfreq(len(noise), 1 / RATE)) < 62.5e3
        self.record(shifted(np.fft.ifft(np.fft.fft(noise) * band) * 8**0.5, 200e3), snr_db=25)
        hints = self.hints()
        self.assertIn("is like noise", hints)
        for pattern, value, delta in ((r"(\d+) dB above", 25, 1), (r"(\d+) kHz wide", 125, 6),
                                      (r"at (\d+) kHz", 200, 3), (r"for (\d+) ms", 40, 1),
                                      (r"from (\S+) s on", 0.023, 0.001)):
            self.assertAlmostEqual(self.number(pattern, hints), value, delta=delta)

    def test_carriers(self) -> None:
        keys = np.repeat(np.random.default_rng(1).integers(0, 2, 80), 500)
        for kind, envelope in (("a plain carrier", np.ones(40_000)), ("OOK", keys)):
            self.record(shifted(envelope, -123e3))
            self.assertRegex(self.hints(), f"{kind}.* at -12[23]")


class Advice(TestCase):
    def test_fsk(self) -> None:
        for offset_hz, settings, named in (
                (-10e3, {}, "50000 bit/s with a deviation of 25 kHz"),
                (150e3, {"bit_rate": 9600, "deviation_hz": 20e3, "sync_word": "0x2dd4"},
                 "9600 bit/s with a deviation of 20 kHz"),
                (0, {"bit_rate": 38400, "whitening": "off"}, "38400 bit/s")):
            self.record(shifted(chirphop.encode(b"some FSK", RATE, "fsk", **settings), offset_hz))
            hints = self.hints()
            self.assertIn(named, hints)
            self.assertEqual(self.follow(hints), [b"some FSK"])

    def test_each_form_of_sf6(self) -> None:
        payloads = [b"sticks 1", b"sticks 2", b"sticks 3"]
        given = "--implicit", "--no-crc", "--sf", "6", "--cr", "4/7", "--length", "8"
        for form in ("sx127x", "sx126x"):
            self.record(*(chirphop.encode(payload, RATE, sf=6, bw_hz=250e3, cr="4/7", crc=False,
                                          implicit_header=True, sf6_form=form)
                          for payload in payloads))
            hints = self.hints(*given)
            self.assertEqual("--sf6-form sx127x" in hints, form == "sx127x", hints)
            self.assertEqual(self.follow(hints, *given), payloads)

    def test_sfusion(self) -> None:
        self.record(chirphop.encode(b"fused", RATE, "sfusion", sf=7))
        self.assertEqual(self.follow(self.hints()), [b"fused"])

    def test_no_option_that_was_given_is_advised(self) -> None:
        frame = chirphop.encode(b"sticks", RATE, sf=6, cr="4/8", crc=False, implicit_header=True,
                                sf6_form="sx127x")
        self.record(shifted(frame, 200e3), shifted(frame, 200e3))
        hints = chirphop.diagnose(self.folder / "a.cf32", RATE, plan="auto", implicit_header=True,
                                  crc=False)
        self.assertRegex(hints[0], r": add --sf6-form sx127x\.$")
        self.assertNotIn("--plan", " ".join(hints))
        self.record(shifted(chirphop.encode(b"FSK", RATE, "fsk"), 200e3))
        self.assertIn(": add --modem fsk.", self.hints("--freq", "200k"))

    def test_an_option_that_is_in_the_way(self) -> None:
        self.record(chirphop.encode(b"bare", RATE, implicit_header=True))
        hints = chirphop.diagnose(self.folder / "a.cf32", RATE, implicit_header=True, length=9)
        self.assertRegex(hints[0], r": leave out --length\.$")

    def test_one_frame_without_a_crc_needs_a_header_that_fits_its_signal(self) -> None:
        self.record(chirphop.encode(b"down", RATE, crc=False, invert_iq=True))
        self.assertEqual(self.follow(self.hints()), [b"down"])
        self.record(chirphop.encode(b"bare", RATE, cr="4/8", crc=False, implicit_header=True))
        hints = self.hints()
        self.assertIn("may be chance", hints)
        self.assertNotIn("add ", hints)

    def test_in_a_pipe_and_after_a_skip(self) -> None:
        self.record(np.zeros(300_000), chirphop.encode(b"late", RATE, "fsk"))
        stdin = (self.folder / "a.cf32").read_bytes()
        for name in ("a.cf32", "-"):
            said = self.command("decode", name, "--rate=1M", "--skip=0.3", stdin=stdin).stderr
            self.assertIn("add --modem fsk", said)
            self.assertAlmostEqual(self.number(r"from (\S+) s on", said), 0.363, delta=0.002)


class Obstacles(TestCase):
    def test_chirps_that_are_wider_than_the_input(self) -> None:
        for sf in (7, 11):
            self.record(middle_quarter(chirphop.encode(b"wide", RATE, sf=sf, bw_hz=500e3)),
                        rate=RATE / 4, snr_db=30)
            hints = self.hints()
            self.assertRegex(hints, f"SF{sf} and 500 kHz.*\n.*wider than the input")
            self.assertNotIn("--format", hints)

    def test_a_transmitter_that_hops(self) -> None:
        frame = chirphop.encode(bytes(range(30)), RATE, sf=8)
        symbol = np.arange(len(frame)) / 2048 - 20.25
        for period, snr_db in ((1, 25), (9, 6)):
            hop = np.where(symbol < 0, 0, 1 + symbol // period).astype(int) % 3
            self.record(frame * turning(np.array([0, 400e3, -400e3])[hop]), snr_db=snr_db)
            self.assertIn("hops within its frame", self.hints())

    def test_two_transmitters_are_not_one_that_hops(self) -> None:
        frame = chirphop.encode(bytes(range(30)), RATE, implicit_header=True)
        self.record(np.pad(frame, (0, 30_000)) + shifted(np.pad(frame, (30_000, 0)), 300e3))
        self.assertNotIn("hops", self.hints())

    def test_a_carrier_that_drifts_fast(self) -> None:
        frame = chirphop.encode(b"a", 125e3, sf=12, bw_hz=62.5e3)
        self.record(frame * turning(-1500 * np.arange(len(frame)) / 125e3, 125e3), rate=125e3)
        hints = self.hints("--bw", "62.5k")
        self.assertAlmostEqual(self.number(r"about (\S+) Hz/s", hints), -1500, delta=100)
        self.assertIn("--doppler-file", hints)


class Time(TestCase):
    def test_an_endless_preamble(self) -> None:
        self.record(like_chirps(4000, rate=250e3), rate=250e3)
        self.assertIn("never ends", self.hints())

    def test_all_attempts_share_one_limit(self) -> None:
        self.record(np.tile(chirphop.encode(b"a", 250e3)[:13 * 256], 2500), rate=250e3)
        before = os.times()
        self.assertNotEqual(self.hints("--freq", "60k", "--bw", "62.5k", "--sf", "12"), "")
        self.assertLess(os.times().children_user - before.children_user,
                        60 if support.IS_SANITIZED else 12)


if __name__ == "__main__":
    support.main()

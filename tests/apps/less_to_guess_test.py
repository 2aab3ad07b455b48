# SPDX-License-Identifier: GPL-3.0-or-later
"""Several widths and directions, unknown lengths and a radio's crystal, as users ask for them."""

import numpy as np
from gnuradio import chirphop

import support

RATE = 500e3
INPUT = ["a.cf32", "--rate", RATE, "--center", "868.1M"]


def frames_of(*formats: dict, offset_hz: float = 0) -> np.ndarray:
    """A frame in each format. Frame n holds 8 + n times the byte n."""
    samples = np.concatenate([
        support.noisy(chirphop.encode(bytes([n] * (8 + n)), RATE, **each), pad=8000, seed=n)
        for n, each in enumerate(formats)])
    turns = offset_hz / RATE * np.arange(len(samples))
    return (samples * np.exp(2j * np.pi * turns)).astype(np.complex64)


def sent(count: int) -> list[bytes]:
    return [bytes([n] * (8 + n)) for n in range(count)]


class LessToGuess(support.TestCase):
    def check_everywhere(self, samples, count, words, **keywords):
        """The command, the array function and the block all give the same payloads."""
        samples.tofile(self.folder / "a.cf32")
        self.assertEqual(self.payloads(*INPUT, *words), sent(count))
        keywords.update(rate_hz=RATE, center_hz=868.1e6)
        pdus = support.run_chain(samples, chirphop.lora_receiver(**keywords), "frames")
        for frames in chirphop.decode(samples, **keywords), support.frames_in(pdus):
            self.assertEqual([frame.payload for frame in frames], sent(count))

    def test_widths_and_directions_with_a_radios_image(self):
        samples = frames_of({}, {"bw_hz": 250e3, "sf": 9}, {"invert_iq": True, "crc": False})
        self.check_everywhere(samples + 0.05 * samples.conj(), 3,
                              ["--bw", "125k,250k", "--both-directions"],
                              bw_hz=[125e3, 250e3], both_directions=True)

    def test_both_directions_of_a_plan(self):
        frames_of({"sync_word": 0x34}, {"sync_word": 0x34, "invert_iq": True}).tofile(
            self.folder / "a.cf32")
        self.assertEqual(self.payloads(*INPUT, "--plan", "EU868", "--both-directions"), sent(2))

    def test_unknown_length(self):
        samples = frames_of(*({"implicit_header": True, "cr": cr} for cr in ("4/5", "4/7")))
        self.check_everywhere(samples, 2, ["--implicit"], implicit_header=True)
        self.assertEqual(self.payloads(*INPUT, "--implicit", "--plan", "auto"), sent(2))
        self.assert_refused("--length", "decode", *INPUT, "--implicit", "--spc", "sum")

    def test_unknown_length_in_stages(self):
        samples = frames_of({"implicit_header": True, "cr": "4/6"})
        (frame,) = support.frames_in(support.run_chain(
            samples, chirphop.lora_preamble_detector(rate_hz=RATE, implicit_header=True), "bursts",
            chirphop.lora_demodulator(implicit_header=True), "out",
            chirphop.lora_decoder(implicit_header=True), "out"))
        self.assertEqual((frame.payload, frame.cr), (sent(1)[0], "4/6"))

    def test_a_crystal_is_corrected(self):
        self.check_everywhere(frames_of({}, offset_hz=-868.1 * 70), 1, ["--ppm", 70], ppm=70)
        (found,) = self.decode(*INPUT, "--ppm", 70, "--plan", "auto")
        self.assertAlmostEqual(found["freq_hz"], 868.1e6, delta=200)
        self.assertIn("not the tuning", self.command("decode", *INPUT[:3], "--ppm", 70).stderr)
        self.assert_refused("out of range", "decode", *INPUT, "--ppm", 1000)

    def test_a_crystal_error_is_suggested(self):
        frames_of(*[{}] * 20, offset_hz=-868.1 * 25)[::2].tofile(self.folder / "a.cf32")
        words = ["a.cf32", "--rate", RATE / 2, "--center", "868.1M", "--sf", 7]
        self.assertIn("give --ppm 25", self.command("decode", *words).stderr)
        self.assertIn("give --ppm 25", self.command("gateway", "--replay", *words).stderr)
        self.assertNotIn("--ppm", self.command("decode", *words, "--ppm", 25).stderr)

    def test_a_gateway_names_its_filter(self):
        frames_of({}).tofile(self.folder / "a.cf32")
        words = ["gateway", "--replay", *INPUT, "--sync-word"]
        self.assertIn("--sync-word any", self.command(*words, "0x34").stderr)
        self.assertNotIn("--sync-word", self.command(*words, "0x12").stderr)

    def test_a_whole_band_is_its_sub_bands_together(self):
        def lines(plan):
            return set(self.command("plan", "channels", "--plan", plan).stdout.splitlines())

        for region in "US915", "AU915":
            parts = set().union(*(lines(f"{region}-{n}") for n in range(1, 9)))
            self.assertEqual(lines(f"{region}-all"), parts)


if __name__ == "__main__":
    support.main()

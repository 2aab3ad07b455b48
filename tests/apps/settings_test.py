# SPDX-License-Identifier: GPL-3.0-or-later
"""No option is ignored in silence, and plans add up."""

import numpy as np
from gnuradio import chirphop

import support

ONE_FRAME = ["simulate", "--snr=0", "--frames=1", "--length=4"]
DECODE = ["decode", "a.cf32", "--rate=250k", "--center=868.1M"]
REPLAY = ["gateway", "--replay", *DECODE[1:]]
ENCODE = ["encode", "--text=Hi", "--rate=250k", "--output=b.cf32"]


class TestCase(support.TestCase):
    def setUp(self):
        super().setUp()
        samples = chirphop.encode(b"Hi", 250e3, sf=8, sync_word=0x22)
        support.noisy(samples).tofile(self.folder / "a.cf32")

    def warnings(self, *words):
        lines = self.command(*words).stderr.splitlines()
        return [line for line in lines if line.startswith("chirphop: --")]


class Warnings(TestCase):
    def test_an_option_without_effect_is_named_once(self):
        sfusion = ["--modem=sfusion", "--sf=7"]
        for *words, option in [
                (*ONE_FRAME, "--pilot-spacing=4"), (*ONE_FRAME, "--caed=erase"),
                (*ONE_FRAME, "--k-factor=3"), (*ONE_FRAME, "--doppler=3"),
                (*ONE_FRAME, "--echo-delay=3"), (*ONE_FRAME, "--spc-decoder=erasure"),
                (*ONE_FRAME, "--demod=coherent", "--zero-padding=4"),
                (*ONE_FRAME, "--sync=perfect", "--detect=2/2"), (*ONE_FRAME, *sfusion, "--sync=ds"),
                (*ONE_FRAME, *sfusion, "--one-clock"), (*ONE_FRAME, "--modem=fsk", "--sf=9"),
                (*ONE_FRAME, "--modem=fsk", "--max-drift=9"),
                (*DECODE, "--bit-rate=9600"), (*DECODE, "--dr=9"), (*DECODE, "--length=2"),
                (*DECODE, "--mqtt-topic=a"), (*DECODE, "--rssi-offset=3"),
                (*DECODE, "--sf6-form=sx127x"), (*DECODE, "--quiet", "--json"),
                (*DECODE, "--both-directions", "--invert-iq"),
                (*DECODE, "--plan=auto", "--invert-iq"),
                (*DECODE, "--protocol=none", "--keys=a.keys"),
                (*DECODE, "--modem=lora,lr-fhss", "--deviation=9k"),
                (*REPLAY, "--eui=0016c001ff10a235"), (*REPLAY, "--tx-gain=3"),
                (*REPLAY, "--stat-interval=3"), (*REPLAY, "--caed=off"),
                (*ENCODE, "--fusion=2"), (*ENCODE, "--freq=868M"), (*ENCODE, "--center=868M"),
                ("plan", "capacity", "--preamble=9"), ("plan", "airtime", "--pure-aloha")]:
            with self.subTest(option, command=words):
                (warning,) = self.warnings(*words, option)
                self.assertIn(option.partition("=")[0] + " ", warning)

    def test_the_warning_tells_whose_option_it_is(self):
        self.assertIn("an option of SFusion", self.warnings(*ONE_FRAME, "--one-clock")[0])

    def test_options_that_count_get_none(self):
        (self.folder / "a.conf").write_text("json = yes\nsf = 8")
        for words in [
                (*ONE_FRAME, "--fading=rician", "--k-factor=3", "--doppler=2", "--csv", "--seed=2",
                 "--spc=sum", "--spc-decoder=erasure", "--demod=fpa", "--zero-padding=2"),
                (*DECODE, "--config=a.conf", "--show-bad", "--pcap=a.pcap", "--rssi-offset=3",
                 "--modem=lora,lr-fhss", "--caed=off", "--ppm=1", "--threads=1", "--format=cf32"),
                (*DECODE, "--sf=7", "--sf=8", "--freq=868.1M", "--freq=868.12M", "--rate=250k"),
                (*REPLAY, "--status=0", "--quiet", "--jsonl=a.jsonl", "--sync-word=0x22"),
                ("scan", *DECODE[1:], "--seconds=1", "--bw=125k"), (*ENCODE, "--sf=9", "--no-crc"),
                ("plan", "capacity", "--csv", "--pure-aloha", "--cr=4/4", "--length=9")]:
            self.assertEqual(self.warnings(*words), [], words)

    def test_a_repeated_option_says_that_the_last_counts(self):
        (warning,) = self.warnings(*DECODE[:2], "--rate=1M", *DECODE[2:])
        self.assertRegex(warning, "--rate is given more than once.*the last")
        self.assertEqual(self.payloads(*DECODE[1:2], "--rate=1M", "--rate=250k"), [b"Hi"])
        (self.folder / "a.conf").write_text("threads = 1\nthreads = 2")
        self.assertIn("--threads is given", self.warnings(*DECODE, "--config=a.conf")[0])

    def test_a_repeated_password_is_not_shown(self):
        words = ["--mqtt=127.0.0.1:x", "--mqtt-password=first", "--mqtt-password=second"]
        said = self.command(*DECODE, *words, status=2).stderr
        self.assertIn("--mqtt-password is given more than once", said)
        self.assertNotRegex(said, "first|second")

    def test_configuration_files_add_up(self):
        (self.folder / "a.conf").write_text("rate = 1M\ncenter = 433M")
        (self.folder / "b.conf").write_text("rate = 250k")
        (frame,) = self.decode("a.cf32", "--config=a.conf", "--config=b.conf")
        self.assertEqual(frame["freq_hz"], 433e6)

    def test_a_decimal_sync_word_says_how_it_was_read(self):
        self.assertIn("was read as 0x22", self.warnings(*DECODE, "--sync-word=34")[0])


class Plans(TestCase):
    def listed(self, *texts):
        for number, text in enumerate(texts):
            (self.folder / f"{number}.plan").write_text(text)
        words = (f"--plan={number}.plan" for number in range(len(texts)))
        return self.command("plan", "channels", *words).stdout.decode().splitlines()

    def test_lists_of_spreading_factors(self):
        for written, listed in [("7,8", "7-8"), ("7, 9,11-12", "7,9,11,12"), ("SF8,SF7", "7-8")]:
            line = f"lora = 125k {listed} 868.1M"
            self.assertEqual(self.listed(f"lora = 125k {written} 868.1 MHz"), [line])
            self.assertEqual(self.listed(line), [line])
        for fix, sfs in ("'13' is no spreading factor", "7,13 868M"), ("FREQUENCY", "7,8"):
            (self.folder / "a.plan").write_text(f"lora = 125k {sfs}")
            self.assert_refused(fix, "plan", "channels", "--plan=a.plan")

    def test_a_decimal_sync_word_says_how_it_was_read(self):
        (self.folder / "a.plan").write_text("lora = 125k 7,8 868.1M\nsync-word = 34")
        result = self.command(*DECODE, "--plan=a.plan")
        self.assertEqual(result.stderr.count("a.plan: line 2: sync-word 34 is decimal, and was "
                                             "read as 0x22"), 1)
        self.assertIn(b"Hi", result.stdout)
        with self.assertLogs("gnuradio.chirphop", "WARNING") as logs:
            chirphop.decode_file(self.folder / "a.cf32", 250e3, center_hz=868.1e6,
                                 plan=self.folder / "a.plan")
        self.assertIn("0x22", logs.output[0])

    def test_shared_channels_merge_and_no_band_is_invented(self):
        first = "lora = 125k 7 868.1M\nsync-word = 0x34\ntransmit = 863M 868M\n"
        self.assertEqual(self.listed(first, first.replace(" 7 ", " 9 ").replace("868M", "870M")),
                         ["sync-word = 0x34", "transmit = 863M 870M", "lora = 125k 7,9 868.1M"])
        self.assertEqual(self.listed(first, "lora = 125k 7 915M\ntransmit = 902M 928M"),
                         ["lora = 125k 7-7 868.1M", "lora = 125k 7-7 915M"])
        self.assert_refused("give it alone", *DECODE, "--plan=auto", "--plan=EU868")

    def test_two_networks_are_heard_at_once(self):
        def at(offset_hz, samples):
            return samples * np.exp(2j * np.pi * offset_hz / 2e6 * np.arange(len(samples)))

        air = support.noisy(np.concatenate([
            at(-700e3, chirphop.encode(b"uplink", 2e6, sync_word=0x34)),
            at(818e3, chirphop.encode(b"mesh", 2e6, sf=8, bw_hz=62.5e3))]))
        air.tofile(self.folder / "a.cf32")
        self.assertEqual(self.payloads("a.cf32", "--rate=2M", "--center=868.8M", "--modem=lora",
                                       "--plan=EU868", "--plan=MeshCore-EU"), [b"uplink", b"mesh"])
        frames = chirphop.decode(air, 2e6, "lora", center_hz=868.8e6, plan=["EU868", "MeshCore-EU"])
        self.assertEqual([frame.payload for frame in frames], [b"uplink", b"mesh"])


class Python(TestCase):
    def test_slips_get_a_suggestion(self):
        with self.assertRaisesRegex(TypeError, "did you mean 'sync_word'"):
            chirphop.lora_receiver(rate_hz=1e6, syncword=0x34)
        with self.assertRaisesRegex(ValueError, "did you mean 'coherent'"):
            chirphop.lora_receiver(rate_hz=1e6, demodulation="coherant")

    def test_the_hints_of_the_command(self):
        self.assertEqual(chirphop.diagnose(self.folder / "a.cf32", 250e3), [])
        hints = chirphop.diagnose(self.folder / "a.cf32", 250e3, sf=9)
        self.assertIn("add --sf 8", hints[0])
        self.assertIn(hints[0], self.command(*DECODE[:3], "--sf=9").stderr)


if __name__ == "__main__":
    support.main()

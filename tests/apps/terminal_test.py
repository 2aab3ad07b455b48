# SPDX-License-Identifier: GPL-3.0-or-later
"""What a person sees in a terminal: tables, help, suggestions and failures."""

import csv
import re
import resource
import subprocess
import unicodedata
import unittest

import numpy as np
from gnuradio import chirphop

import support

COMMANDS = ["decode", "scan", "inspect", "encode", "gateway", "combine", "simulate", "reproduce",
            "plan", "demo"]
INPUT = ["a.cf32", "--rate", "250k"]


class TestCase(support.TestCase):
    def write_frames(self, *payloads):
        frames = [support.noisy(chirphop.encode(payload, 250e3)) for payload in payloads]
        np.concatenate(frames).tofile(self.folder / "a.cf32")

    def screen(self, *words):
        """What the command prints, which must fit 80 columns."""
        text = self.command(*words).stdout.decode()
        for line in text.splitlines():
            columns = sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in line)
            self.assertLessEqual(columns, 80, line)
        return text


class Tables(TestCase):
    def test_long_payloads_are_shown_whole(self):
        binary, text = bytes(range(255)), "你好，世界" * 16
        self.write_frames(binary, text.encode())
        for command in ["decode", *INPUT], ["gateway", "--replay", *INPUT, "--sf=7"]:
            joined = "".join(self.screen(*command).split())
            self.assertIn(binary.hex(), joined)
            self.assertIn(f'{text.encode().hex()}"{text}"', joined)

    def test_utf8_is_text_and_cannot_steer_the_terminal(self):
        self.write_frames("Grüße".encode(), "all is well, they say \u202e\x9b\x1b[2J".encode(),
                          b"\xc3\x28\xff\x00")
        lines = [line.strip() for line in self.screen("decode", *INPUT).splitlines()]
        self.assertEqual(lines[2], '4772c3bcc39f65  "Grüße"')
        self.assertIn('"all is well, they say ...[2J"', lines)
        self.assertEqual(lines[-1], "c328ff00")
        error = self.command("decode", "Grüße\u202e\x9b.cf32", "--rate=1M", status=2).stderr
        self.assertIn("Grüße??.cf32", error)

    def test_scan_folds_long_lists(self):
        sync_words = {5: 0x12, 7: 0x21, 8: 0x2B, 9: 0x34}
        frames = [support.noisy(chirphop.encode(b"Hi", 250e3, sf=sf, sync_word=word), 1)
                  for sf, word in sync_words.items()]
        np.concatenate(frames).tofile(self.folder / "a.cf32")
        table = self.screen("scan", *INPUT, "--center=2403.125M", "--bw=125k").split("\n\n")[0]
        _, row, rest = table.splitlines()
        self.assertEqual(row.split()[2], "5,7-9")
        self.assertEqual(row.split()[6] + rest.strip(), "0x12,0x21,0x2b,0x34")

    def test_simulate_shows_all_that_its_csv_has(self):
        words = ["simulate", "--snr=-11", "--frames=5", "--threads=1"]
        (expected,) = csv.DictReader(self.command(*words, "--csv").stdout.decode().splitlines())
        rates, intervals, theory = (
            dict(zip(*(line.split() for line in table.splitlines()[-2:])))
            for table in self.screen(*words).split("\n\n"))
        shown = {**rates, **theory}
        del intervals["snr_db"]
        for name, interval in intervals.items():
            shown[name + "_low"], shown[name + "_high"] = interval.split("..")
        self.assertEqual(shown.keys(), expected.keys())
        for name, value in expected.items():
            np.testing.assert_allclose(float(shown[name]), float(value), rtol=0.06, err_msg=name)

    def test_the_others_fit(self):
        for modem in "lr-fhss", "sfusion", "fsk":
            self.assertIn("per", self.screen("simulate", "--modem", modem, "--sf=7", "--snr=10",
                                             "--frames=1", "--length=8"))
        self.assertIn("frames_an_hour_at_1%", self.screen("plan"))
        self.assertIn(b",frames_an_hour_at_1_percent\n",
                      self.command("plan", "airtime", "--csv").stdout)


class Help(TestCase):
    def test_the_short_help_is_part_of_the_full_one(self):
        self.assertEqual(re.findall(r"^  (\w+)", self.screen("--help"), re.M), COMMANDS)
        self.assertEqual(self.screen("help"), self.screen("--help"))
        for command in COMMANDS:
            short, full = self.screen(command, "--help"), self.screen(command, "--help-all")
            self.assertEqual(self.screen("help", command), short)
            self.assertEqual(self.screen("help", command, "--help-all"), full)
            self.assertLessEqual(len(short.splitlines()), 40, command)
            everyday, every = (set(re.findall(r"^  (--\S+)", text, re.M)) for text in (short, full))
            self.assertTrue(everyday and everyday <= every, command)
            self.assertIn("--help-all", short)
        self.assertNotIn("--zero-padding", self.screen("decode", "-h"))
        self.assertIn("--zero-padding", self.screen("decode", "--help-all"))

    def test_centre_is_center(self):
        self.write_frames(b"Hi")
        (self.folder / "a.conf").write_text("Centre = 433M")
        for freq_hz, *words in [(868e6, "--centre", "868M"), (433e6, "--config=a.conf"),
                                (915e6, "--config=a.conf", "--center=915M")]:
            self.assertEqual(self.decode(*INPUT, *words)[0]["freq_hz"], freq_hz)

    def test_slips_get_a_suggestion(self):
        self.write_frames(b"Hi")
        (self.folder / "key.conf").write_text("jsno = yes")
        (self.folder / "section.conf").write_text("[gatway]\nloop = yes")
        decode = ["decode", *INPUT]
        for meant, *words in [
                ("decode", "decod"), ("simulate", "help", "simualte"),
                ("--freq", *decode, "--frequency=868M"), ("--sync-word", *decode, "--syncword"),
                ("--bw", *decode, "--bandwith"), ("--cr", *decode, "--coding-rate"),
                ("auto", *decode, "--plan=atuo"),
                ("lorawan", "demo", "b.cs8", "--protocol=lorwan"),
                ("--json", *decode, "-json"), ("json", *decode, "--config=key.conf"),
                ("gateway", *decode, "--config=section.conf"),
                ("lr-fhss", *decode, "--modem=lrfhss"), ("cs16", *decode, "--format=cs61"),
                ("meshtastic", *decode, "--protocol=meshtastik"),
                ("eu868", *decode, "--plan=EU886"), ("coherent", *decode, "--demod=coherant"),
                ("LongFast", "plan", "--plan=Meshtastic-US-LongFsat"),
                ("rayleigh", "simulate", "--fading=raleigh"), ("airtime", "plan", "airtme"),
                ("clicks", "simulate", "--interferer=click:10")]:
            with self.subTest(words):
                self.assert_refused(f"did you mean '{meant}'?", *words)
        for words in ["banana"], [*decode, "--banana"], [*decode, "--modem=banana"]:
            self.assertNotIn("did you mean", self.command(*words, status=2).stderr)

    def test_misused_options_name_the_fix(self):
        self.assert_refused("write --rate HZ", "decode", "a.cf32", "--rate")
        self.assert_refused("--json takes no value", "decode", "a.cf32", "--json=yes")
        self.assert_refused("'868.3M' belongs to no option", "decode", "a.cf32", "--freq", "868.1M",
                            "868.3M")


class Failures(TestCase):
    def test_a_plot_to_a_full_disk(self):
        for name in "a.png", "a.pdf":
            (self.folder / name).symlink_to("/dev/full")
            self.assertEqual(self.command("plan", "capacity", "--plot", name, status=1).stderr,
                             f"chirphop: cannot draw {name}: No space left on device\n")

    def test_bad_json(self):
        (self.folder / "a.sigmf-data").touch()
        (self.folder / "a.sigmf-meta").write_text('{"global":\n{"core:datatype" "cf32_le"}}')
        error = self.command("decode", "a.sigmf-data", status=2).stderr
        self.assertIn("line 2: this is not valid JSON", error)
        self.assertNotIn("exception", error)

    @unittest.skipIf(support.IS_SANITIZED, "a sanitizer needs more addresses than the limit allows")
    def test_threads_that_cannot_start(self):
        def with_room_for(threads, *words):
            def limit():
                # Each thread's stack takes this many addresses, and no memory.
                stack = 4 << 30
                resource.setrlimit(resource.RLIMIT_STACK, (stack, stack))
                resource.setrlimit(resource.RLIMIT_AS, (threads * stack + stack // 2,) * 2)
            return subprocess.run([support.COMMAND, *words], cwd=self.folder, preexec_fn=limit,
                                  capture_output=True, text=True, timeout=support.TIMEOUT_S)

        self.write_frames(b"Hi")
        for threads in 0, 1, 3:
            for words in ["simulate"], ["decode", *INPUT], ["gateway", "--replay", *INPUT]:
                with self.subTest(words, threads=threads):
                    result = with_room_for(threads, *words, "--threads=8")
                    self.assertEqual(result.returncode, 1, result.stderr)
                    self.assertRegex(result.stderr, "cannot start .*thread.*fewer")


if __name__ == "__main__":
    support.main()

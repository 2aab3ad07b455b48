# SPDX-License-Identifier: GPL-3.0-or-later
"""Files as people save them, absurd settings, and signals that never end."""

import os
import subprocess
import unittest

import numpy as np
from gnuradio import chirphop

import support

PLAN = "# Mine\nsync-word = 0x34\nlora = 125k 7-9 868.1M 868.3M\nlr-fhss = 137k 868.1M\n"
CONFIG = "[decode]\nrate = 250k\njson = yes\nshow-bad = no\n[gateway]\ndevice = none\n"


def as_people_save(text):
    yield text.encode("utf-8-sig")
    yield text.replace("\n", "\r\n").encode("utf-16")
    yield text.replace("\n", "\r").upper().encode()
    yield text.replace(" = ", ":\t").replace("\n", "  # why\n\n").rstrip().encode()
    yield text.replace(" ", "\N{NO-BREAK SPACE}").encode()


class TextFiles(support.TestCase):
    def test_plans(self):
        (self.folder / "a.plan").write_text(PLAN)
        clean = self.command("plan", "channels", "--plan", "a.plan").stdout
        self.assertIn(b"lora = 125k 7-9 868.3M", clean)
        for saved in [*as_people_save(PLAN), clean]:
            (self.folder / "a.plan").write_bytes(saved)
            self.assertEqual(self.command("plan", "channels", "--plan", "a.plan").stdout, clean)
        for fix, line in [("line 5: '868'", "lora = 125k 7 868,1M"), ("lr-fhss", "ook = 1"),
                          ("5 to 12", "lora = 125k 13 868M"), ("plain text", "lora = \x1b[2J"),
                          ("at most 128", "lora = 125k 7" + " 868M" * 200)]:
            (self.folder / "a.plan").write_text(PLAN + line)
            self.assert_refused(fix, "plan", "channels", "--plan", "a.plan")
        self.assert_refused("us915-2", "plan", "channels", "--plan", "EU999")

    def test_configuration(self):
        self.command("encode", "--text", "Hi", "--rate", "250k", "--output", "a.cf32")
        for saved in as_people_save(CONFIG):
            (self.folder / "a.conf").write_bytes(saved)
            self.assertIn(b'"4869"', self.command("decode", "a.cf32", "--config", "a.conf").stdout)
        self.assertEqual(self.payloads("a.cf32", "--config", "a.conf", "--rate", "400k"), [])
        for fix, text in ("line 2: unknown option", "\nrat = 1"), ("yes or no", "json = maybe"):
            (self.folder / "a.conf").write_text(text)
            self.assert_refused(fix, "decode", "a.cf32", "--config", "a.conf")


class Guards(support.TestCase):
    def test_no_output_overwrites_the_input(self):
        self.command("encode", "--text", "Hi", "--rate", "250k", "--output", "a.sigmf-data")
        os.link(self.folder / "a.sigmf-data", self.folder / "link.png")
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        for command in (["decode"], ["gateway", "--replay"]):
            for words in (["--jsonl", "./a.sigmf-meta"], ["--pcap", "link.png"],
                          ["--pcap", "b", "--jsonl", "./b"]):
                self.assert_refused("write over", *command, "a.sigmf-data", *words)
        self.assert_refused("write over", "decode", "a.sigmf-meta", "--plot", "link.png")
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)

    def test_absurd_sizes_are_refused(self):
        words = ["decode", "-", "--rate"]
        self.assert_refused("250 MHz", *words, "1e15")
        self.assert_refused("1 to 128", *words, "1M", "--freq", ",".join(map(str, range(129))))
        self.assert_refused("256", *words, "1M", "--threads", 10**6)
        self.assert_refused("250 MHz", "gateway", "--replay", "-", "--rate", "1e15")
        self.assert_refused("65535", "encode", "--text=a", "--output=-", "--rate=1M",
                            "--preamble", 10**9)


@unittest.skipIf(support.IS_SANITIZED, "a sanitizer holds on to freed memory")
class Floods(support.TestCase):
    def cost_of(self, piece, seconds, modem):
        """CPU seconds and megabytes, for a piece that is repeated."""
        process = subprocess.Popen(
            [support.COMMAND, "decode", "-", "--rate=250k", "--modem", modem, "--sf=7,9"],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        data = support.noisy(np.tile(piece, 250_000 // len(piece) + 1), 0.01, pad=0).tobytes()
        # After a good frame there is no search for hints, which has a test of its own.
        settings = {"sf": 7} if modem == "sfusion" else {}
        frame = chirphop.encode(b"a", 250e3, modem, **settings)
        process.stdin.write(support.noisy(frame, pad=30000).tobytes())
        for _ in range(round(seconds * 2e6 / len(data))):
            process.stdin.write(data)
        with open(f"/proc/{process.pid}/status") as status:
            (peak,) = [int(line.split()[1]) / 1e3 for line in status if "VmHWM" in line]
        process.stdin.close()
        _, result, usage = os.wait4(process.pid, 0)
        process.returncode = result
        self.assertEqual(result, 0)
        return usage.ru_utime, peak

    def test_time_and_memory_stay_bounded(self):
        lora = chirphop.encode(bytes(255), 250e3)
        hops = chirphop.encode(bytes(40), 250e3, "lr-fhss")
        fused = chirphop.encode(bytes(50), 250e3, "sfusion", sf=7)
        carrier = np.exp(2j * np.pi * np.arange(250) / 25)
        floods = [("lora", lora[:256]), ("lora", carrier), ("lora", lora[:21 * 256]),
                  ("lr-fhss", carrier), ("lr-fhss", hops[:62_500]),
                  ("sfusion", lora[:256]), ("sfusion", fused[:32 * 256])]
        for modem, piece in floods:
            with self.subTest(modem=modem, piece=len(piece)):
                short, long = self.cost_of(piece, 6, modem), self.cost_of(piece, 18, modem)
                self.assertLess(long[0], 6 * short[0] + 1)
                self.assertLess(long[1], 1.25 * short[1] + 20)

    def test_the_search_for_hints_gives_up(self):
        chirp = chirphop.encode(b"a", 250e3)[:256]
        support.noisy(np.tile(chirp, 4000)).tofile(self.folder / "a.cf32")
        before = os.times().children_user
        self.assertIn("hint: ", self.command("decode", "a.cf32", "--rate=250k", "--json").stderr)
        self.assertLess(os.times().children_user - before, 15)


if __name__ == "__main__":
    support.main()

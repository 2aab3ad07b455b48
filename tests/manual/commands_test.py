# SPDX-License-Identifier: GPL-3.0-or-later
"""Follows the README and the walk-throughs as a reader would, and checks the output that they show.

A radio becomes the mock radio, and a server one of the test's own. pages.py says how examples are
written. To put today's output into the pages: CHIRPHOP_REFRESH=1 scripts/test -R manual/commands
"""

import argparse
import os
import shlex
import signal
import subprocess
import sys
import unittest

import numpy as np
from gnuradio import chirphop

import live_support
import pages
import support
from support import ROOT

REFRESH = bool(os.environ.get("CHIRPHOP_REFRESH"))
RADIO_MARK = "# needs a radio"
MOCK_RADIOS = {"soapy:driver=rtlsdr": "soapy:driver=mock,model=rtlsdr",
               "uhd:type=b200": "uhd:type=soapy,driver=mock"}
# The test has no stand-in for what these would open.
NETWORK_OPTIONS = {"--mqtt", "--station", "--publish", "--config"}
DEMO_AIR = "file=air.sigmf-data,rate=2e6,center=868.8e6"


class Manual(live_support.TestCase):
    def test_readme(self):
        self.follow("README.md")

    def test_modems(self):
        self.follow("docs/modems.md")

    def test_fsk(self):
        self.follow("docs/fsk.md")

    def test_first_recording(self):
        self.follow("docs/walkthroughs/first-recording.md")
        self.assertEqual(len((self.folder / "frames.jsonl").read_text().splitlines()), 8)

    def test_mesh(self):
        self.follow("docs/walkthroughs/mesh.md", DEMO_AIR)

    def test_meshtastic(self):
        self.follow("docs/meshtastic.md", DEMO_AIR)

    def test_gateway(self):
        self.follow("docs/walkthroughs/gateway.md", DEMO_AIR)

    def test_satellite_pass(self):
        self.follow("docs/walkthroughs/satellite-pass.md")

    def test_checking_a_node(self):
        self.follow("docs/walkthroughs/checking-a-node.md")

    def test_replacing_a_stage(self):
        self.follow("docs/walkthroughs/replacing-a-stage.md")

    def test_sfusion_link(self):
        self.follow("docs/walkthroughs/sfusion-link.md", "file=link.cf32,rate=250e3,center=868.1e6")

    def test_two_way_link(self):
        self.command("encode", "--output", "other.cf32", "--rate", "1M", "--sf", 8, "--text", "Hi",
                     "--snr", 20, "--repeat", 2)
        self.follow("docs/walkthroughs/two-way-link.md",
                    "file=other.cf32,rate=1e6,center=869.525e6")

    def test_every_walkthrough_is_followed(self):
        for path in (ROOT / "docs" / "walkthroughs").iterdir():
            self.assertIn("test_" + path.stem.replace("-", "_"), dir(self))

    def test_ci_calls_the_test_command_of_the_readme(self):
        self.assertIn("\nscripts/test ", (ROOT / "README.md").read_text())
        self.assertIn("scripts/test", (ROOT / ".ci" / "run").read_text().splitlines())

    def follow(self, name, air=None):
        """Runs a page's examples in turn. `air` is what the mock radio plays."""
        page = (ROOT / name).read_text()
        outputs = []
        for example in pages.examples_in(page):
            if isinstance(example, pages.File):
                (self.folder / example.name).write_text(example.text)
                continue
            printed = self.perform(example, air)
            if example.output is not None:
                outputs.append((example, printed))

        self.assertTrue(outputs, f"{name} shows no output")
        for example, printed in reversed(outputs):
            if REFRESH:
                page = page[:example.place.start] + printed + page[example.place.stop:]
                (ROOT / name).write_text(page)
            elif not pages.says_the_same(example.output, printed):
                self.fail(f"{name} shows\n{example.output}but `{example.line}` prints\n{printed}"
                          "If that is right: CHIRPHOP_REFRESH=1 scripts/test -R manual/commands")

    def perform(self, command, air):
        """Returns what it prints, if a page can show that."""
        line = command.line.replace("\\\n", "")
        words = shlex.split(line, comments=True)
        options = {word.partition("=")[0] for word in words}
        self.assertEqual(line.endswith(RADIO_MARK), "--device" in options or "rtl_sdr" in words,
                         f"'{RADIO_MARK}' is missing or misplaced: {line}")
        self.assertFalse(options & NETWORK_OPTIONS, line)
        if words[0].startswith("scripts/"):
            # They build the project and run this test.
            self.assertTrue(os.access(ROOT / words[0], os.X_OK), line)
        elif words[0] == "rtl_sdr":
            self.record_as_rtl_sdr(words[1:])
        elif words[:2] == ["chirphop", "gateway"]:
            self.run_gateway(words[2:], air)
        else:
            self.assertIn(words[0], ("chirphop", "python3"))
            self.assertNotIn("--device", options)
            printed = self.run_in_shell(line, with_notes="chirphop:" in (command.output or ""))
            if words[1] == "decode":
                self.assertIn(" ok ", printed, line)
            return printed
        return ""

    def run_in_shell(self, line, with_notes):
        programs = (f'chirphop() {{ {shlex.quote(str(support.COMMAND))} "$@"; }}\n'
                    f'python3() {{ {shlex.quote(sys.executable)} "$@"; }}\n')
        result = subprocess.run(
            ["bash", "-o", "pipefail", "-c", programs + line], cwd=self.folder, text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=support.TIMEOUT_S,
            stderr=subprocess.STDOUT if with_notes else subprocess.PIPE)
        self.assertEqual(result.returncode, 0, f"{line}\n{result.stderr or result.stdout}")
        return result.stdout

    def record_as_rtl_sdr(self, words):
        """Writes one frame as cu8, at the rate that is asked for."""
        parser = argparse.ArgumentParser("rtl_sdr")
        for option in "-f", "-s", "-n":
            parser.add_argument(option, type=int, required=True)
        parser.add_argument("file")
        asked = parser.parse_args(words)
        samples = support.noisy(0.3 * chirphop.encode("Hello", asked.s), pad=50_000)
        (127.5 + 127 * samples.view(np.float32)).astype(np.uint8).tofile(self.folder / asked.file)

    def run_gateway(self, words, air):
        """Runs it until a frame has been heard and forwarded, and then presses Ctrl-C."""
        self.assertFalse([word for word in words if word.startswith("--") and "=" in word],
                         "write --option VALUE, so that the value can be replaced")
        server = live_support.Server(self) if "--server" in words else None
        stand_ins = {"--device": lambda name: f"{MOCK_RADIOS[name]},{air},loop=1,log=radio.log",
                     "--server": lambda _: server.address,
                     "--web": lambda _: live_support.free_port(),
                     "--meshtastic": lambda _: 0}
        words = [stand_ins[option](word) if option in stand_ins else word
                 for option, word in zip(["", *words], words)]
        gateway = live_support.Gateway(self, *words)
        gateway.wait_for(lambda: "listening" in gateway.log())
        # Under a sanitizer it may never keep up with the radio.
        if not support.IS_SANITIZED:
            gateway.wait_for(lambda: gateway.frames() and (not server or server.uplinks))
        gateway.stop(signal.SIGINT)


class Comparison(unittest.TestCase):
    ROW = '0.2000  SF9  -13.3  -7902  ok  21  3133  "13 dB"\ndecoded in 0.09 s\n'

    def test_rounding_and_the_time_taken_may_differ(self):
        for old, new in ("-13.3", "-13.2"), ("-7902", " -7900"), ("0.09", "12.50"):
            self.assertTrue(pages.says_the_same(self.ROW, self.ROW.replace(old, new)), new)

    def test_nothing_else_may(self):
        for old, new in (("-13.3", "-12.3"), ("-7902", "+7902"), ("SF9", "SF8"), (" 21", " 22"),
                         ("3133", "3134"), ("ok", "bad"), ("-13.3", ""), (self.ROW, self.ROW * 2)):
            self.assertFalse(pages.says_the_same(self.ROW, self.ROW.replace(old, new)), new)


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiles every example with Companion's compiler, and runs those that need no radio."""

import os
import shutil
import socket
import subprocess
import sys

import yaml
from gnuradio import chirphop

import live_support
import support
from support import ROOT

EXAMPLES = ROOT / "examples"
# What each loopback prints.
LOOPBACKS = {"lora_loopback": "Hello, LoRa", "lora_stages": "Stage by stage",
             "lora_two_antennas": "Under the jammer",
             "lr_fhss_loopback": "Hello, LR-FHSS", "lr_fhss_stages": "Hop by hop",
             "sfusion_loopback": "Far away", "sfusion_two_sites": "Heard twice",
             "spc_stages": "With a parity block", "fsk_loopback": "Hello, FSK"}


class Examples(live_support.TestCase):
    def compile(self, *names):
        environment = dict(os.environ, GRC_BLOCKS_PATH=str(ROOT / "grc"), HOME=str(self.folder))
        result = subprocess.run(
            [sys.executable, shutil.which("grcc"), "-o", self.folder,
             *(EXAMPLES / f"{name}.grc" for name in names)],
            env=environment, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def script(self, *words):
        return self.start(sys.executable, *words, text=True, stdout=subprocess.PIPE,
                          env=dict(os.environ, QT_QPA_PLATFORM="offscreen", HOME=str(self.folder)))

    def test_flowgraphs(self):
        names = [path.stem for path in EXAMPLES.glob("*.grc")]
        self.compile(*names)
        for name in names:
            compile((self.folder / f"{name}.py").read_text(), name, "exec")

        for name, text in LOOPBACKS.items():
            with self.subTest(name):
                process = self.script(f"{name}.py")
                # GNU Radio may log a line of its own first.
                self.assertTrue(any("SNR dB" in process.stdout.readline() for _ in range(5)))
                # The payload stands under the frame's row, as hex and then as text.
                self.assertIn(text, "".join(process.stdout.readline() for _ in range(3)))
                process.kill()

        self.command("demo", "demo.cf32")
        self.assertEqual(self.script("lora_replay.py").stdout.read().count(" ok "), 8)
        self.check_with_the_mock_radio()

    def check_with_the_mock_radio(self):
        device = self.device(live_support.beacons(1)).removeprefix("uhd:")
        process = self.script("usrp_receiver.py", "--device", device)
        self.assertTrue(any('"0.' in line for line in process.stdout))
        process.kill()

        port = live_support.free_port()
        self.script("usrp_transmitter.py", "--device", device, "--port", port)

        def send():
            with socket.socket() as sender:
                if sender.connect_ex(("127.0.0.1", port)) == 0:
                    return sender.send(bytes(300))
        support.wait_until(send)
        support.wait_until(lambda: len(self.events("burst")) == 2)
        self.assertEqual([len(self.heard_in(each).payload) for each in self.events("burst")],
                         [255, 45])

    def test_the_chats(self):
        self.compile("chat", "usrp_chat")
        start = ("import time; from PyQt5 import Qt; from gnuradio import blocks; import {0}\n"
                 "app = Qt.QApplication([]); top = {0}.{0}({1}); sink = blocks.message_debug()\n")
        chat = self.script("-c", start.format("chat", "") + (
            "top.msg_connect(top.west, 'frames', sink, 'store'); top.start()\n"
            "top.east.send(b'hello')\n"
            "while not sink.num_messages(): time.sleep(0.01)\n"
            "print(sink.get_message(0), flush=True)"))
        self.assertTrue(any("#[104 101 108 108 111]" in line for line in chat.stdout))
        device = self.device(hold_s=0.2).removeprefix("uhd:")
        self.script("-c", start.format("usrp_chat", repr(device))
                    + "top.station.send(b'hello'); top.run()")
        support.wait_until(lambda: self.events("burst"))
        heard = self.heard_in(self.events("burst")[0], freq_hz=250e3, sf=8)
        self.assertEqual(heard.payload, b"hello")

    def test_scripts(self):
        self.command("demo", "demo.cf32")
        expected = {"round_trip": ("b'Hello'", 3), "flowgraph": ("SF8 says b'Hello'", 1),
                    "read_in_pieces": ("SF", 2)}
        self.assertCountEqual(expected, [path.stem for path in EXAMPLES.glob("*.py")])
        for name, (text, count) in expected.items():
            printed = self.script(EXAMPLES / f"{name}.py", "demo.cf32", 1e6).stdout.read()
            self.assertEqual(printed.count(text), count, name)

    def test_every_block_has_a_definition(self):
        definitions = [yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.yml")]
        blocks = [name for name in chirphop.__all__ if hasattr(getattr(chirphop, name), "alias")]
        self.assertCountEqual([each["id"] for each in definitions],
                              [f"chirphop_{name}" for name in [*blocks, "frame_table"]])


if __name__ == "__main__":
    support.main()

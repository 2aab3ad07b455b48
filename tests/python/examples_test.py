"""Compiles every example with Companion's compiler, and runs those that need no radio."""

import os
import shutil
import subprocess
import sys

import yaml
from gnuradio import chirphop

import support
from support import ROOT

EXAMPLES = ROOT / "examples"
# What each loopback prints.
LOOPBACKS = {"lora_loopback": "Hello, LoRa", "lora_stages": "Stage by stage",
             "lr_fhss_loopback": "Hello, LR-FHSS", "lr_fhss_stages": "Hop by hop",
             "sfusion_loopback": "Far away", "sfusion_two_sites": "Heard twice",
             "spc_stages": "With a parity block"}


class Examples(support.TestCase):
    def compile(self, *names):
        environment = dict(os.environ, GRC_BLOCKS_PATH=str(ROOT / "grc"), HOME=str(self.folder))
        result = subprocess.run(
            [sys.executable, shutil.which("grcc"), "-o", self.folder,
             *(EXAMPLES / f"{name}.grc" for name in names)],
            env=environment, capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def start(self, script, *words):
        process = subprocess.Popen([sys.executable, script, *words], cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def test_flowgraphs(self):
        names = [path.stem for path in EXAMPLES.glob("*.grc")]
        self.compile(*names)
        for name in names:
            compile((self.folder / f"{name}.py").read_text(), name, "exec")

        for name, text in LOOPBACKS.items():
            with self.subTest(name):
                process = self.start(f"{name}.py")
                self.assertIn("SNR dB", process.stdout.readline())
                self.assertIn(text, process.stdout.readline())
                process.kill()

        self.command("demo", "demo.cf32")
        self.assertEqual(self.start("lora_replay.py").stdout.read().count(" ok "), 8)

    def test_every_block_has_a_definition_with_help(self):
        definitions = [yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.yml")]
        blocks = [name for name in chirphop.__all__ if hasattr(getattr(chirphop, name), "alias")]
        self.assertCountEqual([each["id"] for each in definitions],
                              [f"chirphop_{name}" for name in blocks])
        self.assertTrue(all(len(each["documentation"]) > 50 for each in definitions))


if __name__ == "__main__":
    support.main()

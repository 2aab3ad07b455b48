# SPDX-License-Identifier: GPL-3.0-or-later
"""What the Python tests share."""

import json
import os
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr, gr_unittest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
BUILD = Path(os.environ.get("CHIRPHOP_BUILD", ROOT / "build"))
COMMAND = BUILD / "apps" / "chirphop"
IS_SANITIZED = "san.so" in os.environ.get("LD_PRELOAD", "")
# Only a test that has already failed waits this long.
TIMEOUT_S = 120


def main(needs_shared=False):
    """Runs a file's tests; CTest shows status 77 as skipped."""
    if needs_shared and not SHARED.is_dir():
        print(f"skipped: the recordings and vectors in {SHARED} are not there")
        sys.exit(77)
    unittest.main(verbosity=2)


def noisy(samples, noise_power=0.01, pad=3000, seed=1):
    padded = np.pad(samples, pad)
    noise = np.random.default_rng(seed).normal(0, (noise_power / 2) ** 0.5, (len(padded), 2))
    return (padded + noise @ [1, 1j]).astype(np.complex64)


def faded_copies(payload, modem="lora", rate=250e3, gaps=((0.45, 0.6), (0.65, 0.8)), **settings):
    """A frame in noise for each gap, which is the part of it that is missing."""
    samples = chirphop.encode(payload, rate, modem, **settings)
    place = np.arange(len(samples)) / len(samples)
    return [noisy(samples * ((place < start) | (place > end)), 4, pad=40000, seed=seed)
            for seed, (start, end) in enumerate(gaps)]


def pdu(vector, **metadata):
    if isinstance(vector, bytes):
        vector = np.frombuffer(vector, np.uint8)
    return pmt.cons(pmt.to_pmt(metadata), pmt.to_pmt(vector))


def finish(block):
    """Tells a block that no more messages will come, as its sender would."""
    block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))


def run_chain(source, *chain):
    """Runs samples, or a list of messages, through blocks, and returns the last one's output.

    Between the blocks stand the names of their message outputs; None is a stream.
    """
    top = gr.top_block()
    ends_in_samples = chain[-1] is None
    sink = blocks.vector_sink_c() if ends_in_samples else blocks.message_debug()
    if not isinstance(source, list):
        top.connect(blocks.vector_source_c(source), chain[0])
    for block, port, following in zip(chain[::2], chain[1::2], [*chain[2::2], sink]):
        if port is None:
            top.connect(block, following)
        else:
            top.msg_connect(block, port, following, "store" if following is sink else "in")
    top.start()
    if isinstance(source, list):
        for message in source:
            chain[0]._post(pmt.intern("in"), message)
        finish(chain[0])
    top.wait()
    return sink if ends_in_samples else [sink.get_message(n) for n in range(sink.num_messages())]


def frames_in(pdus):
    return [chirphop.Frame.from_pdu(each) for each in pdus]


def wait_until(condition, timeout_s=TIMEOUT_S):
    deadline = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline:
            raise AssertionError("timed out")
        time.sleep(0.01)


class TestCase(gr_unittest.TestCase):
    """Has a scratch folder, and runs the command in it."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def command(self, *words, status=0, stdin=b""):
        result = subprocess.run(
            [COMMAND, *map(str, words)], input=stdin, capture_output=True, cwd=self.folder,
            timeout=200)
        result.stderr = result.stderr.decode(errors="replace")
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def decode(self, *words, **keywords):
        lines = self.command("decode", *words, "--json", **keywords).stdout.splitlines()
        return [json.loads(line) for line in lines]

    def payloads(self, *words, **keywords):
        return [bytes.fromhex(frame["payload"]) for frame in self.decode(*words, **keywords)]

    def assert_refused(self, fix, *words):
        result = self.command(*words, status=2)
        self.assertIn(fix, result.stderr)
        self.assertEqual(result.stdout, b"")


class ProtocolTestCase(TestCase):
    protocol = "auto"

    def reader(self, *keys):
        """A function from a payload to its content, under these lines of a keys file."""
        (self.folder / "keys").write_text("\n".join(keys))
        return chirphop.PayloadReader(self.protocol, self.folder / "keys").read

    def assert_says(self, content, **expected):
        self.assertEqual({key: content.get(key) for key in expected}, expected)

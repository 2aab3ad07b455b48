# SPDX-License-Identifier: GPL-3.0-or-later
"""The papers' receivers on real recordings, and by every route."""

import json

import numpy as np
from gnuradio import chirphop

import support
from support import SHARED, frames_in, noisy, run_chain

RECORDINGS = SHARED / "recordings"


def recorded(name):
    manifest = json.loads((RECORDINGS / "manifest.json").read_text())
    entries = manifest["recordings"] if isinstance(manifest, dict) else manifest
    return next(each for each in entries if each["file"] == name)


class RealRecordings(support.TestCase):
    def check(self, name, receiver, *more):
        entry = recorded(name)
        center = ["--center", entry["center"]] if entry["center"] else []
        frames = self.decode(RECORDINGS / name, "--rate", entry["rate"], *center, *entry["flags"],
                             "--receiver", receiver, *more)
        self.assertEqual([frame["payload"] for frame in frames], entry["payloads"], name)

    def test_xu_and_ameloot_read_real_lora(self):
        for receiver in "xu", "ameloot":
            with self.subTest(receiver):
                for name in "lorawan-sf7-a.cf32", "lorawan-sf7-b.cf32":
                    self.check(name, receiver)
                self.check("meter-sf11.cs8", receiver, "--ldro", "off", "--sf", 11)

    def test_bukhari_reads_real_lr_fhss(self):
        for rate in 8, 9:
            for length in 8, 12, 16:
                self.check(f"sx1261-dr{rate}-{length}-bytes.cs16", "bukhari")

    def test_a_real_collision_tells_them_from_ours(self):
        entry = recorded("collision-1.cs8")
        words = [RECORDINGS / entry["file"], "--rate", entry["rate"], "--center", entry["center"],
                 *entry["flags"]]
        self.assertEqual(len(self.decode(*words)), 2)
        for receiver in "xu", "ameloot":
            self.assertLess(len(self.decode(*words, "--receiver", receiver)), 2)

    def test_python_and_the_blocks_take_each_receiver(self):
        cases = [("xu", "lora", {}), ("ameloot", "lora", {}),
                 ("elshabrawy", "lora", {"spc": "sum"}), ("chen", "sfusion", {}),
                 ("bukhari", "lr-fhss", {})]
        for receiver, modem, more in cases:
            with self.subTest(receiver):
                sf = {} if modem == "lr-fhss" else {"sf": 8}
                samples = noisy(chirphop.encode(b"cited", 250e3, modem, **sf, **more))
                (frame,) = chirphop.decode(samples, 250e3, receiver=receiver, **sf)
                self.assertEqual((frame.payload, frame.modem), (b"cited", modem))
                block = getattr(chirphop, modem.replace("-", "_") + "_receiver")(
                    rate_hz=250e3, receiver=receiver, **sf)
                (heard,) = frames_in(run_chain(samples, block, "frames"))
                self.assertEqual(heard.payload, b"cited")

    def test_silence_and_nonsense_give_no_frame(self):
        for receiver in "xu", "ameloot", "elshabrawy", "chen", "bukhari":
            for samples in np.zeros(0), np.zeros(100_000), np.full(100_000, np.nan):
                self.assertEqual(
                    chirphop.decode(samples.astype(np.complex64), 250e3, receiver=receiver), [])

    def test_mistakes_name_the_fix(self):
        noisy(np.zeros(1000)).tofile(self.folder / "x.cf32")
        words = ["decode", "x.cf32", "--rate", "250k", "--receiver"]
        self.assert_refused("bukhari", *words, "bukari")
        self.assert_refused("own, chen", *words, "xu", "--modem", "sfusion")
        self.assert_refused("name the channels", *words, "xu", "--plan", "auto")
        self.assertIn("--decoding has no effect on the receiver xu",
                      self.command(*words, "xu", "--decoding", "hard").stderr)


if __name__ == "__main__":
    support.main(needs_shared=True)

# SPDX-License-Identifier: GPL-3.0-or-later
"""A strong frame that is alone on the air arrives once, whatever is drawn for it.

These are short runs of benchmarks/clean_frames.py.
"""

import sys
from argparse import Namespace

import support

sys.path.insert(0, str(support.ROOT / "benchmarks"))

import clean_frames  # noqa: E402

SEED = 1000


class CleanFrames(support.TestCase):
    def check(self, modem, batches, search=False, interference_removal=True):
        options = Namespace(modem=modem, frames=batches * clean_frames.BATCH_FRAMES, seed=SEED,
                            search=search, interference_removal=interference_removal)
        tally = clean_frames.Tally()
        for batch in range(batches):
            tally.add(clean_frames.run_batch(options, batch))
        self.assertEqual((tally.frames, tally.reports), (options.frames, []))

    def test_every_modem(self):
        batches = {"lora": 30, "spc": 6, "sfusion": 4, "lr-fhss": 3, "fsk": 20}
        for modem in clean_frames.LINKS:
            with self.subTest(modem):
                self.check(modem, batches[modem])

    def test_lora_without_interference_removal(self):
        self.check("lora", 10, interference_removal=False)

    def test_lora_on_an_unknown_channel(self):
        self.check("lora", 4, search=True)


if __name__ == "__main__":
    support.main()

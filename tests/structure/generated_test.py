# SPDX-License-Identifier: GPL-3.0-or-later
"""Companion's files in grc/ are those that the table of settings gives."""

import subprocess
import sys

import support
from support import ROOT

WRITTEN_BY_HAND = {"chirphop_frame_table.block.yml"}  # a Python block, with no row in the table


class Generated(support.TestCase):
    def test_they_are_up_to_date(self):
        subprocess.run([sys.executable, "-B", ROOT / "tools" / "companion_files.py", support.BUILD,
                        self.folder], check=True)
        made = {path.name: path.read_text() for path in self.folder.glob("*.yml")}
        kept = {path.name: path.read_text() for path in (ROOT / "grc").glob("*.yml")}
        self.assertEqual(made.keys(), kept.keys() - WRITTEN_BY_HAND)
        stale = [name for name in made if made[name] != kept[name]]
        self.assertEqual(stale, [], "run scripts/generate")


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The node's encoder builds for a Cortex-M0 with nothing else, and fits what the manual says."""

import re
import subprocess

import support
from support import ROOT

COMPILE = ["clang", "--target=thumbv6m-none-eabi", "-mcpu=cortex-m0", "-std=c99", "-Os",
           "-ffreestanding", "-fstack-usage", "-pedantic", "-Wall", "-Wextra", "-Wconversion",
           "-Werror", "-c", ROOT / "node" / "chirphop_node.c"]


class CortexM0(support.TestCase):
    def output_of(self, *words):
        return subprocess.run(words, cwd=self.folder, check=True, text=True,
                              stdout=subprocess.PIPE).stdout

    def test_it_needs_no_library_and_fits_the_stated_flash_and_ram(self):
        self.output_of(*COMPILE)
        self.assertEqual(self.output_of("nm", "--undefined-only", "chirphop_node.o"), "")
        flash, data, zeroed = map(int, self.output_of("size", "chirphop_node.o").split()[6:9])
        # No function calls itself, so all of them together bound the deepest chain of calls.
        stack = sum(int(line.split()[-2])
                    for line in (self.folder / "chirphop_node.su").read_text().splitlines())
        print(f"flash {flash}, stack {stack}")
        page = " ".join((ROOT / "docs" / "walkthroughs" / "sfusion-link.md").read_text().split())
        stated = re.search(r"under (\d+) bytes of flash, and under (\d+) bytes of stack", page)
        self.assertEqual(data + zeroed, 0)
        self.assertLess(flash, int(stated[1]))
        self.assertLess(stack, int(stated[2]))


if __name__ == "__main__":
    support.main()

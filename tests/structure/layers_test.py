# SPDX-License-Identifier: GPL-3.0-or-later
"""Each folder of lib uses only those before it, in the order that docs/architecture.md gives."""

import re

import support
from support import ROOT

LIB = ROOT / "lib"
INCLUDE = re.compile(r'^#include (?:"(\w+)/.*"|<gnuradio/chirphop/(.*)>)', re.MULTILINE)
SOURCES = {path.relative_to(LIB): INCLUDE.findall(path.read_text())
           for path in LIB.rglob("*") if path.suffix in (".cc", ".h")}


def layers():
    page = (ROOT / "docs" / "architecture.md").read_text()
    cells = re.findall(r"^\| (`lib/.*?) \|", page, re.MULTILINE)
    return re.findall(r"`lib/(\w+)`", " ".join(cells))


def violations(sources, order):
    """A public header belongs to the lowest folder with a source that includes it first."""
    owners = {}
    for path, includes in sorted(sources.items(), key=lambda each: order.index(each[0].parts[0])):
        if path.suffix == ".cc" and includes and includes[0][1]:
            owners.setdefault(includes[0][1], path.parts[0])
    found = []
    for path, includes in sources.items():
        for folder, public in includes:
            # The table's rows take types and defaults from the public structs of all layers.
            is_struct_of_a_row = public and path.parts[:2] == ("settings", "rows")
            used = folder or owners.get(public)
            if used and not is_struct_of_a_row and order.index(used) > order.index(path.parts[0]):
                found.append(f"{path} includes {public or folder}, of the later layer {used}")
    return found


class Layers(support.TestCase):
    def test_the_page_lists_every_folder_once(self):
        self.assertCountEqual(layers(), {path.parts[0] for path in SOURCES})

    def test_no_folder_uses_a_later_one(self):
        self.assertEqual(violations(SOURCES, layers()), [])

    def test_a_wrong_order_is_found(self):
        order = [each for each in layers() if each != "front_end"] + ["front_end"]
        self.assertIn("of the later layer front_end", " ".join(violations(SOURCES, order)))

    def test_only_the_blocks_use_gnu_radio(self):
        for path in SOURCES:
            if path.parts[0] != "blocks":
                self.assertNotRegex((LIB / path).read_text(),
                                    r"#include <(pmt/|gnuradio/(?!chirphop/))", str(path))


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Each folder of lib uses only those before it, in the order that docs/architecture.md gives."""

import re

import support
from support import ROOT

LIB = ROOT / "lib"
INCLUDE = re.compile(r'^#include (?:"(\w+)/.*"|<gnuradio/chirphop/(.*)>)', re.MULTILINE)
OWN_HEADER = re.compile(r"[^#]*#include <gnuradio/chirphop/(.*)>\n\n")
SOURCES = {path.relative_to(LIB): INCLUDE.findall(path.read_text())
           for path in LIB.rglob("*") if path.suffix in (".cc", ".h")}


def layers():
    page = (ROOT / "docs" / "architecture.md").read_text()
    cells = re.findall(r"^\| (`lib/.*?) \|", page, re.MULTILINE)
    return re.findall(r"`lib/(\w+)`", " ".join(cells))


def owners_in(order):
    """A public header belongs to the first folder with a source that starts with it, set apart.
    Without one, its functions belong to the folder of its own folder's name."""
    public = ROOT / "include" / "gnuradio" / "chirphop"
    owners = {str(path.relative_to(public)): path.parent.name for path in public.glob("*/*.h")
              if "\nCHIRPHOP_API " in path.read_text()}
    for path in sorted(SOURCES, key=lambda each: order.index(each.parts[0]), reverse=True):
        own = OWN_HEADER.match((LIB / path).read_text())
        if own and path.suffix == ".cc":
            owners[own[1]] = path.parts[0]
    return owners


def violations(order):
    owners = owners_in(order)
    found = []
    for path, includes in SOURCES.items():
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
        self.assertEqual(violations(layers()), [])

    def test_a_wrong_order_is_found(self):
        order = [each for each in layers() if each != "front_end"] + ["front_end"]
        self.assertIn("of the later layer front_end", " ".join(violations(order)))

    def test_only_the_blocks_use_gnu_radio(self):
        for path in SOURCES:
            if path.parts[0] != "blocks":
                self.assertNotRegex((LIB / path).read_text(),
                                    r"#include <(pmt/|gnuradio/(?!chirphop/))", str(path))


if __name__ == "__main__":
    support.main()

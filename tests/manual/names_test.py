# SPDX-License-Identifier: GPL-3.0-or-later
"""The classes, functions and constants that the pages on the code name are in the sources."""

import re
import unittest

import pages
import support
from support import ROOT

DOCS = ROOT / "docs"
PAGES = [*(DOCS / "algorithms").glob("*.md"), DOCS / "architecture.md", DOCS / "papers.md"]
SOURCES = [path for folder in ("lib", "include", "apps", "python")
           for path in (ROOT / folder).rglob("*") if path.suffix in (".h", ".cc", ".py")]

NAME = re.compile(r"[A-Za-z_]\w*(?:::\w+)*")
# Among the words of a formula, only these can be told from English.
COMPOUND = re.compile(r".+(_|::).+|[A-Z][a-z]+[A-Z][a-z]\w*")
# The formulas' own symbols, such as s2 and y_k.
SYMBOL = re.compile(r"\w\w?|[A-Za-z]_\w+")


def names_in(page):
    """Each name that stands alone in backticks, and each compound one in a formula."""
    spans = re.findall(r"`([^`]+)`", pages.FENCED.sub("", page))
    names = {span.removesuffix("()") for span in spans if NAME.fullmatch(span.removesuffix("()"))}
    formulas = [span for span in spans if " " in span]
    formulas += [text for _, text in pages.FENCED.findall(page)]
    names.update(filter(COMPOUND.fullmatch, NAME.findall("\n".join(formulas))))
    return {name for name in names if not SYMBOL.fullmatch(name)}


def words_of(source):
    """Those of its code and its path. A name that is left only in a C++ comment is gone."""
    code = re.sub(r"(?<!\S)//.*", "", source.read_text())
    return set(re.findall(r"\w+", f"{source.relative_to(ROOT)} {code}"))


class Names(unittest.TestCase):
    def test_each_is_in_the_sources(self):
        known = [*map(words_of, SOURCES), {path.name for path in ROOT.iterdir()}]
        # A class and its member must share a file.
        missing = [f"{page.relative_to(ROOT)}: {name}"
                   for page in PAGES for name in sorted(names_in(page.read_text()))
                   if not any(words.issuperset(name.split("::")) for words in known)]
        self.assertFalse(missing, "\n".join(["", *missing]))

    def test_names_are_told_from_symbols_options_and_paths(self):
        page = ("`Rake`, `set()`, `1 / max_snr`, `s2`, `y_k`, `--sf 7` and `lib/front_end`\n"
                "```\nP = sum(min(z_w, ceiling_db)) over the bins    Detector::push\n```\n")
        self.assertEqual(names_in(page), {"Rake", "set", "max_snr", "ceiling_db", "Detector::push"})


if __name__ == "__main__":
    support.main()

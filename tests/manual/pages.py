# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads the examples in a page of the manual.

    ```console   `$ COMMAND` lines, each followed by its standard output. If that shows a note
                 (`chirphop: ...`), it has standard error too.
    ```sh        Commands whose output is not shown.
    ```text      Not an example.
    any other    A file for later commands, named by its first line: `# NAME` or `// NAME`.
"""

import re
from dataclasses import dataclass

FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A backslash continues a command on the next line.
COMMAND_LINE = r"((?:.*\\\n)*.+)\n"
COMMAND_AND_OUTPUT = re.compile(r"^\$ " + COMMAND_LINE + r"((?:(?!\$ ).*\n)*)", re.MULTILINE)

# Measured values have a sign or a decimal point. Counts, names and payloads have neither.
MEASURED = re.compile(r"(?<!\S)([-+]?\d+\.\d+|[-+]\d+)(?!\S)")
# Processors with other vector units round differently.
TOLERANCE_IN_LAST_DIGIT = 3
TIME_TAKEN = re.compile(r"decoded\s+in\s+[\d.]+\s+s")


@dataclass
class File:
    name: str
    text: str


@dataclass
class Command:
    line: str
    output: str | None = None
    place: slice | None = None  # of the output in the page


def examples_in(page):
    for block in FENCED.finditer(page):
        language, text = block.groups()
        if language == "console":
            if not text.startswith("$ "):
                raise ValueError(f"this does not start with a command:\n{text}")
            for found in COMMAND_AND_OUTPUT.finditer(page, *block.span(2)):
                yield Command(found[1], found[2], slice(*found.span(2)))
        elif language == "sh":
            yield from map(Command, re.findall(COMMAND_LINE, text))
        elif name := re.match(r"(?:#|//) (\w+\.\w+)\n", text):
            yield File(name[1], text)
        elif language not in ("text", "c"):
            raise ValueError(f"this is not marked as console, sh, c or text, nor named:\n{text}")


def says_the_same(shown, printed):
    """Whether two outputs differ only in their spacing, their rounding and the time taken."""
    first, second = (MEASURED.split(TIME_TAKEN.sub("", text)) for text in (shown, printed))
    words = [[part.split() for part in parts[::2]] for parts in (first, second)]
    return words[0] == words[1] and all(
        abs(int(a.replace(".", "")) - int(b.replace(".", ""))) <= TOLERANCE_IN_LAST_DIGIT
        for a, b in zip(first[1::2], second[1::2]))

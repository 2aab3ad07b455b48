# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs clang-tidy on all the C++ that a build compiles: tidy.py BUILD_FOLDER

Nearly all of clang-tidy's time goes to the system's headers, so sources that share a translation
unit share that cost. The build makes such units of the product's sources, and the others are put
into batches here. A batch with any finding is checked again one source at a time.
"""

import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

MAX_BATCH = 12
# What clang does not know, or a check does not need.
LEFT_OUT = re.compile(r"-fcx-limited-range|-Wno-(maybe-uninitialized|subobject-linkage)|-O\d")
# The name that a line declares outside any class or function. Only such lines are not indented.
DECLARED = re.compile(r"^(?!namespace|using namespace|TEST|template)[\w\[][^\n(={;]*?"
                      r"(?<![:\w])(\w+) *(?:[(={;]|: |$)", re.MULTILINE)


@dataclass
class Batch:
    flags: list[str]
    sources: list[Path] = field(default_factory=list)
    names: set[str] = field(default_factory=set)
    is_closed: bool = False


def flags_by_source(build: Path) -> dict[Path, list[str]]:
    flags = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        words = [word for word in shlex.split(entry["command"]) if not LEFT_OUT.fullmatch(word)]
        if entry["file"].endswith(".cc"):
            flags[Path(entry["file"]).resolve()] = words[1:words.index("-o")]
    return flags


def batches_of(flags: dict[Path, list[str]]) -> list[Batch]:
    """Sources go together if they have the same flags, and declare no name twice."""
    batches: list[Batch] = []
    for source in sorted(flags):
        if source.parent.name == "units":
            batches.insert(0, Batch(flags[source], [source], is_closed=True))
            continue
        text = source.read_text()
        names = set(DECLARED.findall(text))
        names |= {"a build of the kernels"} if "simd/table.h" in text else set()
        fitting = (each for each in batches if each.flags == flags[source] and not each.is_closed
                   and len(each.sources) < MAX_BATCH and not each.names & names)
        if not (batch := next(fitting, None)):
            batches.append(batch := Batch(flags[source]))
        batch.sources.append(source)
        batch.names |= names
    return batches


def findings_in(sources: list[Path], flags: list[str]) -> str:
    """Empty if they are clean."""
    *others, last = sources
    result = subprocess.run(
        ["clang-tidy", "--quiet", last, "--checks=-bugprone-suspicious-include",
         "--", *flags, *(f"-include{source}" for source in others)],
        stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if result.returncode == 0:
        return ""
    if not others:
        return result.stdout or f"{last}: clang-tidy has failed\n"
    return "".join(findings_in([source], flags) for source in sources)


def main() -> None:
    batches = batches_of(flags_by_source(Path(sys.argv[1])))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        findings = "".join(pool.map(lambda batch: findings_in(batch.sources, batch.flags), batches))
    sys.exit(findings or 0)


if __name__ == "__main__":
    main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes Companion's block files: companion_files.py BUILD_FOLDER OUTPUT_FOLDER

They follow from the table of settings, from each block's keywords, and from companion_blocks.yml.
"""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import yaml

from companion_parameters import TABS, Parameter, Row, parameters_of

SOURCE = yaml.safe_load(Path(__file__).with_name("companion_blocks.yml").read_text())
HEADER = """\
# SPDX-License-Identifier: GPL-3.0-or-later
# Made by scripts/generate from the table of settings and tools/companion_blocks.yml. Do not edit.
"""
BURST_TAGS = ("Each burst is tagged tx_sob, tx_eob and packet_len, and tx_time if the PDU has that "
              "key, as a USRP Sink needs.")
COMMAND_HELP = ("Optional. It changes settings while the flowgraph runs. Send a pair of a Python "
                "keyword and its value, such as {}, or a dictionary of them. A bad command is "
                "logged and ignored. A parameter that holds a variable, such as a slider's, "
                "follows it without this port.")


class Dumper(yaml.SafeDumper):
    """Writes code and texts of several lines as they read, and a list of words on one line."""


Dumper.add_representer(str, lambda dumper, text: dumper.represent_scalar(
    "tag:yaml.org,2002:str", text, style="|" if "\n" in text or "self." in text else None))
Dumper.add_representer(tuple, lambda dumper, items: dumper.represent_sequence(
    "tag:yaml.org,2002:seq", items, flow_style=True))


class Block:
    def __init__(self, name: str, kw: SimpleNamespace) -> None:
        def row_in(group: str, keyword: str) -> Row:
            row: Row = kw.only(kw.group(group), keyword)[0].row
            return row

        self.name = name
        self.source = source = SOURCE["blocks"][name]
        rows = [each.row for each in kw.merged(kw.BLOCKS[name])
                if each.name in source.get("only", [each.name])
                and each.name not in source.get("without", [])]
        forms = [SOURCE["forms"][each] for each in ["usual", *source.get("forms", [])]]
        self.parameters = parameters_of(rows, forms, row_in)
        self.keywords = [each for each in self.parameters if each.value]
        self.port_count = next((each for each in self.keywords if each.id in kw.FIXED), None)

    def format_parameter(self) -> list[dict[str, Any]]:
        """One dictionary stands for the keywords of whichever modem is chosen."""
        parameter = {"id": "format", "label": "Format", "dtype": "raw", "default": "dict(sf=7)"}
        return [parameter] if "format" in self.source else []

    def ports(self, side: str) -> list[dict[str, Any]]:
        ports: list[dict[str, Any]] = []
        for name in self.source.get(side, {}):
            port: dict[str, Any] = {"domain": "message", "id": name}
            if name == "samples":
                port = {"domain": "stream", "dtype": "complex"}
                if self.port_count:
                    port["multiplicity"] = f"${{ {self.port_count.id} }}"
            elif name in ("frames", "soft", *self.source.get("optional", [])):
                port["optional"] = True
            ports.append(port)
        if side == "inputs" and "command" in self.source:
            ports.append({"domain": "message", "id": "command", "optional": True})
        return ports

    def asserts(self) -> list[str]:
        rules = [rule for each in self.parameters if (rule := each.rule())]
        rules += [SOURCE["rules"][name] for name in self.source.get("rules", [])]
        lines = "".join(f'    "{sentence}":\n        lambda: {test},\n' for sentence, test in rules)
        check = f"${{ 'chirphop' not in globals() or chirphop.companion.check({{\n{lines}}}) }}"
        return [check] if rules else []

    def make(self) -> str:
        lines = "".join(f"    {each.id}={each.value},\n" for each in self.keywords)
        lines += "    **${format},\n" if "format" in self.source else ""
        return f"chirphop.{self.name}(\n{lines})"

    def callbacks(self) -> list[str]:
        """A menu cannot hold a variable, and the number of ports is fixed."""
        variable = {each.id for each in self.parameters
                    if each.dtype != "enum" and each is not self.port_count}
        calls: dict[str, list[Parameter]] = {}
        for each in self.keywords:
            if "command" in self.source and each.mentioned_ids() & variable:
                first = next((ids[0] for ids in SOURCE["changed_together"] if each.id in ids),
                             each.id)
                calls.setdefault(first, []).append(each)
        return ["chirphop.companion.change(self.${id}, {%s})"
                % ", ".join(f"'{each.id}': {each.value}" for each in together)
                for together in calls.values()]

    def documentation(self) -> str:
        source = self.source
        outputs = source.get("outputs", {})
        ports = {name: text for name, text in {**source["inputs"], **outputs}.items() if text}
        if "command" in source:
            fixed = self.port_count and f" The number of {self.port_count.label.lower()} is fixed."
            ports["command"] = COMMAND_HELP.format(source["command"]) + (fixed or "")
        sections = {"PORTS": ports}
        for tab in TABS:
            sections[tab.upper() or "GENERAL"] = {
                each.label: each.explanation() for each in self.parameters if each.category == tab}
        if "format" in source:
            sections["GENERAL"]["Format"] = source["format"]
        text = source["about"] + (f" {BURST_TAGS}" if "samples" in outputs else "") + "\n"
        for title, entries in sections.items():
            if entries:
                text += f"\n{title}\n"
                text += "".join(f"{key}: {line}\n" for key, line in entries.items())
        return str(text)

    def text(self) -> str:
        templates = {"imports": "import gnuradio.chirphop.companion\nfrom gnuradio import chirphop",
                     "make": self.make(), "callbacks": self.callbacks()}
        parts: list[dict[str, Any]] = [
            {"id": f"chirphop_{self.name}", "label": self.source["label"],
             "category": "/".join(filter(None, ["[Chirphop]", self.source.get("category")])),
             "flags": ("python",)},
            {"parameters": [{key: tuple(value) if isinstance(value, list) else value
                             for key, value in each.definition().items()}
                            for each in self.parameters] + self.format_parameter()},
            {"inputs": self.ports("inputs")}, {"outputs": self.ports("outputs")},
            {"asserts": self.asserts()},
            {"templates": {key: value for key, value in templates.items() if value}},
            {"documentation": self.documentation()}, {"file_format": 1}]
        return HEADER + "\n".join(yaml.dump(part, Dumper=Dumper, sort_keys=False, width=1000)
                                  for part in parts if any(part.values()))


def main() -> None:
    build, output = map(Path, sys.argv[1:])
    kw = SimpleNamespace(**runpy.run_path(str(build / "python/gnuradio/chirphop/_keywords.py")))
    for name in kw.BLOCKS:
        (output / f"chirphop_{name}.block.yml").write_text(Block(name, kw).text())


if __name__ == "__main__":
    main()

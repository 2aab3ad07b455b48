# SPDX-License-Identifier: GPL-3.0-or-later
"""A block's parameters in Companion, from the rows of the table of settings."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from typing import Any, Optional

Row = dict[str, Any]
Form = dict[str, Any]

TABS = ("", "Framing", "Strategy", "Air", "Doppler")
TEXT_TYPES = ("string", "file_open", "file_save")


@dataclass
class Parameter:
    id: str
    label: str
    dtype: str
    default: str
    help: str
    category: str = ""
    hide: str = ""
    options: list[str] = field(default_factory=list)
    option_labels: list[str] = field(default_factory=list)
    value: str = ""  # the keyword's expression; empty for a parameter that is no keyword
    note: str = ""
    unless: str = ""  # its range does not count while this holds
    row: Row = field(default_factory=dict)

    def definition(self) -> dict[str, Any]:
        options, labels = self.options, self.option_labels or self.options
        if self.dtype == "bool":
            options, labels = ["False", "True"], ["No", "Yes"]
        elif self.default == "None" and options and "None" not in options:
            options, labels = ["None", *options], ["None", *labels]
        keys = {"id": self.id, "label": self.label, "category": self.category, "dtype": self.dtype,
                "default": self.default, "options": options, "option_labels": labels,
                "hide": self.hide}
        return {key: value for key, value in keys.items() if value or key == "default"}

    def explanation(self) -> str:
        usual = self.row.get("default_text")
        empty = {"None": "None", "[]": "[]", "": "An empty field"}.get(self.default)
        described = f"{empty} is {usual}." if usual and empty and self.dtype != "enum" else ""
        return " ".join(filter(None, [self.help, described, self.note]))

    def rule(self) -> Optional[tuple[str, str]]:
        """The sentence and the test of its row's range."""
        limits = self.row.get("range")
        if not limits or self.dtype == "enum":
            return None
        name = "each" if self.dtype.endswith("_vector") else self.id
        test = (f"{limits['min']:.12g} {'<' if limits['excludes_min'] else '<='} {name} "
                f"<= {limits['max']:.12g}")
        sentence = limits["rule"][0].upper() + limits["rule"][1:]
        if name == "each":
            test = f"all({test} for each in {self.id})"
            if self.default != "[]":
                test = f"len({self.id}) > 0 and {test}"
                sentence += ", and there must be at least one"
        elif self.dtype == "raw":
            test = f"{self.id} is None or {test}"
            sentence += "; None leaves the default"
        return sentence + ".", f"{self.unless} or {test}" if self.unless else test

    def mentioned_ids(self) -> set[str]:
        return set(re.findall(r"\w+", self.value))


def _dtype(row: Row) -> str:
    if row["type"] in ("flag", "choice", "text"):
        return {"flag": "bool", "choice": "enum", "text": "string"}[row["type"]]
    if row["type"] == "path":
        return "file_save" if row["keyword"] == "path" else "file_open"
    number = "int" if row["type"] in ("integer", "word32") else "real"
    if row["list"]:
        return f"{number}_vector"
    has_number = row["type"] != "ratio" and (row["default"] is not None or row["required"])
    return number if has_number else "raw"


def _default(row: Row, dtype: str) -> str:
    value = row["default"]
    if dtype in TEXT_TYPES:
        return str(value or "")
    if dtype.endswith("_vector"):
        return "[]"
    if row["hex"] and value is not None:
        return f"0x{value:02X}"
    if isinstance(value, float):
        return f"{value / 1e3:g}e3" if row["unit"] == "Hz" and value >= 1e3 else f"{value:g}"
    return repr(value)


def _parameter(row: Row, form: Form) -> Parameter:
    dtype = form.get("dtype", _dtype(row))
    usual = Parameter(
        id=row["keyword"], label=row["label"] + (f" ({row['unit']})" if row["unit"] else ""),
        dtype=dtype, default=_default(row, dtype),
        help=row["help"] if dtype == "enum" else row["full_help"], category=row["tab"],
        hide="" if row["basic"] else "part", options=[repr(each) for each in row["choices"]],
        option_labels=row["choice_labels"] or row["choices"], value=f"${{{row['keyword']}}}",
        row=row)
    return replace(usual, **_own_keys(form))


def _own_keys(form: Form) -> Form:
    return {each.name: form[each.name] for each in fields(Parameter) if each.name in form}


def parameters_of(
    rows: list[Row], forms: list[dict[str, Form]], row_in: Callable[[str, str], Row]
) -> list[Parameter]:
    """Later forms override earlier ones. `row_in` finds a row by its group and its keyword."""
    merged: dict[str, Form] = {}
    for by_id in forms:
        for name, form in by_id.items():
            merged[name] = {**merged.get(name, {}), **form}

    parameters = []
    for row in rows:
        form = merged.get(row["keyword"], {})
        parameters.append(
            _parameter(row_in(form["from"], row["keyword"]) if "from" in form else row, form))
    for name, form in merged.items():
        if "before" in form:
            ids = [each.id for each in parameters]
            place = ids.index(form["before"]) if form["before"] in ids else len(ids)
            parameters.insert(place, Parameter(id=name, **_own_keys(form)))
    # What is shown on the block comes first.
    return sorted(parameters, key=lambda each: (TABS.index(each.category), each.hide != ""))

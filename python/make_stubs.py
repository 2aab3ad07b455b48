# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the package's type stubs: make_stubs.py FOLDER/MODULE.pyi...

A stub is its module's source without the bodies, in which each decorator of _signatures.py is
replaced by what it does. The package is not imported, so the library need not be built or loadable.
"""

import ast
import runpy
import sys
import textwrap
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Optional

SOURCES = Path(__file__).with_name("chirphop")
# The stubs' folder has the built package, with the table of settings.
kw = SimpleNamespace(**runpy.run_path(str(Path(sys.argv[1]).with_name("_keywords.py"))))

HEADER = """# SPDX-License-Identifier: GPL-3.0-or-later
# Made by the build from {module}.py and _keywords.py.
from collections.abc import Callable, Iterable, Iterator
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .bench import Decoder, Demodulator, Detector, Trial
from .frame import Frame, Result
from .plans import Plan
"""


def parameter(keyword: Any, default: Optional[str] = None) -> str:
    if keyword.default is kw.REQUIRED:
        return f"{keyword.name}: {keyword.type}" + (f" = {default}" if default else "")
    return f"{keyword.name}: {keyword.type} | None = {default or repr(keyword.default)}"


def definition(name: str, parameters: list[str], returns: str, doc: Optional[str] = None) -> str:
    listed = "".join(f"    {each},\n" for each in parameters)
    return f"def {name}(\n{listed}) -> {returns}:\n    {repr(doc) if doc else '...'}\n"


def decorator_of(node: Any) -> tuple[str, Any]:
    """The name of a function's or class's decorator, and the keywords that it is given."""
    if not node.decorator_list:
        return "", []
    (call,) = node.decorator_list
    return call.func.id, eval(ast.unparse(call.args[0]), {"kw": kw})


def function_stub(node: ast.FunctionDef) -> str:
    _, keywords = decorator_of(node)
    node.args.kwarg = None
    node.args.defaults = [each if isinstance(each, ast.Constant) else ast.Constant(...)
                          for each in node.args.defaults]
    parameters = [ast.unparse(node.args)]
    if keywords and not node.args.kwonlyargs:
        parameters.append("*")
    parameters += map(parameter, kw.merged(keywords))
    returns = ast.unparse(node.returns) if node.returns else "Any"
    return definition(node.name, parameters, returns, ast.get_docstring(node))


def block_methods(decorator: str, keywords: Any) -> list[str]:
    methods = [definition("__init__", ["self", "*", *map(parameter, kw.merged(keywords))], "None")]
    if decorator == "steerable_block":
        changeable = kw.settable(keywords)
        methods.append(definition(
            "set", ["self", "*", *(parameter(each, "...") for each in changeable)], "None"))
        methods += [definition(f"set_{each.name}", ["self", parameter(each).partition(" = ")[0]],
                               "None", each.help) for each in changeable]
        # Those that follow tags take samples, and count what is in them.
        if kw.only(changeable, "follow_tags"):
            methods.append(definition("counters", ["self"], "_native.Counters"))
    return methods


def class_stub(node: ast.ClassDef) -> str:
    decorator, keywords = decorator_of(node)
    methods = [function_stub(each) for each in node.body if isinstance(each, ast.FunctionDef)]
    if decorator:
        methods += block_methods(decorator, keywords)
    body = textwrap.indent(f"{ast.get_docstring(node)!r}\n" + "".join(methods), "    ")
    return f"class {node.name}({', '.join(map(ast.unparse, node.bases))}):\n{body}"


def module_stub(module: str) -> str:
    parts = [HEADER.format(module=module)]
    for node in ast.parse((SOURCES / f"{module}.py").read_text()).body:
        if isinstance(node, ast.FunctionDef) and not node.name.startswith("_"):
            parts.append(function_stub(node))
        elif isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            parts.append(class_stub(node))
    return "\n".join(parts)


if __name__ == "__main__":
    for stub in map(Path, sys.argv[1:]):
        stub.write_text(module_stub(stub.stem))

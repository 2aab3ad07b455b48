# SPDX-License-Identifier: GPL-3.0-or-later
"""Decorators that turn a list of keywords into a signature, help and setters.

python/make_stubs.py writes the same into the type stubs.
"""

import functools
import inspect
import os
import textwrap
from collections.abc import Callable, Iterable
from datetime import datetime
from inspect import Parameter
from typing import Any, Optional, TypeVar, Union, cast

from ._keywords import (REQUIRED, TEXT_LISTS, Keyword, Keywords, Sections, merged, sections_of,
                        settable)

Function = TypeVar("Function", bound=Callable[..., Any])
Block = TypeVar("Block", bound=type[Any])

HELP_COLUMNS = 72  # help() indents a method's text by 8


class _Unchanged:
    """How help() shows a keyword that set() is not given."""

    def __repr__(self) -> str:
        return "..."


def _paragraph(text: str, indent: int) -> str:
    return textwrap.fill(text, HELP_COLUMNS, initial_indent=" " * indent,
                         subsequent_indent=" " * indent, break_on_hyphens=False)


def _heading(keyword: Keyword) -> str:
    heading = f"  {keyword.name}: {keyword.type}"
    if keyword.default is REQUIRED:
        return f"{heading} (required)"
    if keyword.default is None:
        return heading
    return f"{heading} = {keyword.default:{'#x' if keyword.row['hex'] else ''}}"


def _documented(doc: Optional[str], keywords: Union[Keywords, Sections]) -> str:
    lines = [inspect.cleandoc(doc or "")]
    for title, section in sections_of(keywords).items():
        lines += ["", f"{title}:"]
        for keyword in section:
            lines += [_heading(keyword), _paragraph(keyword.help, 6)]
    return "\n".join(lines)


def _signed(function: Function, keywords: Keywords) -> Function:
    """Shows these keywords in place of the function's **settings."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    listed = [Parameter(keyword.name, Parameter.KEYWORD_ONLY, default=keyword.default)
              for keyword in keywords]
    setattr(function, "__signature__", signature.replace(parameters=own + listed))
    return function


def for_library(settings: dict[str, Any]) -> dict[str, Any]:
    """The library takes paths and dates as text, and several plans or modems as a list."""
    def plain(value: Any) -> Any:
        if isinstance(value, datetime):
            return value.isoformat()
        return os.fspath(value) if isinstance(value, os.PathLike) else value

    def is_several(name: str, value: Any) -> bool:
        return name in TEXT_LISTS and isinstance(value, Iterable) and not isinstance(value, str)

    if isinstance(settings.get("sync_word"), bytes):
        settings = {**settings, "sync_word": "0x" + settings["sync_word"].hex()}
    return {name: [*map(plain, value)] if is_several(name, value) else plain(value)
            for name, value in settings.items()}


def _dropping_none(function: Function, keywords: Keywords) -> Function:
    """Drops the keywords that are None, since a modem refuses those of the others."""
    names = {keyword.name for keyword in keywords}

    @functools.wraps(function)
    def call(*arguments: Any, **given: Any) -> Any:
        return function(*arguments, **{name: value for name, value in given.items()
                                       if value is not None or name not in names})

    return _signed(cast(Function, call), keywords)


def takes(keywords: Union[Keywords, Sections]) -> Callable[[Function], Function]:
    """For a function whose **settings are these keywords."""

    def decorate(function: Function) -> Function:
        described = _dropping_none(function, merged(keywords))
        described.__doc__ = _documented(function.__doc__, keywords)
        return described

    return decorate


def _add_method(cls: type[Any], name: str, method: Callable[..., None]) -> None:
    method.__name__ = name
    method.__qualname__ = f"{cls.__name__}.{name}"
    setattr(cls, name, method)


def block(keywords: Union[Keywords, Sections]) -> Callable[[Block], Block]:
    """For a subclass of a native block whose constructor takes these keywords."""

    def decorate(cls: Block) -> Block:
        native: Any = cls.__base__

        def construct(self: Any, **settings: Any) -> None:
            """Makes the block. A keyword that is None has its default."""
            native.__init__(self, **for_library(settings))

        construct.__qualname__ = cls.__name__  # for the error about positional arguments
        _add_method(cls, "__init__", _dropping_none(construct, merged(keywords)))
        cls.__doc__ = _documented(cls.__doc__, keywords)
        return cls

    return decorate


def _setter(keyword: Keyword) -> Callable[..., None]:
    def set_one(self: Any, *arguments: Any, **given: Any) -> None:
        bound = signature.bind(self, *arguments, **given)
        self.set(**{keyword.name: bound.arguments[keyword.name]})

    signature = inspect.Signature([Parameter(name, Parameter.POSITIONAL_OR_KEYWORD)
                                   for name in ("self", keyword.name)])
    setattr(set_one, "__signature__", signature)
    set_one.__doc__ = _paragraph(f"Changes {keyword.name}, also while the block runs. "
                                 f"{keyword.help}", 0)
    return set_one


def steerable_block(keywords: Union[Keywords, Sections]) -> Callable[[Block], Block]:
    """The same for a block that has set(). It gets a method such as set_sf for each keyword."""

    def decorate(cls: Block) -> Block:
        native: Any = cls.__base__

        def set_several(self: Any, **settings: Any) -> None:
            """Changes several keywords at once, also while the block runs.

            Those that are not given keep their values, and None restores
            a default. A bad value raises an exception and changes nothing.
            """
            native.set(self, **for_library(settings))

        changeable = settable(keywords)
        optional = [keyword._replace(default=_Unchanged()) for keyword in changeable]
        _add_method(cls, "set", _signed(set_several, optional))
        for keyword in changeable:
            _add_method(cls, f"set_{keyword.name}", _setter(keyword))
        return block(keywords)(cls)

    return decorate

# SPDX-License-Identifier: GPL-3.0-or-later
"""The keywords that each block and function takes, as groups of the library's table of settings.

The build writes that table to _table.json. help(), the setters, the type stubs and Companion's
files are made from what is here. It imports nothing of the package, so that the build can read it.
"""

import json
from inspect import Parameter
from pathlib import Path
from typing import Any, NamedTuple, Union


class Keyword(NamedTuple):
    name: str
    type: str
    default: object  # None if it depends on other keywords, or if `help` describes it
    help: str
    row: dict[str, Any]  # of the table


Keywords = list[Keyword]
# A function that serves several modems lists their keywords under titles.
Sections = dict[str, Keywords]

REQUIRED = Parameter.empty
# These give a block its ports, so they cannot change while it runs.
FIXED = ("antennas", "inputs")

_TABLE = json.loads(Path(__file__).with_name("_table.json").read_text())
_TYPES = {"flag": "bool", "integer": "int", "word32": "int", "number": "float", "hertz": "float",
          "ratio": "tuple[int, int]", "choice": "str", "text": "str", "path": "str | PathLike[str]"}

TEXT_LISTS = {row["keyword"] for rows in _TABLE["groups"].values() for row in rows
              if row["list"] and _TYPES[row["type"]].startswith("str")}


def _keyword(row: dict[str, Any]) -> Keyword:
    types = [_TYPES[row["type"]]]
    types += [f"Iterable[{types[0]}]"] if row["list"] else []
    types += [_TYPES[row["other_type"]]] if row["other_type"] else []
    usual = f" By default it is {row['default_text']}." if row["default_text"] else ""
    return Keyword(row["keyword"], " | ".join(types),
                   REQUIRED if row["required"] else row["default"], row["full_help"] + usual, row)


def group(*names: str) -> Keywords:
    return [_keyword(row) for name in names for row in _TABLE["groups"][name]]


def only(keywords: Keywords, *names: str) -> Keywords:
    return [keyword for keyword in keywords if keyword.name in names]


def _with_defaults(keywords: Keywords, **defaults: object) -> Keywords:
    return [_keyword({**each.row, "default": defaults[each.name], "default_text": ""})
            if each.name in defaults else each for each in keywords]


def _comparable(keyword: Keyword) -> Keyword:
    """simulate() takes a list of any keyword's values, and a function as its receiver."""
    own = " | Callable[..., Any]" if keyword.name == "receiver" else ""
    return keyword._replace(type=f"{keyword.type}{own} | Iterable[Any]")


def _for_each_modem(*uses: str) -> Sections:
    return {f"For {title}": group(*(f"{modem} {use}" for use in uses))
            for modem, title in _TABLE["modems"].items()}


_DETECTOR_INPUT = group("stream", "frequencies", "threads", "air", "tags")
_RECEIVER_INPUT = _DETECTOR_INPUT + group("crystal", "doppler", "bad frames")
_ANY_RECEIVER = group("frequencies", "payloads", "threads", "air", "crystal", "doppler",
                      "bad frames")
_EACH_RECEIVER = _for_each_modem("listening", "strategy")
_ANY_INPUTS = _with_defaults(group("antennas", "inputs"), inputs=None)
_PLAN = only(group("plan"), "plan")


def _receiver(modem: str, inputs: str = "antennas") -> Keywords:
    return _RECEIVER_INPUT + group(inputs, f"{modem} listening", f"{modem} strategy")


def _transceiver(*more: str) -> Sections:
    return {"Keywords": group("stream", "transceiver", "channel access", *more),
            "Receiving": group("payloads", "threads", "air", "crystal", "doppler", "bad frames"),
            **_for_each_modem("format", "listening", "strategy")}


TRANSCEIVER = _transceiver()

BLOCKS: dict[str, Union[Keywords, Sections]] = {
    "band_receiver": {
        "Keywords": [*group("stream"), *_with_defaults(group("plan"), plan="auto"), *_ANY_INPUTS,
                     *group("tags"), *_ANY_RECEIVER],
        **_EACH_RECEIVER},
    "lora_receiver": _receiver("lora"),
    "lora_transmitter": group("bursts", "lora frame"),
    "lora_preamble_detector": _DETECTOR_INPUT + group("lora detector", "lora extraction"),
    "lora_demodulator": group("lora framing", "lora demodulation"),
    "lora_combiner": group("lora framing"),
    "lora_decoder": group("lora framing", "lora decoding", "bad frames"),
    "lora_encoder": group("lora frame"),
    "lora_modulator": group("bursts"),
    "spc_encoder": group("parity"),
    "spc_decoder": group("lora framing"),
    "lr_fhss_receiver": _receiver("lr-fhss"),
    "lr_fhss_transmitter": group("bursts", "lr-fhss format"),
    "lr_fhss_header_acquirer": _DETECTOR_INPUT + group("antennas", "lr-fhss listening"),
    "lr_fhss_payload_demodulator": group("lr-fhss demodulation"),
    "lr_fhss_viterbi_decoder": group("bad frames"),
    "lr_fhss_encoder": group("lr-fhss format"),
    "lr_fhss_modulator": group("bursts"),
    "sfusion_receiver": _receiver("sfusion", "inputs"),
    "sfusion_transmitter": group("bursts", "sfusion format"),
    "sfusion_combiner": group("sfusion combiner"),
    "fsk_receiver": _receiver("fsk"),
    "fsk_transmitter": group("bursts", "fsk format"),
    "transceiver": _transceiver("transceiver block"),
    "channel": group("channel block"),
    "protocol_reader": _with_defaults(group("payloads"), protocol="auto"),
    "frame_printer": group("frame printer"),
    "pcap_writer": group("pcap writer"),
    "mqtt_publisher": group("mqtt publisher"),
    "frame_recorder": group("frame recorder", "stream", "tags"),
    "packet_forwarder": group("packet forwarder"),
}

DECODE = {"Keywords": [*only(group("stream"), "center_hz"), *_PLAN, *_ANY_INPUTS, *_ANY_RECEIVER],
          **_EACH_RECEIVER}
DECODE_FILE = {"Keywords": _PLAN + _ANY_RECEIVER, **_EACH_RECEIVER}
ENCODE = _for_each_modem("format")
SCAN = [*group("search widths"), *only(group("lora listening"), "sf"),
        *only(group("plan"), "modem"), *group("crystal", "threads")]
TRIALS = {"Keywords": group("run", "threads", "air"), "The channel": group("channel"),
          **_for_each_modem("format", "strategy", "experiment")}
SIMULATE = {title: [*map(_comparable, section)] for title, section in TRIALS.items()}
GATEWAY = {
    "The source": group("source", "radio receiver", "radio clock"),
    "What to receive": group("plan") + _ANY_RECEIVER,
    "Servers": group("servers", "station credentials", "server link", "transmit", "downlinks",
                     "radio transmitter"),
    "Local programs": group("hosts", "channel access"),
    "Outputs": _with_defaults(group("outputs", "mqtt broker", "mqtt", "status"), quiet=True),
    **_EACH_RECEIVER}


def sections_of(keywords: Union[Keywords, Sections]) -> Sections:
    return keywords if isinstance(keywords, dict) else {"Keywords": keywords}


def merged(keywords: Union[Keywords, Sections]) -> Keywords:
    """Each name once, with all its types.

    A modem's keyword has no default here, because another modem may have another, or refuse it.
    """
    by_name: dict[str, Keyword] = {}
    for title, section in sections_of(keywords).items():
        for keyword in section:
            first = by_name.get(keyword.name, keyword)
            types = dict.fromkeys(f"{first.type} | {keyword.type}".split(" | "))
            is_general = not title.startswith("For ")
            by_name[keyword.name] = first._replace(
                type=" | ".join(types), default=first.default if is_general else None)
    return list(by_name.values())


def settable(keywords: Union[Keywords, Sections]) -> Keywords:
    return [keyword for keyword in merged(keywords) if keyword.name not in FIXED]

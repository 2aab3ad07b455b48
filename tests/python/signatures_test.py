# SPDX-License-Identifier: GPL-3.0-or-later
"""help(), the setters and the type stubs say what the library does."""

import ast
import importlib.util
import inspect
import os
import pydoc
import re
import shutil
import subprocess
import sys
import unittest
from pathlib import Path

import numpy as np
from gnuradio import chirphop, gr
from gnuradio.chirphop import _keywords, _native

import support

RATE = 250e3
PACKAGE = Path(chirphop.__file__).parent
PUBLIC = {name: getattr(chirphop, name) for name in chirphop.__all__}
BLOCKS = {name: each for name, each in PUBLIC.items()
          if inspect.isclass(each) and issubclass(each, gr.gr_python.basic_block)}
MODEMS = {"lora": "For LoRa", "lr-fhss": "For LR-FHSS", "sfusion": "For SFusion", "fsk": "For FSK"}
# Some functions let these pass, or read them only to refuse them, as they do `dr` with a plan.
WITHOUT_EFFECT = {"fsk": {"sf", "bw_hz", "cr", "dr", "sync_word", "receiver"},
                  "sfusion": {"invert_iq", "both_directions", "synchronisation"}}
SILENCE = np.zeros(16, np.complex64)


def parameters_of(function):
    return {name: each for name, each in inspect.signature(function).parameters.items()
            if name != "self"}


def stubs():
    """The functions and classes of the generated stubs, by name."""
    return {node.name: node for path in PACKAGE.glob("[a-z]*.pyi")
            for node in ast.parse(path.read_text()).body if hasattr(node, "name")}


class Signatures(support.TestCase):
    def needed_by(self, block):
        values = {"rate_hz": RATE, "spc": "sum", "path": self.folder / "out", "folder": self.folder,
                  "broker": "127.0.0.1:1", "server": "127.0.0.1:1"}
        return {name: values[name] for name, each in parameters_of(block).items()
                if each.default is each.empty or block is chirphop.spc_decoder and name == "spc"}

    def taken_by(self, function, *arguments, **given):
        """The keywords that the library lists when it refuses one."""
        with self.assertRaisesRegex(TypeError, "unknown keyword.* bogus") as refusal:
            function(*arguments, bogus=1, **given)
        return set(re.findall(r"\w+", str(refusal.exception).split("choose from")[1]))

    def test_each_block_lists_exactly_the_keywords_that_it_takes(self):
        self.assertCountEqual(BLOCKS, [name for name, each in vars(_native).items()
                                       if hasattr(each, "alias")])
        for name, block in BLOCKS.items():
            ways = [{}]
            if block is chirphop.band_receiver:
                ways += [{"plan": "", "modem": modem} for modem in MODEMS]
            if block is chirphop.transceiver:
                ways += [{"modem": modem} for modem in MODEMS]
            with self.subTest(name):
                taken = [self.taken_by(block, **self.needed_by(block), **way) for way in ways]
                refused = {"plan", *_keywords.FIXED} if block is chirphop.transceiver else set()
                self.assertEqual(set(parameters_of(block)), set().union(*taken) - refused)

    def test_each_function_lists_each_modems_keywords(self):
        SILENCE.tofile(self.folder / "a.cf32")
        for function, arguments, sections, elsewhere in [
                (chirphop.encode, (b"Hi", RATE), _keywords.ENCODE, set()),
                (chirphop.decode, (SILENCE, RATE), _keywords.DECODE, {"rate_hz", "modem"}),
                (chirphop.Receiver, (RATE,), _keywords.DECODE, {"rate_hz", "modem"}),
                (chirphop.decode_file, (self.folder / "a.cf32", RATE), _keywords.DECODE_FILE,
                 {"rate_hz", "center_hz", "modem"}),
                (chirphop.simulate, (), _keywords.SIMULATE, {"modem"})]:
            for modem, title in MODEMS.items():
                listed = {keyword.name for heading, section in sections.items()
                          for keyword in section if heading == title or heading[:4] != "For "}
                taken = self.taken_by(function, *arguments, modem=modem)
                excused = {*_keywords.FIXED, *WITHOUT_EFFECT.get(modem, ())}
                excused |= {"dr"} if "plan" in listed else set()
                with self.subTest(function.__name__, modem=modem):
                    self.assertEqual(taken - listed - elsewhere - excused, set())
                    self.assertEqual(listed - taken - set(_keywords.FIXED), set())
                    self.assertLessEqual(listed, set(parameters_of(function)))
        for function in chirphop.lora_symbols, chirphop.lr_fhss_hops:
            self.assertEqual(set(parameters_of(function)) - {"payload"},
                             self.taken_by(function, b"Hi"))

    def test_each_block_takes_its_own_defaults_and_needs_the_rest(self):
        for name, block in BLOCKS.items():
            with self.subTest(name):
                defaults = {key: each.default for key, each in parameters_of(block).items()}
                self.assertEqual(block(**{**defaults, **self.needed_by(block)}).name(), name)
                for key in (key for key, value in defaults.items() if value is _keywords.REQUIRED):
                    with self.assertRaisesRegex(TypeError, key):
                        block(**{**self.needed_by(block), key: None})

    def test_the_listed_defaults_change_nothing(self):
        def defaults(sections, title):
            general = [each for heading in sections if heading[:4] != "For "
                       for each in sections[heading] if each.name not in _keywords.FIXED]
            return {each.name: each.default for each in general + sections[title]}

        for modem, title in MODEMS.items():
            with self.subTest(modem):
                np.testing.assert_array_equal(
                    chirphop.encode(b"Hi", RATE, modem),
                    chirphop.encode(b"Hi", RATE, modem, **defaults(_keywords.ENCODE, title)))
                quick = {"sf": 7} if modem == "sfusion" else {}
                samples = support.noisy(chirphop.encode(b"Hi", RATE, modem, **quick))
                (frame,) = chirphop.decode(samples, RATE, modem, **quick)
                given = {**defaults(_keywords.DECODE, title), **quick}
                self.assertEqual(chirphop.decode(samples, RATE, modem, **given), [frame])
        given = {**defaults(_keywords.SIMULATE, "For LoRa"), "frames": 4}
        self.assertEqual(chirphop.simulate(-9, **given), chirphop.simulate(-9, frames=4))

    def test_the_help_of_a_choice_names_all_its_values(self):
        checked = set()
        for name, block in BLOCKS.items():
            for keyword, text in re.findall(r"^  (\w+): str\b.*\n((?: {6}.*\n?)+)", block.__doc__,
                                            re.MULTILINE):
                is_free_text = keyword in [each.name for each in _keywords.group("doppler")] or (
                    keyword == "sync_word" and name.startswith("fsk"))
                if block is chirphop.band_receiver or not hasattr(block, "set") or is_free_text:
                    continue
                given = {"implicit_header": True} if "length" in parameters_of(block) else {}
                with self.assertRaisesRegex(ValueError, "choose from") as refusal:
                    block(**{**self.needed_by(block), **given,
                             keyword: "?:0" if keyword == "interferer" else "?"})
                for choice in str(refusal.exception).split("choose from ")[1].split(", "):
                    if (name, choice) != ("sfusion_transmitter", "4/4"):  # which it then refuses
                        self.assertIn(choice, text, f"{name}: {keyword}")
                checked.add(keyword)
        self.assertLessEqual({"cr", "ldro", "demodulation", "caed", "delimiter"}, checked)

    def test_help_shows_a_signature_and_explains_each_keyword(self):
        for name, each in PUBLIC.items():
            if each not in (chirphop.Frame, chirphop.Result, chirphop.Trial):
                with self.subTest(name):
                    text = pydoc.plain(pydoc.render_doc(each))
                    # From Python 3.13 on, help() gives each parameter a line.
                    self.assertIn(re.sub(r"[\s|]", "", f"{name}{inspect.signature(each)}"),
                                  re.sub(r"[\s|]", "", text))
                    for key, parameter in parameters_of(each).items():
                        self.assertNotEqual(parameter.kind, parameter.VAR_KEYWORD)
                        if name in BLOCKS:
                            self.assertRegex(text, rf"  {key}: .*\n \|? +\S")

    def test_the_version_is_the_commands(self):
        self.assertIn(chirphop.__version__, self.command("--version").stdout.decode().split())


class Stubs(support.TestCase):
    def assert_matches(self, node, function):
        listed = [each.arg for each in node.args.args + node.args.kwonlyargs if each.arg != "self"]
        self.assertEqual(listed, list(parameters_of(function)), node.name)

    def test_they_list_what_the_package_has(self):
        nodes = stubs()
        for name, each in PUBLIC.items():
            if each.__module__.endswith((".bench", ".frame", ".payloads")):
                continue  # Their own source has all their types.
            with self.subTest(name):
                if inspect.isfunction(each):
                    self.assert_matches(nodes[name], each)
                    continue
                methods = {node.name: node for node in nodes[name].body[1:]}
                own = {*vars(each), *(vars(each.__base__) if name in BLOCKS else ())}
                self.assertEqual(set(methods) - {"__init__"}, {key for key in own if key[0] != "_"})
                for key in methods.keys() - {"counters"}:
                    self.assert_matches(methods[key], getattr(each, key))

    def test_the_counters(self):
        counters = chirphop.lora_receiver(rate_hz=RATE).counters()
        (node,) = (each for each in ast.parse((PACKAGE / "_native.pyi").read_text()).body
                   if getattr(each, "name", "") == type(counters).__name__)
        self.assertCountEqual([each.name for each in node.body],
                              [name for name in dir(counters) if name[0] != "_"])

    def test_they_are_installed(self):
        subprocess.run([shutil.which("cmake"), "--install", support.BUILD / "python" / "chirphop",
                        "--prefix", self.folder], check=True, capture_output=True,
                       env={"PATH": os.defpath})
        (marker,) = self.folder.rglob("py.typed")
        self.assertCountEqual([path.name for path in marker.parent.glob("*.pyi")],
                              [path.name for path in PACKAGE.glob("*.pyi")])

    @unittest.skipIf(support.IS_SANITIZED or not importlib.util.find_spec("mypy"),
                     "it needs mypy, and no sanitizer")
    def test_a_type_checker_finds_mistakes_and_passes_the_rest(self):
        good = ["from gnuradio import chirphop",
                "receiver = chirphop.lora_receiver(rate_hz=1e6, sf=range(7, 9))",
                "receiver.set_freq_hz([868.1e6])",
                "count: int = receiver.counters().frames",
                "frames: list[chirphop.Frame] = chirphop.decode_file('a', plan='EU868')",
                "version: str = chirphop.__version__"]
        bad = ["chirphop.lora_receiver(sf=7)", "chirphop.encode('a', 1e6, spreading=7)",
               "receiver.set_sf('7')", "chirphop.simulate(frames=0.5)"]
        (self.folder / "user.py").write_text("\n".join(good + bad))
        # As in an installation, where only py.typed makes a checker look into a package.
        result = subprocess.run(
            [sys.executable, "-m", "mypy", "--strict", "--cache-dir", os.devnull, "user.py"],
            cwd=self.folder, text=True, capture_output=True)
        lines = re.findall(r"^(.*):(\d+): error", result.stdout, re.MULTILINE)
        self.assertEqual(lines, [("user.py", str(len(good) + n + 1)) for n in range(len(bad))],
                         result.stdout + result.stderr)


class Setters(support.TestCase):
    def test_every_keyword_has_one_but_those_that_make_ports(self):
        fixed = {"sfusion_combiner", "protocol_reader", "frame_printer", "pcap_writer",
                 "mqtt_publisher", "frame_recorder", "packet_forwarder", "transceiver"}
        for name, block in BLOCKS.items():
            wanted = set() if name in fixed else set(parameters_of(block)) - {"antennas", "inputs"}
            self.assertEqual({key[4:] for key in vars(block) if key.startswith("set_")}, wanted)

    def test_they_change_what_is_sent_and_heard(self):
        transmitter = chirphop.lora_transmitter(rate_hz=RATE)
        transmitter.set_sf(9)
        transmitter.set_cr(cr="4/8")
        transmitter.set_sync_word(0x34)
        transmitter.set_sync_word(None)
        with self.assertRaises(ValueError):
            transmitter.set_sf(13)
        samples = support.noisy(support.run_chain([support.pdu(b"Hi")], transmitter, None).data())

        receiver = chirphop.lora_receiver(rate_hz=RATE, sf=7)
        receiver.set_sf([8, 9])
        receiver.set(center_hz=868.1e6, freq_hz=868.1e6)
        (frame,) = support.frames_in(support.run_chain(samples, receiver, "frames"))
        self.assertEqual((frame.sf, frame.cr, frame.sync_word, frame.freq_hz),
                         (9, "4/8", 0x12, 868.1e6))


if __name__ == "__main__":
    support.main()

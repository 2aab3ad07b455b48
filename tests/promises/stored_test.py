# SPDX-License-Identifier: GPL-3.0-or-later
"""What users stored with release 0.1 still opens whole."""

import contextlib
import json
import re
import sqlite3
import urllib.request
from pathlib import Path
from unittest import mock

import numpy as np
import yaml
from gnuradio import chirphop
from mako.template import Template

import live_support
import support
from live_support import Gateway, Server

STORED = yaml.safe_load(Path(__file__).with_name("released_files.yml").read_text())
BLOCKS = yaml.safe_load(Path(__file__).with_name("released_blocks.yml").read_text())

CONFIGURATION = """\
# For every command that is run with it
plan = EU868
json = yes

[decode]
rate = 1M
center = 868M
sf = 7,8
show-bad = no
jsonl = decoded.jsonl

[gateway]
device = {device}
modem = lora
gain = 45
server = {server}
eui = 0016c001ff10a235
transmit = yes
jsonl = frames.jsonl
"""
OWN_PLAN = """\
lora = 125k 7-12 868.1M 868.3M    # bandwidth, spreading factors, centres; may be repeated
lr-fhss = 137k 868.1M             # width, centres; narrower frames are heard too
sync-word = 0x34                  # optional
transmit = 863M 870M              # optional: the band for downlinks
"""


class Files(live_support.TestCase):
    def test_a_configuration_file(self):
        server = Server(self)
        (self.folder / "a.conf").write_text(CONFIGURATION.format(
            device=self.device(live_support.beacons(0.25)), server=server.address))
        printed = self.command("decode", "air.cf32", "--config", "a.conf").stdout
        self.assertEqual(json.loads(printed)["freq_hz"], 868.1e6)
        self.assertEqual((self.folder / "decoded.jsonl").read_bytes(), printed)

        gateway = Gateway(self, "--config", "a.conf")
        gateway.wait_for(lambda: server.uplinks)
        self.assertEqual(server.ask(live_support.txpk(imme=True)), {"error": "NONE"})
        gateway.stop()
        self.assertEqual(server.euis, {"0016c001ff10a235"})
        self.assertEqual(self.events("receive")[0]["gain"], 45)
        self.assertEqual(json.loads((self.folder / "frames.jsonl").read_text())["crc"], "ok")

    def test_a_history(self):
        with contextlib.closing(sqlite3.connect(self.folder / "a.db")) as database:
            database.executescript(Path(__file__).with_name("released_history.sql").read_text())
        gateway = Gateway(self, "--device", self.device(hold_s=0), "--plan", "EU868",
                          "--history", "a.db", "--web", 0)
        gateway.wait_for(lambda: "/\n" in gateway.log())
        url = re.search(r"http://\S+", gateway.log())[0]

        def get(path):
            with urllib.request.urlopen(url + path) as answer:
                return json.load(answer)
        self.assertEqual(len(get("api/history/frames")["rows"]), 14)
        self.assertIn(("Mountain hut", "Yes, and the soup is hot"),
                      [(row["name"], row["text"]) for row in get("api/history/messages")["rows"]])
        readings = get("api/history/node?node=meshtastic+!0a0b0c0d")["readings"]
        self.assertEqual(readings["temperature_c"][0][1], -4.5)

    def lines_of_plan(self, text):
        (self.folder / "a.plan").write_text(text)
        return self.command("plan", "channels", "--plan", "a.plan").stdout.decode().splitlines()

    def test_plans(self):
        self.assertCountEqual(self.lines_of_plan("\n".join(STORED["plan"])), STORED["plan"])
        self.assertCountEqual(self.lines_of_plan(OWN_PLAN),
                              ["sync-word = 0x34", "transmit = 863M 870M", "lr-fhss = 137k 868.1M",
                               "lora = 125k 7-12 868.1M", "lora = 125k 7-12 868.3M"])
        printed = self.command("plan", "channels", "--plan", "EU868").stdout.decode().splitlines()
        self.assertLessEqual(set(STORED["plan"]), set(printed))
        for name in [*STORED["plan_names"], "US915", "AU915", "AS923"]:
            self.assertIn(b"lora = ", self.command("plan", "channels", "--plan", name).stdout)

    def test_saved_frames_decode_with_no_options(self):
        settings = {"lora": {"sf": 8, "bw_hz": 250e3, "invert_iq": True}, "lr-fhss": {"dr": 9},
                    "sfusion": {"sf": 7}}
        for metadata in STORED["sigmf"]:
            saved = metadata["global"]["chirphop:frame"]
            samples = chirphop.encode(b"saved", metadata["global"]["core:sample_rate"],
                                      saved["modem"], **settings[saved["modem"]])
            support.noisy(samples).tofile(self.folder / "a.sigmf-data")
            (self.folder / "a.sigmf-meta").write_text(json.dumps(metadata, indent=2))
            (frame,) = self.decode("a.sigmf-meta")
            exact = saved.keys() - {"sample", "time_s", "duration_s", "cfo_hz", "snr_db",
                                    "power_dbfs"}
            self.assertEqual({key: frame[key] for key in exact}, {key: saved[key] for key in exact})


class VersionOneFormats(support.TestCase):
    def test_the_same_symbols_are_sent_and_received(self):
        for stored in STORED["frames"]:
            modem, settings = stored["modem"], stored["settings"]
            with self.subTest(**settings):
                samples = chirphop.encode(b"Version 1", 125e3, modem, **settings)
                self.assertEqual(len(samples), stored["samples"])
                size = 2 ** settings["sf"]
                chips = np.arange(size)
                chirps = samples[-size * len(stored["symbols"]):].reshape(-1, size)
                spectra = np.fft.fft(chirps * np.exp(-1j * np.pi * chips * (chips / size - 1)))
                self.assertEqual(np.argmax(abs(spectra), 1).tolist(), stored["symbols"])

                listening = {key: settings[key] for key in ("sf", "spc") if key in settings}
                (frame,) = chirphop.decode(support.noisy(samples), 125e3, modem, **listening)
                self.assertEqual((frame.payload, frame.crc), (b"Version 1", "ok"))
                self.assertEqual({key: frame[key] for key in settings}, settings)

    def test_a_chip_is_given_the_same_bytes(self):
        for stored in (each for each in STORED["frames"] if "for_chip" in each):
            words = [f"--{key}={value}" for key, value in stored["settings"].items()]
            printed = json.loads(self.command("encode", "--for-chip", "--text", "Version 1",
                                              "--modem", stored["modem"], *words).stdout)
            self.assertEqual({key: printed[key] for key in stored["for_chip"]}, stored["for_chip"])


class Flowgraphs(support.TestCase):
    """A flowgraph stores block ids, port ids, and each parameter as the text of an expression."""

    def definitions(self):
        found = [yaml.safe_load(path.read_text()) for path in (support.ROOT / "grc").glob("*.yml")]
        by_id = {each["id"]: each for each in found}
        return [(name, released, by_id[name]) for name, released in BLOCKS.items()]

    def test_ports_types_defaults_and_choices_stay(self):
        for name, released, block in self.definitions():
            with self.subTest(name):
                for side in ("inputs", "outputs"):
                    ports = [port.get("id", port.get("dtype")) for port in block.get(side, [])]
                    self.assertEqual(ports[:len(released[side])], released[side])
                parameters = {each["id"]: each for each in block["parameters"]}
                for key, (dtype, default, *choices) in released["parameters"].items():
                    now = parameters[key]
                    self.assertEqual((now["dtype"], str(now.get("default", ""))), (dtype, default))
                    if choices:
                        self.assertLessEqual(set(choices[0]), set(now["options"]), key)

    def expression(self, key, dtype, text):
        """What Companion puts in a template for a parameter's text."""
        own = {"path": self.folder / "out", "folder": self.folder, "broker": "127.0.0.1:1",
               "server": "127.0.0.1:1"}
        is_text = dtype in ("string", "file_open", "file_save", "dir_select")
        return repr(str(own.get(key, text))) if is_text else text

    def test_every_stored_value_reaches_its_block(self):
        for name, released, block in self.definitions():
            template = Template(block["templates"]["make"])
            texts = {each["id"]: self.expression(each["id"], each["dtype"], each.get("default", ""))
                     for each in block["parameters"]}
            choices = [{key: choice} for key, about in released["parameters"].items()
                       for options in about[2:] for choice in options]
            for choice in [{}, *choices]:
                with self.subTest(name, **choice):
                    stored = {**texts, **choice}
                    # An LR-FHSS transmitter's data rate overrules the settings one by one.
                    if "headers" in stored and "dr" not in choice:
                        stored["dr"] = "None"
                    keys = ["dr"] if "dr" in choice else released["parameters"]
                    module = mock.Mock(wraps=chirphop)
                    scope = {"chirphop": module, "samp_rate": 2e6}
                    try:
                        eval(template.render(**stored), scope)
                    except ValueError as error:
                        # It needs other settings too, as it did in the release.
                        self.assertIn(choice, [{"long_interleaver": "True"}, {"grid": "'25.4k'"}],
                                      error)
                    ((_, _, given),) = module.method_calls
                    for key in keys:
                        self.assertEqual(given[key], eval(str(stored[key]), scope), key)


if __name__ == "__main__":
    support.main()

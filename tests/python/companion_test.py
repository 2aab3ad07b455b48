# SPDX-License-Identifier: GPL-3.0-or-later
"""The block definitions, as Companion's own code reads, checks and compiles them."""

import os
import runpy
import sys
import tempfile
from unittest import mock

import numpy as np
import pmt
import yaml
from gnuradio import chirphop, gr
from gnuradio.chirphop import companion, qt
from PyQt5 import QtWidgets

import support
from support import ROOT

DEFINITIONS = {each["id"].removeprefix("chirphop_"): each for each in (
    yaml.safe_load(path.read_text()) for path in sorted((ROOT / "grc").glob("*.yml")))}
RELEASED = yaml.safe_load((ROOT / "tests" / "promises" / "released_blocks.yml").read_text())
STEERABLE = [name for name in DEFINITIONS if hasattr(getattr(chirphop, name, None), "set")]
ADDRESSES = {"broker": "127.0.0.1:1", "server": "127.0.0.1:1"}


def setUpModule():
    global home, platform, application
    # Companion and Qt keep files in the home folder, which they look up when they are loaded.
    home = tempfile.TemporaryDirectory()
    os.environ.update(HOME=home.name, XDG_CONFIG_HOME=home.name, XDG_RUNTIME_DIR=home.name,
                      GRC_BLOCKS_PATH=str(ROOT / "grc"), QT_QPA_PLATFORM="offscreen")
    from gnuradio.grc.core.platform import Platform
    platform = Platform(version=gr.version(), prefs=gr.prefs(), version_parts=(
        gr.major_version(), gr.api_version(), gr.minor_version()))
    platform.build_library()
    application = QtWidgets.QApplication([])


def tearDownModule():
    home.cleanup()


def graph_with(name, variables=None, **parameters):
    """A flowgraph of variables and one unconnected block, whose name is `block`."""
    def entry(name, kind, parameters):
        return {"name": name, "id": kind, "parameters": parameters, "states": {"state": "enabled"}}

    mode = "qt_gui" if name == "frame_table" else "no_gui"
    graph = platform.make_flow_graph()
    graph.import_data({
        "options": {"parameters": {"id": "graph", "generate_options": mode}, "states": {}},
        "blocks": [entry("block", f"chirphop_{name}", {**ADDRESSES, **parameters}),
                   *(entry(key, "variable", {"value": value})
                     for key, value in {"samp_rate": "2e6", **(variables or {})}.items())],
        "connections": [], "metadata": {"file_format": 1}})
    graph.rewrite()
    graph.validate()
    return graph


def errors_of(name, **parameters):
    graph = graph_with(name, **parameters)
    return [message for element, message in graph.iter_error_messages() if not element.is_port]


def in_window(condition):
    support.wait_until(lambda: application.processEvents() or condition())


def rows_of(table):
    widget = table.widget
    return [{title: widget.item(row, column).text() for column, title in enumerate(qt.COLUMNS)}
            for row in range(widget.rowCount())]


class TestCase(support.TestCase):
    def built(self, graph):
        """The top block of the Python that Companion generates."""
        generator = platform.Generator(graph, str(self.folder))
        with mock.patch("gnuradio.grc.core.Messages.send_warning"):  # of a missing throttle
            generator.write()
        script = runpy.run_path(generator.file_path)
        return script[graph.get_option("id")]()


class Help(TestCase):
    def test_every_parameter_and_message_port_is_explained(self):
        for name, definition in DEFINITIONS.items():
            about, *lines = definition["documentation"].splitlines()
            explained = dict(line.split(": ", 1) for line in lines if ": " in line)
            ports = [*definition["inputs"], *definition.get("outputs", [])]
            with self.subTest(name):
                self.assertCountEqual(explained, [
                    *(each["label"] for each in definition["parameters"]),
                    *(each["id"] for each in ports if each["domain"] == "message")])
                for text in [about, *explained.values()]:
                    self.assertRegex(text, r"^\S+( \S+){2,}\.$")


class Errors(TestCase):
    def test_the_defaults_have_none(self):
        for name in DEFINITIONS:
            self.assertEqual(errors_of(name), [], name)

    def test_each_mistake_gets_its_sentence(self):
        self.assertEqual(errors_of("lora_transmitter", sf="13", bw_hz="125"), [
            "The spreading factor must be 5 to 12.",
            "The bandwidth must be 1e3 to 2e6 Hz, as in 125e3."])
        self.assertEqual(errors_of("lora_receiver", freq_hz="868.1e6"),
                         ["Each channel must lie within half the sample rate of the centre."])
        self.assertEqual(errors_of("packet_forwarder", server=""),
                         ["Give the network server, as in localhost:1700."])

    def test_a_value_of_the_wrong_kind_gets_it_too(self):
        (error,) = errors_of("lora_receiver", equal_symbols="3")
        self.assertIn("Equal symbols must be None, or a pair", error)

    def test_an_unknown_variable_is_reported_alone(self):
        (error,) = [each for each in errors_of("lora_receiver", rate_hz="nowhere")
                    if "is invalid for type" not in each]
        self.assertIn("name 'nowhere' is not defined", error)

    def test_no_value_ends_in_a_failed_assertion(self):
        for name, definition in DEFINITIONS.items():
            keys = [each["id"] for each in definition["parameters"]
                    if each["dtype"] != "enum" and each["id"] not in ("antennas", "inputs")]
            for value in ("-1", "''", "None"):
                for error in errors_of(name, **dict.fromkeys(keys, value)):
                    self.assertNotIn("Assertion", error, name)

    def test_a_flowgraph_compiles_where_the_module_is_not_installed(self):
        with mock.patch.dict(sys.modules, {"gnuradio.chirphop.companion": None}):
            self.assertEqual(errors_of("lora_receiver"), [])

    def test_outside_companion_the_result_tells(self):
        self.assertTrue(companion.check({"Kept.": lambda: True}))
        self.assertFalse(companion.check({"Kept.": lambda: True, "Broken.": lambda: False}))


class Callbacks(TestCase):
    def test_the_blocks_that_can_change_have_an_optional_command_port(self):
        port = {"domain": "message", "id": "command", "optional": True}
        self.assertIn("lora_receiver", STEERABLE)
        self.assertEqual([name for name, each in DEFINITIONS.items() if port in each["inputs"]],
                         STEERABLE)

    def test_every_variable_reaches_its_block(self):
        """Each variable has its parameter's name, as `sf` has in many stored flowgraphs."""
        for name in STEERABLE:
            parameters = DEFINITIONS[name]["parameters"]
            # A menu cannot hold a variable, and the number of inputs is fixed.
            values = {each["id"]: each["default"] for each in parameters
                      if each["dtype"] != "enum" and each["id"] not in ("antennas", "inputs")}
            texts = {each["id"] for each in parameters if each["dtype"] in ("string", "file_open")}
            for text in values.keys() & {"plan", "interferer", *texts}:
                values[text] = repr(values[text])
            top = self.built(graph_with(name, values, dr="None", **{key: key for key in values}))
            top.block = block = mock.Mock(wraps=top.block)
            for key in values:
                with self.subTest(name, key=key), mock.patch.object(gr, "logger") as logger:
                    block.set.reset_mock()
                    value = getattr(top, key)
                    getattr(top, f"set_{key}")(value)
                    block.set.assert_called_once()
                    logger.assert_not_called()
                    if key not in ("more_bw_hz", "find_length", "find_cr"):
                        self.assertEqual(block.set.call_args.kwargs[key], value)

    def sf_sent_by(self, top):
        (symbols,) = support.run_chain([support.pdu(b"x")], top.block, "out")
        return pmt.to_python(pmt.car(symbols))["tx_sf"]

    def test_a_refused_value_is_logged_and_changes_nothing(self):
        top = self.built(graph_with("lora_encoder", {"sf": "7"}, sf="sf"))
        top.set_sf(9)
        with mock.patch.object(gr, "logger", wraps=gr.logger) as logger:
            top.set_sf(13)
        logger.assert_called_once()
        self.assertEqual(self.sf_sent_by(top), 9)

    def test_the_centre_and_the_channels_move_together(self):
        top = self.built(graph_with("lora_receiver", {"band": "868e6"}, sf="7",
                                    rate_hz="250e3", center_hz="band", freq_hz="band"))
        top.set_band(915e6)
        samples = support.noisy(chirphop.encode(b"moved", 250e3))
        (frame,) = support.frames_in(support.run_chain(samples, top.block, "frames"))
        self.assertEqual(frame.freq_hz, 915e6)


class Keywords(TestCase):
    def test_a_plan_is_given_by_its_name(self):
        top = self.built(graph_with("band_receiver", rate_hz="250e3", center_hz="868.3e6",
                                    plan="EU868", modem="'lora'"))
        samples = support.noisy(chirphop.encode(b"planned", 250e3, sync_word=0x34))
        (frame,) = support.frames_in(support.run_chain(samples, top.block, "frames"))
        self.assertEqual((frame.payload, frame.freq_hz), (b"planned", 868.3e6))

    def test_data_symbols_count_only_when_synchronising_only(self):
        samples = support.noisy(chirphop.encode(b"cut", 250e3), pad=20000)

        def symbols_cut(**parameters):
            top = self.built(graph_with("lora_preamble_detector", rate_hz="250e3", sf="7",
                                        **parameters))
            (burst,) = support.run_chain(samples, top.block, "bursts")
            return pmt.length(pmt.cdr(burst)) / (2 * 2 ** 7)

        self.assertAlmostEqual(symbols_cut(sync_only="True", data_symbols="40"),
                               symbols_cut(sync_only="True", data_symbols="10") + 30, delta=0.1)
        self.assertEqual(symbols_cut(data_symbols="40"), symbols_cut())


class Released(TestCase):
    def test_a_block_stored_with_only_the_released_parameters_is_made(self):
        own = {"path": str(self.folder / "out"), "folder": str(self.folder), **ADDRESSES}
        for name, released in RELEASED.items():
            name = name.removeprefix("chirphop_")
            stored = {key: own.get(key, about[1]) for key, about in released["parameters"].items()}
            with self.subTest(name):
                graph = graph_with(name, **stored)
                needed = [port.key if port.domain == "message" else port.dtype
                          for port in graph.get_block("block").sinks if not port.optional]
                self.assertEqual(needed, released["inputs"])
                self.assertEqual(errors_of(name, **stored), [])
                self.assertIsInstance(self.built(graph).block, getattr(chirphop, name))


class FrameTable(TestCase):
    def shown(self, messages, rows=200):
        table = qt.frame_table(rows)
        top = gr.top_block()
        source = chirphop.protocol_reader()
        top.msg_connect(source, "out", table, "in")
        top.start()
        for message in messages:
            table._post(pmt.intern("in"), message)
        in_window(lambda: table.widget.rowCount() and rows_of(table)[0]["Payload"] == '"last"')
        top.stop()
        top.wait()
        return rows_of(table)

    def frame(self, payload):
        return support.pdu(payload, modem="lora", sf=9, time_s=1.5, freq_hz=868.1e6, snr_db=-3.0,
                           crc="ok")

    def test_payloads_stay_data(self):
        payloads = {"Grüße".encode(): '"Grüße"', b"<b>x</b>": '"<b>x</b>"', b"a\nb": "61 0a 62",
                    b"\x1b[2J": "1b 5b 32 4a", "\u202ea".encode(): "e2 80 ae 61", b"\xff": "ff",
                    b"last": '"last"'}
        rows = self.shown(map(self.frame, payloads))
        self.assertEqual([row["Payload"] for row in reversed(rows)], list(payloads.values()))
        self.assertEqual(list(rows[0].values()),
                         ["1.50", "868100.0", "LoRa SF9", "-3.0", "ok", '"last"'])

    def test_only_the_newest_rows_are_kept(self):
        rows = self.shown([self.frame(b"%d" % n) for n in range(9)] + [self.frame(b"last")], 3)
        self.assertEqual([row["Payload"] for row in rows], ['"last"', '"8"', '"7"'])

    def test_other_messages_are_dropped(self):
        others = [pmt.intern("text"), support.pdu(b"no record"), support.pdu(np.zeros(2, "f"))]
        self.assertEqual(len(self.shown([*others, self.frame(b"last")])), 1)


class LiveExamples(TestCase):
    def check(self, name, mode, **sliders):
        """Moves the sliders of a running example, and waits for a frame that shows it."""
        graph = platform.make_flow_graph(str(ROOT / "examples" / f"{name}_live.grc"))
        graph.rewrite()
        graph.validate()
        top = self.built(graph)
        top.start()
        self.addCleanup(top.wait)
        self.addCleanup(top.stop)
        for key, value in {"snr_db": -5, "carrier_db": 10, **sliders}.items():
            getattr(top, f"set_{key}")(value)
        in_window(lambda: any(row["Mode"] == mode and abs(float(row["SNR (dB)"]) + 5) < 2
                              for row in rows_of(top.table)))

    def test_lora(self):
        self.check("lora", "LoRa SF8", sf=8)

    def test_lr_fhss(self):
        self.check("lr_fhss", "LR-FHSS 2/3", data_rate=11)

    def test_sfusion(self):
        self.check("sfusion", "SFusion SF7, fusion 1", sf=7, fusion=1)


if __name__ == "__main__":
    support.main()

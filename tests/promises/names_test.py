# SPDX-License-Identifier: GPL-3.0-or-later
"""Every flag, Python name, keyword, default and frame key of release 0.1 still works."""

import inspect
import json
import shlex
from pathlib import Path

import numpy as np
import yaml
from gnuradio import chirphop

import live_support
import support
from live_support import Gateway, Server, free_port

RELEASED = yaml.safe_load(Path(__file__).with_name("released_names.yml").read_text())
RATE = 250e3

# Groups of flags that several commands share.
LORA = ("--sf 8 --cr 4/6 --sync-word 0x34 --bw 125k --ldro off --invert-iq --sf6-form sx126x "
        "--implicit --no-crc --long-interleaver")
HOPS = "--modem lr-fhss --dr 9 --headers 2 --grid 3.9k --no-hopping --hop-id 0 --device-offset 0"
FUSED = "--modem sfusion --sf 7 --fusion 1 --delimiter chip"
STRATEGY = ("--detect 2/2 --sync as-co --demod fpa --zero-padding 4 --decoding hard "
            "--no-cancellation --threads 1")
INPUT = "--rate 250k --format cf32 --center 868.1M"
OUTPUTS = ("--jsonl out.jsonl --pcap out.pcap --save-iq iq --rssi-offset -40 --mqtt {broker} "
           "--mqtt-topic t --mqtt-user u --mqtt-password p")
ONE_FRAME = "--snr 10 --frames 1 --length 8"

# Lines for each command, with what each must print. They run in this order.
LINES = {
    "encode": [
        (f"--hex 4869 {LORA} --preamble 9 --output lora.cf32 {INPUT}", ""),
        ("--text Hi --spc xor --output spc.cf32 --rate 250k --config empty.conf", ""),
        (f"--text Hi {HOPS} --output hops.cf32 --rate 250k", ""),
        (f"--text Hi {FUSED} --for-chip", '"implicit_header":true'),
        ("--text Hi --device {device} --freq 868.1M --tx-gain 10 --tx-antenna TX/RX "
         "--clock-source internal", "")],
    "decode": [
        (f"lora.cf32 {INPUT} --freq 868.1M {LORA} --length 2 {STRATEGY} --json {OUTPUTS}", "4869"),
        (f"spc.cf32 {INPUT} --plan one.plan --spc xor --spc-decoder erasure --show-bad "
         "--plot out.png --config empty.conf", "Hi"),
        (f"hops.cf32 --combine hops.cf32 {INPUT} --modem lr-fhss --dr 9 --caed erase --quiet", "")],
    "gateway": [
        (f"--replay lora.cf32 --loop {INPUT} --freq 868.1M {LORA} --length 2 {STRATEGY} {OUTPUTS} "
         "--status 0 --json --config empty.conf", "4869"),
        (f"--replay hops.cf32 {INPUT} --modem lr-fhss --dr 9 --caed erase --show-bad --quiet", ""),
        ("--device {device} --plan one.plan --spc xor --spc-decoder erasure --gain 20 "
         "--antenna RX2 --inputs 1 --clock-source internal --publish {publish} --server {server} "
         "--eui 0016c001ff10a235 --keepalive 1 --stat-interval 1 --transmit --tx-power 14 "
         "--tx-delay 5 --tx-gain 10 --tx-antenna TX/RX --time-source none", "")],
    "scan": [(f"spc.cf32 {INPUT} --bw 125k --seconds 1 --config empty.conf", "868.1")],
    "simulate": [
        (f"{ONE_FRAME} {LORA} --preamble 9 {STRATEGY} --seed 2 --carrier 915M --ppm 1 --drift 1 "
         "--kinked --csv --config empty.conf", "per"),
        (f"{ONE_FRAME} --spc sum --spc-decoder erasure --fading rician --doppler 1 --k-factor 9 "
         "--plot out.png", "per"),
        (f"{ONE_FRAME} {HOPS} --antennas 2 --caed off", "per"),
        ("--modem lr-fhss --dr 9 --load 2 --snr 0", "2"),
        (f"{ONE_FRAME} {FUSED} --pilot-spacing 8", "per")],
    "plan": [
        (f"airtime --modem lora --length 9 {LORA} --preamble 9 --csv --config empty.conf", ","),
        ("airtime --modem lora --spc sum", "SF7"),
        (f"airtime {HOPS}", "lr-fhss"),
        (f"airtime {FUSED}", "sfusion"),
        ("capacity --channels 8 --interval 60 --delivery 0.8 --path-loss 3 --gains 1,1,1,1,1 "
         "--pure-aloha --plot out.png", "7"),
        ("channels --plan EU868", "868.1M")],
    "demo": [("demo.cf32 --seed 2 --config empty.conf", "")],
}

LORA_FORMAT = {
    "sf": 7, "bw_hz": 125e3, "cr": "4/5", "implicit_header": False, "crc": True, "ldro": "auto",
    "preamble": 8, "sync_word": 0x12, "invert_iq": False, "long_interleaver": False,
    "sf6_form": "sx126x"}
TRANSMITTER_DEFAULTS = {
    "lora": {**LORA_FORMAT, "spc": None},
    "lr-fhss": {"dr": 8, "bw_hz": 137e3, "sync_word": 0x2C0F7995, "cr": "1/3", "headers": 3,
                "grid": "3.9k", "hopping": True, "device_offset": 0, "hop_sequence_id": 0},
    "sfusion": {"sf": 12, "fusion": 1, "cr": "4/5", "bw_hz": 125e3, "sync_word": 0x12,
                "delimiter": "down"}}
ANY_RECEIVER = {"center_hz": 0, "freq_hz": 0, "threads": 0, "show_bad": False}
CHIRPS = {**ANY_RECEIVER, "bw_hz": 125e3, "sf": range(7, 13), "invert_iq": False,
          "decoding": "list"}
RECEIVER_DEFAULTS = {
    "lora": {**CHIRPS, "sync_word": None, "ldro": "auto", "sf6_form": "sx126x",
             "implicit_header": False, "length": 0, "cr": "4/5", "crc": True,
             "long_interleaver": False, "spc": None, "spc_decoder": "iterative",
             "equal_symbols": None, "synchronisation": "tracking", "demodulation": "auto",
             "zero_padding": 1, "cancellation": True},
    "lr-fhss": {**ANY_RECEIVER, "dr": 8, "bw_hz": 137e3, "sync_word": 0x2C0F7995, "antennas": 1,
                "demodulation": "sequence", "caed": "soft", "cancellation": True},
    "sfusion": {**CHIRPS, "inputs": 1, "coherent": True}}


def one_frame(modem):
    settings = {"sf": 7} if modem == "sfusion" else {}
    return support.noisy(chirphop.encode(b"Hi", RATE, modem, **settings), 4)


class Command(live_support.TestCase):
    def test_the_lines_hold_every_released_flag(self):
        for command, flags in RELEASED["flags"].items():
            words = {word for line, _ in LINES[command] for word in line.split()}
            self.assertEqual({f"--{flag}" for flag in flags} - words, set(), command)
            self.assertIn(b"Usage", self.command(command, "-h").stdout)

    def test_every_line_runs(self):
        (self.folder / "empty.conf").touch()
        (self.folder / "one.plan").write_text("lora = 125k 7 868.1M\ntransmit = 863M 870M\n")
        port = free_port()
        self.start_broker(port)
        places = {"device": self.device(), "broker": f"127.0.0.1:{port}",
                  "server": Server(self).address, "publish": f"tcp://127.0.0.1:{free_port()}"}
        for command, lines in LINES.items():
            for line, expected in lines:
                with self.subTest(f"{command} {line}"):
                    words = shlex.split(line.format(**places))
                    if command == "gateway" and {"--loop", "--device"} & set(words):
                        self.run_gateway(words, expected)
                    else:
                        self.assertIn(expected, self.command(command, *words).stdout.decode())

    def run_gateway(self, words, expected):
        gateway = Gateway(self, *(word for word in words if word != "--json"))
        gateway.wait_for(
            lambda: "listening" in gateway.log() and expected in gateway.out.read_text())
        gateway.stop()


class Python(support.TestCase):
    def test_names_and_signatures(self):
        self.assertLessEqual(set(RELEASED["python_names"]), set(chirphop.__all__))
        for function, names in [(chirphop.encode, ["payload", "rate_hz", "modem"]),
                                (chirphop.decode, ["samples", "rate_hz", "modem"]),
                                (chirphop.Receiver, ["rate_hz", "modem"])]:
            parameters = inspect.signature(function).parameters
            self.assertEqual(list(parameters)[:len(names)], names)
            self.assertEqual(parameters["modem"].default, "lora")
        receiver = chirphop.Receiver(rate_hz=RATE)
        (frame,) = receiver.push(samples=one_frame("lora")) + receiver.finish()
        self.assertIsInstance(frame, chirphop.Frame)
        self.assertEqual(chirphop.Frame.from_pdu(pdu=support.pdu(b"Hi", sf=7)).sf, frame.sf)

    def test_blocks_take_their_keywords_and_need_no_others(self):
        values = {"rate_hz": RATE, "spc": "sum", "path": str(self.folder / "out"),
                  "folder": str(self.folder), "broker": "127.0.0.1:1", "server": "127.0.0.1:1"}
        for name, released in RELEASED["python_blocks"].items():
            with self.subTest(name):
                needed = {key: values[key] for key in released["required"]}
                needed.update({"spc": "sum"} if name == "spc_decoder" else {})
                # None leaves a default. stored_test.py gives the keywords their values.
                for keywords in needed, {**dict.fromkeys(released["keywords"]), **needed}:
                    self.assertEqual(getattr(chirphop, name)(**keywords).name(), name)

    def test_transmitter_defaults(self):
        for modem, defaults in TRANSMITTER_DEFAULTS.items():
            np.testing.assert_array_equal(chirphop.encode(b"Hi", RATE, modem),
                                          chirphop.encode(b"Hi", RATE, modem, **defaults), modem)
        self.assertEqual(chirphop.lora_symbols(b"Hi"), chirphop.lora_symbols(b"Hi", **LORA_FORMAT))
        self.assertEqual(chirphop.lr_fhss_hops(b"Hi"),
                         chirphop.lr_fhss_hops(b"Hi", **TRANSMITTER_DEFAULTS["lr-fhss"]))

    def test_receiver_defaults(self):
        for modem, defaults in RECEIVER_DEFAULTS.items():
            (frame,) = chirphop.decode(one_frame(modem), RATE, modem)
            self.assertEqual(chirphop.decode(one_frame(modem), RATE, modem, **defaults), [frame])


class FrameRecord(support.TestCase):
    def test_keys_keep_their_types_in_python_pdus_and_json(self):
        # JSON has the payload as hex, and writes a whole float without its point.
        in_json = {"bytes": ["str"], "float": ["float", "int"]}
        for modem, types in RELEASED["frame_keys"].items():
            samples = one_frame(modem)
            samples.tofile(self.folder / "a.cf32")
            block = getattr(chirphop, modem.replace("-", "_") + "_receiver")(rate_hz=RATE)
            (from_pdu,) = support.frames_in(support.run_chain(samples, block, "frames"))
            (from_array,) = chirphop.decode(samples, RATE, modem)
            (line,) = self.decode("a.cf32", "--rate", RATE, "--modem", modem)
            for key, kind in types.items():
                with self.subTest(modem=modem, key=key):
                    self.assertEqual(type(from_array[key]).__name__, kind)
                    self.assertEqual(type(from_pdu[key]).__name__, kind)
                    self.assertIn(type(line[key]).__name__, in_json.get(kind, [kind]))

    def test_the_gateway_adds_its_times(self):
        one_frame("lora").tofile(self.folder / "a.cf32")
        words = ["--replay", "a.cf32", "--rate", RATE, "--center", "868.1M", "--json"]
        frame = json.loads(self.command("gateway", *words).stdout)
        self.assertLessEqual(set(RELEASED["frame_keys"]["lora"]), set(frame))
        self.assertAlmostEqual(frame["rx_time_s"], frame["time_s"], delta=1e-6)
        self.assertGreater(frame["unix_time_s"], 1e9)


if __name__ == "__main__":
    support.main()

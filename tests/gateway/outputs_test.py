# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the gateway's frames go, and what happens when they cannot."""

import base64
import json
import os
import resource
import signal
import socket
import time

import pmt
from gnuradio import blocks, chirphop, gr

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, Server, beacons, free_port, scene, txpk
from support import wait_until

INPUT = ["air.cf32", "--rate", RATE, "--center", CENTER]
REPLAY = ["--replay", *INPUT, "--freq", FREQ]


class Outputs(live_support.TestCase):
    def test_all_at_once_with_both_modems(self):
        scene(1.8, [(0.1, b'"\x1b\n', {"sf": 8}), (0.3, b"wide", {"bw_hz": 250e3}),
                    (0.2, b"private", {"sync_word": 0x12}),
                    (0.5, b"hops", {"modem": "lr-fhss", "dr": 9})]).tofile(self.folder / "air.cf32")
        (self.folder / "own.plan").write_text(
            "sync-word = 0x34\nlora = 125k 7-9 868.1M\nlora = 250k 7 868.1M\n"
            "lr-fhss = 137k 868.1M\nlr-fhss = 336k 868.1M\n")
        server, port = Server(self), free_port()
        published = self.start_broker(port)
        started = time.time()
        gateway = Gateway(self, "--replay", *INPUT, "--plan", "own.plan", "--server",
                          server.address, "--mqtt", f"127.0.0.1:{port}", "--jsonl", "a.jsonl",
                          "--pcap", "a.pcap", "--save-iq", "iq")
        self.assertRegex(gateway.stop(by=None), r"frames 3, .* noise -(49|50)\.\d dBFS.* dropped 0")

        frames = gateway.frames()
        payloads = [frame["payload"] for frame in frames]
        # Each modem has a thread of its own, so their frames come in any order.
        self.assertCountEqual(payloads, ["221b0a", b"wide".hex(), b"hops".hex()])
        self.assertTrue(started < frames[0]["unix_time_s"] < time.time())
        self.assertEqual((self.folder / "a.jsonl").read_text(), gateway.out.read_text())
        wait_until(lambda: len(published()) == 3 and len(server.uplinks) == 3)
        self.assertEqual([(topic, json.loads(text)) for topic, text in published()],
                         [("chirphop/frames", frame) for frame in frames])
        self.assertCountEqual(
            [(each["datr"], each["codr"], each.get("hpw")) for each in server.uplinks],
            [("SF8BW125", "4/5", None), ("SF7BW250", "4/5", None), ("M0CW137", "4/6", 8)])
        self.assertEqual(self.dissect("a.pcap", "loratap.channel.sf", "loratap.channel.bandwidth"),
                         [["8", "1"], ["7", "2"]])
        saved = sorted((self.folder / "iq").glob("*.sigmf-meta"))
        self.assertCountEqual([[each.hex() for each in self.payloads(path)] for path in saved],
                              [[each] for each in payloads])

    def test_dead_outputs_never_stop_reception_and_come_back(self):
        beacons(1, 0.1).tofile(self.folder / "air.cf32")
        os.mkfifo(self.folder / "pipe")
        udp, tcp = free_port(socket.SOCK_DGRAM), free_port()
        gateway = Gateway(self, *REPLAY, "--loop", "--server", f"127.0.0.1:{udp}", "--keepalive",
                          0.1, "--mqtt", f"127.0.0.1:{tcp}", "--jsonl", "/dev/full", "--pcap",
                          "pipe")
        gateway.wait_for_frames(8)
        for words in ("No space left", "no answer", "cannot publish"):
            gateway.wait_for(lambda: words in gateway.log())

        server, published = Server(self, udp), self.start_broker(tcp)
        gateway.wait_for(lambda: server.uplinks and published())
        for reader in range(2):
            with (self.folder / "pipe").open("rb") as pipe:
                self.assertEqual(pipe.read(100)[:4].hex(), "a1b2c3d4")
            gateway.wait_for(lambda: gateway.log().count("Broken pipe") > reader)
        self.assertRegex(gateway.stop(), r"dropped [1-9]")

    def gateway_without_reader(self, *words, **keywords):
        """The process, and a function that gives its messages."""
        reader, writer = os.pipe()
        os.close(reader)
        with open(writer) as out, (self.folder / "log").open("w") as log:
            process = self.start(support.COMMAND, "gateway", *REPLAY, "--loop", *words, stdout=out,
                                 stderr=log, **keywords)
        return process, (self.folder / "log").read_text

    def test_it_ends_when_its_only_output_is_closed(self):
        beacons(0.25).tofile(self.folder / "air.cf32")
        for words, keywords in [([], {}), (["--pcap", "-"], {}),
                                ([], {"preexec_fn": lambda: os.close(1)})]:
            process, log = self.gateway_without_reader(*words, **keywords)
            self.assertEqual(process.wait(support.TIMEOUT_S), -signal.SIGPIPE, log())
            self.assertEqual(log().count("cannot write standard output"), 1, log())

    def test_a_closed_standard_output_is_given_up_and_the_others_go_on(self):
        beacons(0.25).tofile(self.folder / "air.cf32")
        server, lines = Server(self), self.folder / "a.jsonl"
        lines.touch()
        for words, count in [(["--server", server.address], lambda: len(server.uplinks)),
                             (["--jsonl", lines], lambda: lines.read_text().count("\n"))]:
            process, log = self.gateway_without_reader(*words)
            wait_until(lambda: "no more is written" in log())
            before = count()
            wait_until(lambda: count() >= before + 2)
            process.terminate()
            self.assertEqual(process.wait(support.TIMEOUT_S), 0, log())
            self.assertEqual(log().count("cannot write standard output"), 1, log())

    def test_a_restart_adds_to_the_files_and_a_full_disk_leaves_them_whole(self):
        beacons(0.5).tofile(self.folder / "air.cf32")
        words = [*REPLAY, "--quiet", "--jsonl", "a.jsonl", "--pcap", "a.pcap"]
        Gateway(self, *words).stop(by=None)
        limit = (self.folder / "a.jsonl").stat().st_size * 7 // 4
        Gateway(self, *words, preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (limit, limit))).stop(by=None)
        self.assertEqual(len(self.dissect("a.pcap", "frame.len")), 4)
        lines = (self.folder / "a.jsonl").read_text().splitlines()
        self.assertEqual([json.loads(line)["crc"] for line in lines], ["ok"] * 3)
        self.assert_refused("name another", "gateway", *REPLAY, "--pcap", "a.jsonl")

    def test_decode_has_the_same_outputs(self):
        beacons(0.5).tofile(self.folder / "air.cf32")
        port = free_port()
        words = ["decode", *INPUT, "--plan", "EU868", "--pcap", "-", "--mqtt", f"127.0.0.1:{port}"]
        self.assertIn("cannot publish", self.command(*words, status=1).stderr)
        published = self.start_broker(port)
        (self.folder / "a.pcap").write_bytes(self.command(*words, "--save-iq", "iq").stdout)
        self.assertEqual(len(self.dissect("a.pcap", "frame.len")), 2)
        self.assertEqual(len(list((self.folder / "iq").iterdir())), 4)
        wait_until(lambda: len(published()) == 2)


class Downlinks(live_support.TestCase):
    def connect(self, *words):
        server = Server(self)
        gateway = Gateway(self, "--device", self.device(beacons(0.25), hold_s=0.3), "--plan",
                          "EU868", "--modem", "lora", "--server", server.address, *words)
        gateway.wait_for(lambda: server.uplinks)
        return server, gateway, server.uplinks[0]["tmst"]

    def test_nothing_is_sent_unless_asked_for(self):
        server, gateway, _ = self.connect()
        self.assertEqual(server.ask(txpk(imme=True)), {"error": "TX_FREQ"})
        gateway.stop()
        self.assertIn("transmitting is off", gateway.log())
        self.assertEqual(self.events("burst"), [])

    def test_each_refusal_and_what_is_sent(self):
        server, gateway, then = self.connect("--transmit", "--tx-power", 14)
        for error, keys in [("NONE", {"tmst": then + 2_000_000, "freq": 869.525, "powe": 8}),
                            ("COLLISION_PACKET", {"tmst": then + 2_010_000}),
                            ("TOO_LATE", {"tmst": then}),
                            ("TOO_EARLY", {"tmst": then + 10**9}),
                            ("TX_FREQ", {"imme": True, "freq": 869.95}),
                            ("GPS_UNLOCKED", {"tmms": 10**12})]:
            self.assertEqual(server.ask(txpk(b"timed", **keys)), {"error": error})
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as stranger:
            stranger.sendto(server.datagram(txpk(b"stranger", imme=True)), server.gateway)
        for junk in (b"", b"\2", b"\2ab\3", b"\2ab\3" + b"[" * 60000, b"\2ab\3{\"txpk\":7}",
                     server.datagram(txpk(imme=True, datr="SF99BW\x1b"))):
            server.socket.sendto(junk, server.gateway)
        self.assertEqual(server.ask(txpk(b"at once", imme=True, powe=27, datr="SF9BW500")),
                         {"error": "NONE", "warn": "TX_POWER", "value": 14})

        gateway.wait_for(lambda: self.events("burst"))
        self.hold_at(then / 1e6 + 1.8)
        gateway.wait_for(lambda: len(self.events("burst")) == 2)
        gateway.stop()
        timed, at_once = sorted(self.events("burst"), key=lambda burst: -burst["freq"])
        heard = [self.heard_in(timed, invert_iq=True),
                 self.heard_in(at_once, invert_iq=True, bw_hz=500e3)]
        self.assertEqual([frame.payload for frame in heard], [b"timed", b"at once"])
        self.assertEqual((timed["freq"], at_once["freq"]), (869.525e6, 868.1e6))
        self.assertAlmostEqual(heard[0].time_s, then / 1e6 + 2, delta=5e-6)
        self.assertAlmostEqual(heard[1].power_dbfs - heard[0].power_dbfs, 6, delta=0.3)


class Blocks(live_support.TestCase):
    def receiver_of(self, top, source):
        receiver = chirphop.lora_receiver(rate_hz=RATE, center_hz=CENTER, freq_hz=FREQ)
        top.connect(source, receiver)
        return receiver

    def test_files_and_broker(self):
        port = free_port()
        published = self.start_broker(port)
        top, source = gr.top_block(), blocks.vector_source_c(beacons(0.5))
        receiver = self.receiver_of(top, source)
        recorder = chirphop.frame_recorder(folder=str(self.folder), rate_hz=RATE, center_hz=CENTER)
        top.connect(source, recorder)
        for output in (recorder, chirphop.pcap_writer(path=str(self.folder / "a.pcap")),
                       chirphop.mqtt_publisher(broker=f"127.0.0.1:{port}", topic="own")):
            top.msg_connect(receiver, "frames", output, "in")
        top.run()
        wait_until(lambda: [topic for topic, _ in published()] == ["own"] * 2)
        self.assertEqual(len(self.dissect("a.pcap", "frame.len")), 2)
        self.assertEqual([self.payloads(path) for path in sorted(self.folder.glob("*-meta"))],
                         [[b"0.10"], [b"0.35"]])

    def test_the_forwarder_keeps_the_radios_time(self):
        stamp = pmt.make_tuple(pmt.from_uint64(100), pmt.from_double(0.5))
        tags = [gr.tag_utils.python_to_tag((0, pmt.intern(key), value))
                for key, value in [("rx_time", stamp), ("rx_rate", pmt.from_double(RATE))]]
        top, frames = gr.top_block(), blocks.message_debug()
        source = blocks.vector_source_c(beacons(0.25), tags=tags)
        top.msg_connect(self.receiver_of(top, source), "frames", frames, "store")
        top.run()

        server, top, sink = Server(self), gr.top_block(), blocks.message_debug()
        forwarder = chirphop.packet_forwarder(server=server.address, transmit_low_hz=863e6,
                                              transmit_high_hz=870e6)
        top.msg_connect(forwarder, "downlinks", sink, "store")
        top.start()
        self.addCleanup(top.wait)
        self.addCleanup(top.stop)
        forwarder._post(pmt.intern("in"), frames.get_message(0))
        wait_until(lambda: server.uplinks)
        (rxpk,) = server.uplinks
        self.assertEqual(base64.b64decode(rxpk["data"]), b"0.10")
        self.assertAlmostEqual(rxpk["tmst"], 100.6e6 + len(chirphop.encode("0.10", 1e6)), delta=3)
        self.assertEqual(server.ask(txpk(tmst=rxpk["tmst"])), {"error": "TOO_LATE"})
        # Between frames the block has only the computer's clock, so a busy machine may miss any
        # one slot. Of slots that reach minutes ahead, the first that it makes is checked.
        slots = [rxpk["tmst"] + 500_000 * n**2 for n in range(1, 16)]
        taken = [slot for slot in slots if server.ask(txpk(tmst=slot)) == {"error": "NONE"}]
        self.assertIn(slots[-1], taken)
        wait_until(sink.num_messages)
        transmitter = chirphop.lora_transmitter(rate_hz=RATE)
        sent = support.run_chain([sink.get_message(0)], transmitter, None)
        tagged = {str(tag.key): pmt.to_python(tag.value) for tag in sent.tags()}
        self.assertIn(round(1e6 * sum(tagged["tx_time"])), taken)
        self.assertEqual(tagged["tx_freq"], FREQ)
        self.assertEqual(chirphop.decode(sent.data(), RATE, invert_iq=True)[0].payload, b"answer")

    def test_the_forwarder_after_a_step_of_the_clock_and_with_fsk(self):
        (frame,) = chirphop.decode(beacons(0.3), RATE, center_hz=CENTER, freq_hz=FREQ)
        fsk = {"modu": "FSK", "datr": 50000, "fdev": 25000, "ncrc": False}
        for is_connected, error in [(True, "NONE"), (False, "TX_FREQ")]:
            server, top, sink = Server(self), gr.top_block(), blocks.message_debug()
            forwarder = chirphop.packet_forwarder(server=server.address, transmit_low_hz=863e6,
                                                  transmit_high_hz=870e6)
            top.msg_connect(forwarder, "fsk_downlinks" if is_connected else "downlinks", sink,
                            "store")
            top.start()
            self.addCleanup(top.wait)
            self.addCleanup(top.stop)
            about = {key: value for key, value in frame.items() if key != "payload"}
            for count, time_s in enumerate((1000.0, 2.0), 1):
                forwarder._post(pmt.intern("in"), support.pdu(b"up", **about, rx_time_s=time_s))
                wait_until(lambda: len(server.uplinks) == count)
            self.assertEqual(server.ask(txpk(tmst=200_000_000)), {"error": "NONE"})
            self.assertEqual(server.ask(txpk(imme=True, **fsk)), {"error": error})
            wait_until(lambda: sink.num_messages() == is_connected)


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""MQTT over TLS, against a real mosquitto."""

import json
import os
from unittest import mock

from gnuradio import blocks, chirphop, gr

import live_support
import support
from certificates import Authority
from live_support import CENTER, FREQ, RATE, Gateway, beacons, free_port
from support import wait_until

INPUT = ["air.cf32", "--rate", RATE, "--center", CENTER, "--freq", FREQ, "--sf", 7]


class Tls(live_support.TestCase):
    def setUp(self):
        super().setUp()
        self.authority, self.port = Authority(self.folder, "ours"), free_port()
        self.broker = f"mqtts://localhost:{self.port}"
        beacons(0.25).tofile(self.folder / "air.cf32")

    def serve(self, hosts=("localhost", "127.0.0.1"), more=""):
        """Returns a function that gives the payloads that have been published since."""
        certificate, key = self.authority.issue("broker", hosts)
        self.plain_port = next(port for port in iter(free_port, None) if port != self.port)
        # As root, mosquitto would become a user who cannot read the test's folder.
        published = self.start_broker(self.plain_port, (
            f"user root\nlistener {self.port} 127.0.0.1\ncafile {self.authority.path}\n"
            f"certfile {certificate}\nkeyfile {key}\n{more}"))
        return lambda: [bytes.fromhex(json.loads(text)["payload"]) for _, text in published()]

    def publish(self, broker, *words, status=0):
        return self.command("decode", *INPUT, "--mqtt", broker, *words, status=status).stderr

    def test_only_a_broker_of_the_trusted_authority_gets_frames(self):
        published, other = self.serve(), Authority(self.folder, "other")
        self.assertIn("not trusted", self.publish(self.broker, status=1))
        self.publish(f"mqtts://127.0.0.1:{self.port}", "--mqtt-ca", self.authority.path)
        with mock.patch.dict(os.environ, SSL_CERT_FILE=str(self.authority.path)):
            self.publish(self.broker)
            self.assertIn("not trusted",
                          self.publish(self.broker, "--mqtt-ca", other.path, status=1))
        self.publish(f"mqtt://127.0.0.1:{self.plain_port}")
        wait_until(lambda: len(published()) >= 3)
        self.assertEqual(published(), [b"0.10"] * 3)

    def test_a_certificate_for_another_host_is_refused(self):
        published = self.serve(hosts=["broker.example"])
        for host in ("localhost", "127.0.0.1"):
            self.assertIn(f"not for {host}", self.publish(
                f"mqtts://{host}:{self.port}", "--mqtt-ca", self.authority.path, status=1))
        self.assertEqual(published(), [])

    def test_a_client_certificate_in_the_command_and_the_block(self):
        published = self.serve(more="require_certificate true\n")
        certificate, key = self.authority.issue("gateway")
        trust = [self.broker, "--mqtt-ca", self.authority.path]
        self.assertIn("client certificate", self.publish(*trust, status=1))
        self.publish(*trust, "--mqtt-cert", certificate, "--mqtt-key", key)

        top = gr.top_block()
        receiver = chirphop.lora_receiver(rate_hz=RATE, center_hz=CENTER, freq_hz=FREQ)
        publisher = chirphop.mqtt_publisher(broker=self.broker, ca=str(self.authority.path),
                                            cert=str(certificate), key=str(key))
        top.connect(blocks.vector_source_c(beacons(0.25)), receiver)
        top.msg_connect(receiver, "frames", publisher, "in")
        top.run()
        wait_until(lambda: published() == [b"0.10"] * 2)

    def test_the_gateway_waits_for_a_broker_that_is_down(self):
        gateway = Gateway(self, "--replay", *INPUT, "--loop", "--mqtt", self.broker, "--mqtt-ca",
                          self.authority.path)
        gateway.wait_for(lambda: "cannot publish" in gateway.log())
        published = self.serve()
        gateway.wait_for(published)
        gateway.stop()

    def test_files_that_cannot_be_used_are_refused_at_the_start(self):
        certificate, key = self.authority.issue("gateway")
        _, other_key = self.authority.issue("other")
        for fix, broker, *words in [
                ("write it as mqtts://", f"127.0.0.1:{self.port}", "--mqtt-ca", certificate),
                ("not a broker", f"ws://localhost:{self.port}"),
                ("cannot open missing", self.broker, "--mqtt-ca", "missing"),
                ("no authority's certificate", self.broker, "--mqtt-ca", key),
                ("give both", self.broker, "--mqtt-cert", certificate),
                ("holds no certificate", self.broker, "--mqtt-cert", key, "--mqtt-key", key),
                ("not the key", self.broker, "--mqtt-cert", certificate, "--mqtt-key", other_key)]:
            self.assert_refused(fix, "decode", *INPUT, "--mqtt", broker, *words)


if __name__ == "__main__":
    support.main()

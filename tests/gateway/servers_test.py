# SPDX-License-Identifier: GPL-3.0-or-later
"""A node's join and its confirmed uplink over both protocols, and servers that misbehave."""

import base64
import struct
import subprocess

import live_support
import support
from certificates import Authority
from live_support import CENTER, FREQ, Gateway, Server, scene, txpk
from packets import derived, join_accept, lorawan_data, signed
from station_server import StationServer, dnmsg, router_config

EUI = "0016c001ff10a235"
APP_KEY, DEV_EUI, ADDRESS = bytes(range(16)), bytes(range(1, 9)), 0xE0012345
REQUEST = signed(APP_KEY, b"\0" + bytes(8) + DEV_EUI + b"\7\0")
ACCEPT_BODY = b"\1\0\0\0\0\0" + struct.pack("<IBB", ADDRESS, 0, 1)
SESSION = [derived(APP_KEY, tag, ACCEPT_BODY[:6] + b"\7\0") for tag in (1, 2)]
CONFIRMED = lorawan_data(ADDRESS, 0, *SESSION, b"21.5", mtype=4)
ANSWERS = [join_accept(APP_KEY, ACCEPT_BODY),
           lorawan_data(ADDRESS, 0, *SESSION, mtype=3, fport=None, flags=0x20)]


class Exchange(live_support.TestCase):
    def join_and_confirm(self, words, uplinks, answer):
        """`uplinks` gives what the server has, and `answer` sends a payload in one's RX1."""
        samples = scene(2, [(0.5, REQUEST, {}), (1.8, CONFIRMED, {})])
        gateway = Gateway(self, "--device", self.device(samples, hold_s=0.1), "--eui", EUI,
                          "--center", CENTER, "--transmit", *words)
        gateway.wait_for(lambda: ": connected" in gateway.log() and "forwarding" in gateway.log())
        for index, hold_s in enumerate((0.8, 2.1)):
            self.hold_at(hold_s)
            gateway.wait_for(lambda: len(uplinks()) > index)
            answer(uplinks()[index], ANSWERS[index])
            self.hold_at(hold_s + 0.6)
            gateway.wait_for(lambda: len(self.events("burst")) > index)

        start_s = self.events("receive")[0]["time"]
        for frame, burst, payload in zip(gateway.wait_for_frames(2), self.events("burst"), ANSWERS):
            heard = self.heard_in(burst, invert_iq=True)
            self.assertEqual((heard.payload, heard.sync_word, burst["freq"]), (payload, 0x34, FREQ))
            end_s = start_s + frame["time_s"] + frame["duration_s"]
            self.assertAlmostEqual(heard.time_s, end_s + 1, delta=20e-6)
        return gateway

    def test_over_udp(self):
        server = Server(self)

        def answer(uplink, payload):
            request = txpk(payload, tmst=uplink["tmst"] + 10**6)
            self.assertEqual(server.ask(request), {"error": "NONE"})
        address = server.address.replace("127.0.0.1", "localhost")
        self.join_and_confirm(["--plan", "EU868", "--modem", "lora", "--server", address],
                              lambda: server.uplinks, answer)
        self.assertEqual([base64.b64decode(each["data"]) for each in server.uplinks],
                         [REQUEST, CONFIRMED])

    def test_over_basics_station_with_tls_and_the_servers_plan(self):
        authority = Authority(self.folder, "ours")
        server = StationServer(self, authority.issue("server"), token="Bearer s3cret")

        def answer(uplink, payload):
            server.send(dnmsg(uplink, payload))
            server.ping()
        gateway = self.join_and_confirm(
            ["--station", server.uri, "--station-ca", authority.path,
             "--station-token", "Authorization: Bearer s3cret"],
            lambda: server.received("jreq") + server.received("updf"), answer)

        (request,), (data,) = server.received("jreq"), server.received("updf")
        self.assertEqual(server.routers, ["0016:c001:ff10:a235"])
        self.assertEqual([request[key] for key in ("DevEui", "DevNonce", "DR", "Freq")],
                         ["08-07-06-05-04-03-02-01", 7, 5, FREQ])
        self.assertEqual(struct.pack("<BiBHB", *(data[key] for key in (
            "MHdr", "DevAddr", "FCtrl", "FCnt", "FPort"))) + bytes.fromhex(data["FRMPayload"])
            + struct.pack("<i", data["MIC"]), CONFIRMED)
        self.assertAlmostEqual(data["RefTime"], server.config["MuxTime"], delta=support.TIMEOUT_S)
        self.hold_at(3.3)
        gateway.wait_for(lambda: len(server.received("dntxed")) == 2)
        sent = server.received("dntxed")[1]
        self.assertEqual((sent["diid"], sent["xtime"]), (2**40, data["upinfo"]["xtime"] + 10**6))
        self.assertIn("server up, downlinks 2, refused 0", gateway.stop())
        self.assertEqual(gateway.log().count("no place for LR-FHSS"), 1)
        self.assertNotIn("s3cret", gateway.log())


class Station(live_support.TestCase):
    def listen(self, server, *words, uri=None, seconds=1):
        """A gateway whose radio has an uplink in each half second, and waits before the first."""
        frames = [(0.2 + 0.5 * index, lorawan_data(1, index, *SESSION), {})
                  for index in range(2 * seconds)]
        self.gateway = Gateway(self, "--device", self.device(scene(seconds, frames), hold_s=0.1),
                               "--center", CENTER, "--station", uri or server.uri, *words)

    def wait_for_log(self, words, count=1):
        self.gateway.wait_for(lambda: self.gateway.log().count(words) >= count)

    def uplink(self, server, index):
        """Lets the radio play that frame, and returns what the server gets."""
        self.wait_for_log("forwarding")
        self.hold_at(0.5 * index + 0.6)
        self.gateway.wait_for(lambda: index in [each["FCnt"] for each in server.received("updf")])
        return server.received("updf")[-1]

    def test_certificates_and_tokens_are_checked(self):
        ours, theirs = Authority(self.folder, "ours"), Authority(self.folder, "theirs")
        trust = ("--station-ca", ours.path)
        certificate, key = ours.issue("gateway")
        for keys, words, news in [
                ({"identity": theirs.issue("a")}, trust, "is not trusted"),
                ({"identity": ours.issue("b")}, (), "is not trusted"),
                ({"identity": ours.issue("c", ("other.invalid",))}, trust, "not for localhost"),
                ({"identity": ours.issue("d"), "token": "x"}, trust, "HTTP status 401"),
                ({"identity": ours.issue("e"), "client_authority": ours.path}, trust, "trying"),
                ({"identity": ours.issue("f"), "client_authority": ours.path},
                 (*trust, "--station-cert", certificate, "--station-key", key), ": connected")]:
            server = StationServer(self, **keys)
            self.listen(server, *words)
            self.wait_for_log(news)
            self.assertEqual(bool(server.routers), news == ": connected")
            self.gateway.stop()

        server = StationServer(self, ours.issue("g"))
        server.muxs_uri = f"ws://localhost:{server.port}/"
        self.listen(server, *trust)
        self.wait_for_log("without TLS")
        for fix, words in [("wss://", ["http://localhost"]),
                           ("need TLS", ["ws://localhost:1", "--station-token", "x"]),
                           ("PEM", ["wss://localhost:1", "--station-ca", key]),
                           ("give both", ["wss://localhost:1", "--station-cert", certificate])]:
            self.assert_refused(fix, "gateway", "--device", self.device(), "--station", *words)

    def test_a_trust_file_may_be_an_intermediate_and_all_may_be_der(self):
        authority = Authority(self.folder, "middle", Authority(self.folder, "root"))
        words = []
        for option, kind, path in zip(("ca", "cert", "key"), ("x509", "x509", "pkey"),
                                      (authority.path, *authority.issue("gateway"))):
            subprocess.run(["openssl", kind, "-in", path, "-outform", "DER", "-out", f"{path}.der"],
                           check=True)
            words += [f"--station-{option}", f"{path}.der"]
        self.listen(StationServer(self, authority.issue("server")), *words)
        self.wait_for_log(": connected")

    def test_nonsense_a_stall_and_a_restart_cost_no_later_frame(self):
        server = StationServer(self)
        self.listen(server, "--keepalive", 1, seconds=2)
        self.wait_for_log(": connected")
        uplink = self.uplink(server, 0)
        for nonsense in ["", "[" * 9999, b"\xff\0", "[]", {"msgtype": 7}, {"msgtype": "runcmd"},
                         router_config(DRs="\x1b[2J"), router_config(sx1301_conf=[7]),
                         dnmsg(uplink, b"", RX1DR=99), dnmsg(uplink, b"", xtime=-1),
                         dnmsg(uplink, bytes(999)), dnmsg(uplink, b"a")]:
            server.send(nonsense)
        self.wait_for_log("transmitting is off")  # although the server's plan has a band
        self.uplink(server, 1)

        server.stall()
        self.wait_for_log(": connected", 2)
        self.uplink(server, 2)

        server.close()
        server = StationServer(self, port=server.port)
        self.gateway.wait_for(lambda: server.connection)
        server.ping()
        self.uplink(server, 3)
        self.gateway.stop()
        self.assertEqual((len(self.events("open")), self.events("burst")), (1, []))
        self.assertNotIn("\x1b", self.gateway.log())

    def test_rx2_class_c_and_the_users_band(self):
        server = StationServer(self)
        server.config["freq_range"] = [400_000_000, 999_000_000]
        self.listen(server, "--plan", "EU868", "--modem", "lora", "--transmit")
        self.wait_for_log(": connected")
        uplink = self.uplink(server, 0)
        server.send(dnmsg(uplink, b"far", RX1Freq=915_000_000))
        self.wait_for_log("TX_FREQ")
        rx2 = {"RX2DR": 5, "RX2Freq": 869_525_000}
        server.send({"msgtype": "dnmsg", "dC": 2, "diid": 1, "pdu": b"now".hex(), **rx2})
        server.send(dnmsg(uplink, b"second", RX1Freq=915_000_000, **rx2))
        self.gateway.wait_for(lambda: self.events("burst"))
        server.ping()
        self.hold_at(2.1)
        self.gateway.wait_for(lambda: len(self.events("burst")) == 2)
        now, second = (self.heard_in(burst, invert_iq=True) for burst in self.events("burst"))
        self.assertEqual((now.payload, second.payload), (b"now", b"second"))
        end_s = uplink["upinfo"]["xtime"] % 2**48 / 1e6
        self.assertAlmostEqual(second.time_s, end_s + 2, delta=20e-6)

    def test_fsk_goes_both_ways_by_both_protocols(self):
        udp, station = Server(self), StationServer(self)
        (self.folder / "a.plan").write_text("fsk = 125k 868.1M\ntransmit = 863M 870M\n")
        samples = scene(1, [(0.2, CONFIRMED, {"modem": "fsk"})])
        gateway = Gateway(
            self, "--device", self.device(samples, hold_s=0.1),
            "--center", CENTER, "--plan=a.plan", "--transmit", "--server", udp.address,
            "--station", station.uri)
        gateway.wait_for(lambda: gateway.log().count(": connected") == 2)
        self.hold_at(0.5)
        gateway.wait_for(lambda: udp.uplinks and station.received("updf"))
        (rxpk,), (updf,) = udp.uplinks, station.received("updf")
        self.assertEqual((rxpk["modu"], rxpk["datr"], updf["DR"]), ("FSK", 50000, 7))
        station.send(dnmsg(updf, b"one"))
        station.ping()
        udp.ask(txpk(b"two", tmst=rxpk["tmst"] + 1_200_000, modu="FSK", datr=50000, fdev=25000,
                     ncrc=False))
        for count, hold_s in enumerate((1.1, 1.3), 1):
            self.hold_at(hold_s)
            gateway.wait_for(lambda: len(self.events("burst")) == count)
        heard = [self.heard_in(burst, modem="fsk").payload for burst in self.events("burst")]
        self.assertEqual(heard, [b"one", b"two"])

    def test_another_plan_opens_the_radio_again_and_filters_hold(self):
        server = StationServer(self)
        server.config = router_config(867_700_000)
        self.listen(server)
        self.wait_for_log("forwarding")
        server.send(router_config(NetID=[0x13]))
        self.wait_for_log("forwarding", 2)
        self.hold_at(0.6)
        self.gateway.wait_for_frames(1)
        server.send(router_config(NetID=[0]))
        server.ping()
        self.assertEqual(self.uplink(server, 1)["Freq"], FREQ)
        self.assertEqual((len(server.received("updf")), len(self.events("open"))), (1, 2))

    def test_channels_that_cannot_be_heard_leave_the_earlier_ones(self):
        server = StationServer(self)
        self.listen(server)
        self.wait_for_log("forwarding")
        server.send(router_config(433_000_000))
        self.wait_for_log("keeping the earlier channels")
        self.wait_for_log("forwarding", 2)
        self.assertEqual(self.uplink(server, 0)["Freq"], FREQ)


if __name__ == "__main__":
    support.main()

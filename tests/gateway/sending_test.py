# SPDX-License-Identifier: GPL-3.0-or-later
"""What a gateway does about its own transmissions: the band's rules, its leak, and its logs."""

import base64
import urllib.request

import live_support
import support
from live_support import CENTER, Gateway, Server, free_port, scene, txpk
from station_server import StationServer, dnmsg, router_config
from packets import lorawan_data

UPLINK = lorawan_data(1, 0, bytes(16), bytes(16))
PLAN = "lora = 125k 7 868.1M 867.9M\nfsk = 125k 868.3M\nsync-word = 0x34\ntransmit = 863M 870M\n"


class Sending(live_support.TestCase):
    def listen(self, *words, uplinks=(0.2,), plan=PLAN, center=CENTER, **keys):
        (self.folder / "a.plan").write_text(plan or "")
        samples = scene(uplinks[-1] + 0.2, [(each, UPLINK, {}) for each in uplinks])
        self.gateway = Gateway(self, "--device", self.device(samples, hold_s=0.1, **keys),
                               "--center", center, "--transmit", *words,
                               *(["--plan", "a.plan"] if plan else []))
        self.wait_for_log("forwarding", ": connected")

    def wait_for_log(self, *texts):
        self.gateway.wait_for(lambda: all(text in self.gateway.log() for text in texts))

    def play_bursts(self, *holds_s):
        for hold_s in holds_s:
            count = len(self.events("burst"))
            self.hold_at(hold_s)
            self.gateway.wait_for(lambda: len(self.events("burst")) > count)

    def test_it_never_hears_itself_and_shows_what_it_has_sent(self):
        server, second, port = Server(self), Server(self), free_port()
        # The last uplink comes in the middle of a downlink that is 20 dB stronger.
        self.listen("--server", server.address, "--server", second.address, "--show-sent",
                    "--show-bad", "--pcap", "all.pcap", "--web", port, uplinks=(0.2, 2.51),
                    leak=0.4, mirror=0.01)
        fsk = {"modu": "FSK", "datr": 50000, "fdev": 25000, "ncrc": False, "freq": 868.3}
        for time_s, payload, keys in [(1, b"upright", {"ipol": False}), (1.5, b"fsk", fsk),
                                      (2, b"mirrored", {}), (2.5, bytes(40), {})]:
            self.assertEqual(server.ask(txpk(payload, tmst=round(1e6 * time_s), **keys)),
                             {"error": "NONE"})
        self.play_bursts(0.8, 1.3, 1.8, 2.3)
        self.hold_at(3.2)
        self.gateway.wait_for(lambda: len(server.uplinks) >= 2 and len(self.gateway.frames()) >= 6)
        with urllib.request.urlopen(f"http://127.0.0.1:{port}/api/frames") as page:
            self.assertEqual(page.read().count(b'"sent":true'), 4)
        self.assertIn("frames 2,", self.gateway.stop())
        for each in (server, second):
            self.assertEqual([base64.b64decode(up["data"]) for up in each.uplinks], [UPLINK] * 2)
        sent = [frame for frame in self.gateway.frames() if frame.get("sent")]
        self.assertEqual([(frame["modem"], frame["time_s"]) for frame in sent],
                         [("lora", 1), ("fsk", 1.5), ("lora", 2), ("lora", 2.5)])
        self.assertEqual(len(self.gateway.frames()), 6)
        self.assertEqual(self.dissect("all.pcap", "loratap.rssi.packet").count(["255"]), 3)

    def test_udp_keeps_the_rules_only_on_request(self):
        rules = "longest-transmission = 0.4 s\nlisten-before-talk = yes\nregion = EU868\n"
        for words, refused in [((), "NONE"), (("--band-rules",), "DUTY_CYCLE_OVERFLOW")]:
            server, port = Server(self), free_port()
            (self.folder / "radio.log").unlink(missing_ok=True)
            self.listen("--server", server.address, "--tx-power", 20, "--web", port, *words,
                        plan=PLAN + rules)
            self.wait_for_log("demands listen before talk")
            answers = [server.ask(txpk(tmst=10**6 * time_s, **keys)) for time_s, keys in [
                (1, {"powe": 20}), (2, {"datr": "SF10BW125"}), (3, {"datr": "SF10BW125"}),
                (4, {"datr": "SF10BW125"}), (5, {"freq": 869.525}), (60, {}),
                (20, {"freq": 869.525, "datr": "SF12BW125"})]]
            self.assertEqual([each["error"] for each in answers],
                             ["NONE", "NONE", "NONE", refused, "NONE", "NONE", refused])
            self.assertEqual(answers[0].get("value"), 16 if words else None)
            self.play_bursts(0.8)

            def metrics():
                with urllib.request.urlopen(f"http://127.0.0.1:{port}/metrics") as page:
                    return page.read().decode()
            self.gateway.wait_for(lambda: "chirphop_airtime_seconds_total 0.03" in metrics())
            self.assertIn('duty_cycle_ratio{low_hz="868000000",high_hz="868600000"} 0.01',
                          metrics())
            self.assertIn("airtime 0.001 % of 1 % from 868 MHz", self.gateway.stop())

    def uplink_at(self, server):
        self.hold_at(0.6)
        self.gateway.wait_for(lambda: server.received("updf"))
        return server.received("updf")[0]

    def test_basics_station_keeps_its_regions_rules(self):
        server = StationServer(self)
        server.config["max_eirp"] = 30
        self.listen("--station", server.uri, "--tx-power", 27, plan=None)
        uplink = self.uplink_at(server)
        server.send(dnmsg(uplink, b"one", RX1DR=1))
        server.send(dnmsg(uplink, b"two", RxDelay=2))
        self.wait_for_log("DUTY_CYCLE_OVERFLOW")
        server.send(dnmsg(uplink, b"three", RxDelay=2, RX2DR=5, RX2Freq=869_525_000))
        server.ping()
        self.play_bursts(1.1, 3.05)
        one, three = (self.heard_in(burst, invert_iq=True, sf=[7, 11])
                      for burst in self.events("burst"))
        self.assertEqual((one.payload, three.payload), (b"one", b"three"))
        self.assertAlmostEqual(three.power_dbfs - one.power_dbfs, 27 - 16, delta=0.5)

    def test_aws_spellings_upchannels_and_a_channel_at_the_end_of_the_range(self):
        server = StationServer(self)
        server.config = router_config(
            JoinEUI=None, sx1301_conf=None, freq_range=[868_100_000, 868_300_000], region="OTHER",
            upchannels=[[868_100_000, 0, 5], [868_300_000], [868_300_000, 6, 7]])
        self.listen("--station", server.uri, plan=None)
        self.wait_for_log("left out a channel", "listening to 3 channel(s)")
        uplink = self.uplink_at(server)
        server.send(dnmsg(uplink, b"out", RX1Freq=868_050_000))
        self.wait_for_log("TX_FREQ")
        answer = dnmsg(uplink, b"edge", seqno=5, DevEUI="0A-00-00-00-00-00-00-0B")
        del answer["diid"], answer["DevEui"]
        server.send(answer)
        server.send({"msgtype": "dnsched", "schedule": [
            {"pdu": "01", "DR": 5, "Freq": 868_300_000, "xtime": answer["xtime"] + 1_500_000}]})
        server.ping()
        self.play_bursts(1.1, 1.6)
        self.gateway.wait_for(lambda: server.received("dntxed"))
        (sent,) = server.received("dntxed")
        self.assertEqual((sent["seqno"], sent["DevEUI"]), (5, answer["DevEUI"]))
        self.assertEqual([burst["freq"] for burst in self.events("burst")], [868.1e6, 868.3e6])

    def test_an_incomplete_channel_of_a_concentrator_costs_only_itself(self):
        server = StationServer(self)
        (concentrator,) = server.config.pop("sx1301_conf")
        server.config["SX1302_conf"] = [{**concentrator, "chan_Lora_std": {"enable": True}}]
        self.listen("--station", server.uri, plan=None)
        self.wait_for_log("left out a channel: chan_Lora_std", "listening to 2 channel(s)")

    def test_the_demos_join_accept_is_not_forwarded(self):
        server = Server(self)
        self.command("demo", "demo.sigmf-data", "--protocol", "lorawan")
        Gateway(self, "--replay", "demo.sigmf-data", "--freq", "868.1M,868.3M,868.5M", "--server",
                server.address).stop(by=None)
        support.wait_until(lambda: server.statistics)
        types = [base64.b64decode(each["data"])[0] for each in server.uplinks]
        self.assertEqual((types.count(0x00), types.count(0x20)), (1, 0))


if __name__ == "__main__":
    support.main()

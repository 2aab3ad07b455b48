# SPDX-License-Identifier: GPL-3.0-or-later
"""GPS time, fine timestamps, beacons and downlinks at a GPS time, over both protocols."""

import binascii
import struct
import time

import live_support
import support
from live_support import CENTER, Gateway, Server, scene, txpk
from packets import lorawan_data
from station_server import StationServer, dnmsg, router_config

UPLINK = lorawan_data(1, 0, bytes(16), bytes(16))
# The mock's GPSDO has a pulse when its clock is 0.25. A beacon's period starts two seconds later.
PULSE_S, BEACON_GPS_S = 0.25, 128 * 11_000_000
PULSE_GPS_S = BEACON_GPS_S - 2
GPS_TO_UNIX_S = 315964800 - 18
PREAMBLE_S = 8 * 128 / 125e3


def gps_time_of(radio_s):
    """From PULSE_GPS_S on."""
    return radio_s - PULSE_S


class ClassB(live_support.TestCase):
    def listen(self, *words, uplinks=(0.5,), **keys):
        samples = scene(uplinks[-1] + 0.2, [(each, UPLINK, {}) for each in uplinks])
        device = self.device(samples, hold_s=0.3, gps=PULSE_GPS_S + GPS_TO_UNIX_S, **keys)
        self.gateway = Gateway(self, "--device", device, "--center", CENTER, "--transmit",
                               "--time-source", "gpsdo", *words)
        self.wait_for_log("GPS time is locked", ": connected", "forwarding")

    def wait_for_log(self, *texts):
        self.gateway.wait_for(lambda: all(text in self.gateway.log() for text in texts))

    def burst(self, index, hold_s):
        self.hold_at(hold_s)
        self.gateway.wait_for(lambda: len(self.events("burst")) > index)
        return self.events("burst")[index]

    def assert_is_beacon(self, burst, latitude, longitude):
        heard = self.heard_in(burst, sf=9, implicit_header=True, length=17, crc=False)
        self.assertEqual((burst["freq"], heard.preamble, heard.sync_word), (869.525e6, 10, 0x34))
        self.assertAlmostEqual(gps_time_of(heard.time_s), 2.0015, delta=2e-6)
        first = struct.pack("<HI", 0, BEACON_GPS_S)
        second = b"\0" + b"".join(round(share * 2**23).to_bytes(3, "little", signed=True)
                                  for share in (latitude / 90, longitude / 180))
        self.assertEqual(heard.payload, b"".join(
            part + struct.pack("<H", binascii.crc_hqx(part, 0)) for part in (first, second)))

    def test_over_udp_until_the_lock_is_lost(self):
        server = Server(self)
        self.listen("--plan", "EU868", "--modem", "lora", "--server", server.address, "--beacon",
                    "--stat-interval", 0.1, uplinks=(0.5, 5.2), unlock=4.8)
        self.hold_at(0.9)
        self.gateway.wait_for(lambda: server.uplinks and "lati" in [{}, *server.statistics][-1])
        (uplink,), (frame,) = server.uplinks, self.gateway.wait_for_frames(1)
        end_s = gps_time_of(0.5 + frame["duration_s"])
        self.assertEqual(uplink["tmms"], 1000 * PULSE_GPS_S + int(1000 * end_s))
        self.assertAlmostEqual(uplink["ftime"], 1e9 * gps_time_of(0.5 + PREAMBLE_S), delta=100)
        second = time.strftime("%FT%T", time.gmtime(PULSE_GPS_S + GPS_TO_UNIX_S))
        self.assertEqual(uplink["time"][:23], f"{second}.{int(1000 * end_s):03}")
        place = [server.statistics[-1][key] for key in ("lati", "long", "alti")]
        self.assertEqual([round(each, 4) for each in place], [48.1173, -11.5167, 545])

        def ask_at(after_beacon_ms):
            return server.ask(txpk(b"ping", tmms=1000 * BEACON_GPS_S + after_beacon_ms))["error"]
        self.assertEqual([ask_at(each) for each in (-500, 2090, 2120, 3500)],
                         ["COLLISION_BEACON", "COLLISION_BEACON", "NONE", "NONE"])
        self.assert_is_beacon(self.burst(0, 2.1), *place[:2])
        self.hold_at(3.2)
        heard = self.heard_in(self.burst(1, 4.2), invert_iq=True)
        self.assertAlmostEqual(gps_time_of(heard.time_s), 4.12, delta=2e-6)

        self.hold_at(5)
        self.wait_for_log("the GPSDO has no lock")
        self.assertEqual(ask_at(5000), "GPS_UNLOCKED")
        self.hold_at(6)
        self.gateway.wait_for(lambda: len(server.uplinks) == 2)
        self.assertFalse({"tmms", "ftime"} & server.uplinks[1].keys())
        self.assertIn("GPS unlocked", self.gateway.stop())
        self.assertEqual(len(self.events("burst")), 2)

    def test_over_basics_station(self):
        server = StationServer(self)
        server.config = router_config(bcning={"DR": 3, "layout": [2, 8, 17], "freqs": [869525000]})
        self.listen("--station", server.uri, "--location", "-33.9,151.2,20")
        self.hold_at(0.9)
        self.gateway.wait_for(lambda: server.received("updf"))
        (uplink,) = server.received("updf")
        info = uplink["upinfo"]
        self.assertAlmostEqual(info["gpstime"] - 10**6 * PULSE_GPS_S,
                               info["xtime"] % 2**48 - 1e6 * PULSE_S, delta=1)
        self.assertAlmostEqual(info["fts"], 1e9 * gps_time_of(0.5 + PREAMBLE_S), delta=100)
        ping_us = 10**6 * BEACON_GPS_S + 2_150_000
        server.send(dnmsg(uplink, b"ping", dC=1, DR=5, Freq=868_100_000, gpstime=ping_us))
        server.send({"msgtype": "dnsched", "schedule": [
            {"pdu": b"all".hex(), "DR": 5, "Freq": 869_525_000, "gpstime": ping_us + 300_000}]})
        server.ping()
        self.assert_is_beacon(self.burst(0, 2.1), -33.9, 151.2)
        self.hold_at(3.2)
        for index, hold_s, time_s in [(1, 4.2, 4.15), (2, 4.5, 4.45)]:
            heard = self.heard_in(self.burst(index, hold_s), invert_iq=True)
            self.assertAlmostEqual(gps_time_of(heard.time_s), time_s, delta=2e-6)
        self.gateway.wait_for(lambda: server.received("dntxed"))
        self.assertEqual([each["gpstime"] for each in server.received("dntxed")], [ping_us])

    def test_a_pulse_and_the_computers_clock(self):
        for late_s, news in [(0, "GPS time is locked"), (0.5, "does not agree with the pulse")]:
            device = f"uhd:type=soapy,driver=mock,log={self.folder / 'radio.log'},pps={late_s}"
            self.gateway = Gateway(self, "--device", device, "--freq", 868.1e6, "--sf", 7,
                                   "--time-source", "external", "--gps-pps")
            self.wait_for_log(news)
            self.gateway.stop()

    def test_mistakes(self):
        words = ["gateway", "--device", self.device(), "--plan", "EU868", "--server", "localhost"]
        self.assert_refused("GPS time", *words, "--transmit", "--beacon")
        self.assert_refused("--time-source external", *words, "--gps-pps")
        self.assert_refused("degrees north", *words, "--location", "91,0")


if __name__ == "__main__":
    support.main()

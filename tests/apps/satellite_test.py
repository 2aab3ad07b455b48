# SPDX-License-Identifier: GPL-3.0-or-later
"""A satellite's pass that skyfield has made, through every way to take its Doppler shift out."""

import json
import re
import socket
import sys
import time
from datetime import timedelta

import numpy as np
from gnuradio import chirphop

import live_support
import support
from live_support import Gateway

sys.path.insert(0, str(support.ROOT / "benchmarks"))

from satellite_pass import ELEMENTS, OVERHEAD, Pass  # noqa: E402

ORBIT = Pass()
CARRIER, RATE, LEAD_S = 868e6, 250e3, 0.1
SLOW = {"sf": 12, "bw_hz": 62.5e3}
INPUT = ["air.cf32", "--rate", RATE, "--center", CARRIER]
ORBITING = ["--tle", "iss.tle", "--location", ORBIT.location]
OTHER = """0 CBERS 2
1 28057U 03049A   06177.78615833  .00000060  00000-0  35940-4 0  1836
2 28057  98.4283 247.6961 0000884  88.1964 271.9322 14.35478080140550
"""


class Satellite(live_support.TestCase):
    def record(self, start_s, offset_hz=0, **settings):
        """One frame at this time from the overhead. It sets `start`, as a Unix time."""
        frame = ORBIT.heard(b"from orbit", start_s, RATE, CARRIER + offset_hz, **settings)
        time = np.arange(len(frame)) / RATE
        # The channel's offset is delayed too, which heard() has put into its carrier.
        self.samples = support.noisy(frame * np.exp(2j * np.pi * offset_hz * time), 1,
                                     pad=round(LEAD_S * RATE)) + np.complex64(3 + 2j)
        self.samples.tofile(self.folder / "air.cf32")
        self.start = OVERHEAD.timestamp() + start_s - LEAD_S
        (self.folder / "iss.tle").write_text(ELEMENTS)
        (self.folder / "shifts.txt").write_text("".join(
            f"{OVERHEAD.timestamp() + each} {ORBIT.shift_hz(each, CARRIER + offset_hz)}\n"
            for each in np.arange(-250, 250, 0.5)))

    def assert_at_rest(self, frames, start_s, offset_hz=0):
        (frame,) = frames
        self.assertIn(frame["payload"], (b"from orbit", b"from orbit".hex()))
        self.assertAlmostEqual(frame["doppler_hz"], ORBIT.shift_hz(start_s, CARRIER + offset_hz),
                               delta=15)
        self.assertAlmostEqual(frame["cfo_hz"], 0, delta=500 if frame["modem"] == "fsk" else 15)
        self.assertAlmostEqual(frame["time_s"], LEAD_S, delta=3e-4)
        return frame

    def test_elements_and_a_table_take_out_carrier_drift_and_clock(self):
        for start_s, source in [(-1, ORBITING), (150, ORBITING),
                                (-100, ["--doppler-file", "shifts.txt"])]:
            with self.subTest(start_s):
                self.record(start_s, 60e3, **SLOW)
                words = [*INPUT, "--freq", CARRIER + 60e3, "--sf", 12, "--bw", "62.5k"]
                self.assertEqual(self.decode(*words), [])
                frame = self.assert_at_rest(
                    self.decode(*words, *source, "--start-time", self.start), start_s, 60e3)
                self.assertAlmostEqual(frame["drift_hz_s"], 0, delta=2)
                self.assertAlmostEqual(frame["clock_ppm"], 0, delta=0.2)
                self.assertAlmostEqual(frame["unix_time_s"], self.start + LEAD_S, delta=1e-3)

    def test_every_modem_in_python(self):
        for modem, settings in [("lr-fhss", {"dr": 9}), ("fsk", {}), ("sfusion", {"sf": 8})]:
            with self.subTest(modem):
                self.record(-20, modem=modem, **settings)
                self.samples = self.samples + 2 * np.pad(ORBIT.heard(
                    b"from orbit", -20, RATE, CARRIER, modem=modem, **settings),
                    round(LEAD_S * RATE))
                self.assert_at_rest(chirphop.decode(
                    self.samples, RATE, modem, center_hz=CARRIER, tle=self.folder / "iss.tle",
                    location=ORBIT.location, start_time=self.start, **settings), -20)

    def test_a_block_and_a_gateway(self):
        self.record(-3, sf=10)
        block = chirphop.lora_receiver(
            rate_hz=RATE, center_hz=CARRIER, doppler_file=self.folder / "shifts.txt",
            start_time=OVERHEAD - timedelta(seconds=3 + LEAD_S), sf=10)
        self.assert_at_rest(support.frames_in(support.run_chain(self.samples, block, "frames")),
                            -3)
        gateway = Gateway(self, "--replay", *INPUT, "--freq", CARRIER, "--sf", 10, *ORBITING,
                          "--start-time", "2008-09-20 21:59:56.9+02:00")
        gateway.stop(by=None)
        self.assertIn("following ISS (ZARYA)", gateway.log())
        self.assert_at_rest(gateway.frames(), -3)

    def test_an_input_without_a_time_is_live(self):
        self.record(-3, sf=9)
        now = time.time()
        (self.folder / "now.txt").write_text(f"{now - 10} 1000\n{now + 1000} 1000\n")
        (frame,) = self.decode("-", "--format", "cf32", *INPUT[1:], "--doppler-file", "now.txt",
                               stdin=self.samples.tobytes())
        self.assertEqual(frame["doppler_hz"], 1000)
        self.assertTrue(now - 1 < frame["unix_time_s"] < time.time() + 1)

    def test_a_tracking_program_steers_a_gateway(self):
        frame = 0.03 * chirphop.encode(b"steered", 1e6, sf=9, bw_hz=62.5e3)
        air = support.noisy(frame * np.exp(2j * np.pi * 0.13 * np.arange(len(frame))), 1e-4, 10**6)
        gateway = Gateway(self, "--device", self.device(air, hold_s=0.1, loop=1), "--center", 868e6,
                          "--freq", 868.1e6, "--sf", 9, "--bw", "62.5k", "--rigctl", 0)
        gateway.wait_for(lambda: "for a downlink at 868.1 MHz" in gateway.log())
        port = int(re.search(r"rigctl is at 127.0.0.1:(\d+)", gateway.log())[1])
        with socket.create_connection(("127.0.0.1", port), support.TIMEOUT_S) as client:
            lines = client.makefile("rw")

            def ask(command):
                print(command, file=lines, flush=True)
                return lines.readline().strip()
            self.assertEqual([ask(each) for each in ("t", "f", "AOS", "F nonsense", "F  868130000",
                                                     "f", "\\dump_state")],
                             ["0", "868100000", "RPRT 0", "RPRT -1", "RPRT 0", "868130000",
                              "RPRT -11"])
            started = time.monotonic()
            gateway.wait_for(lambda: self.hold_at(time.monotonic() - started) or gateway.frames())
        self.assertEqual(gateway.frames()[0]["doppler_hz"], 30000)

    def test_tinygs_settings_choose_the_format_and_the_satellite(self):
        self.record(40, sf=9, bw_hz=125e3, implicit_header=True, cr="4/8", crc=False, ldro="on",
                    invert_iq=True)
        (self.folder / "iss.tle").write_text(OTHER + ELEMENTS)
        settings = {"mode": "LoRa", "freq": 868.0, "bw": 125.0, "sf": 9, "cr": 8, "sw": 18, "pl": 8,
                    "crc": False, "iIQ": True, "fldro": 1, "len": 10, "sat": "ISS", "NORAD": 25544}
        (self.folder / "a.json").write_text(json.dumps(settings))
        words = [*INPUT, *ORBITING, "--start-time", self.start, "--plan"]
        self.assert_at_rest(self.decode(*words, "a.json"), 40)
        (self.folder / "a.plan").write_bytes(
            self.command("plan", "channels", "--plan", "a.json").stdout)
        self.assert_at_rest(self.decode(*words, "a.plan"), 40)
        for change, fix in [({"mode": "FSK"}, "--modem fsk"), ({"sf": 13}, "sf must be")]:
            (self.folder / "a.json").write_text(json.dumps({**settings, **change}))
            self.assert_refused(fix, "decode", *words, "a.json")

    def test_mistakes_name_their_fix(self):
        self.record(0)
        (self.folder / "two.tle").write_text(OTHER + ELEMENTS)
        (self.folder / "typo.tle").write_text(ELEMENTS.replace("51.6416", "51.6417"))
        (self.folder / "whole.txt").write_text("1221940800 868001000\n")
        start = ["--start-time", self.start]
        for fix, words in [
                ("--start-time", ORBITING), ("--location", ["--tle", "iss.tle", *start]),
                ("--satellite", [*ORBITING[2:], "--tle", "two.tle", *start]),
                ("no satellite 'Mir'", [*ORBITING, "--satellite", "Mir", *start]),
                ("checksum", [*ORBITING[2:], "--tle", "typo.tle", *start]),
                ("in UTC", ["--doppler-file", "shifts.txt", "--start-time", self.start + 7200]),
                ("subtract the carrier", ["--doppler-file", "whole.txt", *start]),
                ("only one of", [*ORBITING, "--doppler-file", "shifts.txt"]),
                ("of now", ["--rigctl", 0, *start]), ("is no time", ["--start-time", "noon"])]:
            self.assert_refused(fix, "decode", *INPUT, *words)
        self.assert_refused("centre", "decode", *INPUT[:3], *ORBITING, *start)
        self.assertIn("30 days", self.command("decode", *INPUT, *ORBITING, "--start-time",
                                              self.start + 30 * 86400).stderr)

    def test_a_drift_beyond_the_search_is_told(self):
        self.record(0)
        for drift, is_told in [(400, False), (800, True)]:
            said = self.command("decode", *INPUT, "--max-drift", drift).stderr
            self.assertEqual("SF12 and 125 kHz, where the search reaches 419 Hz/s" in said, is_told)


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The oddities of real radios, which the mock radio copies from their drivers."""

import json

import numpy as np

import live_support
import support
from live_support import FREQ, Gateway, Server, beacons, scene, txpk

LISTEN = ["--freq", FREQ, "--sf", 7]


class Case(live_support.TestCase):
    def stream_of(self, device, *words):
        """The receiver's settings once its samples flow."""
        gateway = Gateway(self, "--device", device, *words)
        gateway.wait_for(lambda: "listening" in gateway.log())
        gateway.stop()
        return self.events("receive")[-1]

    def assert_has(self, event, **expected):
        self.assertEqual({key: event[key] for key in expected}, expected)


class Usrp(Case):
    def transmit(self, frequencies_mhz, *words, band="863M 870M", **keys):
        """Runs a B210 that is asked for a downlink on each frequency in turn."""
        (self.folder / "a.plan").write_text(f"lora = 125k 7 868.1M\ntransmit = {band}")
        server = Server(self)
        gateway = Gateway(self, "--device", self.device(model="b210", hold_s=0.1, **keys), "--plan",
                          "a.plan", "--server", server.address, "--eui", "01" * 8, "--transmit",
                          *words)
        gateway.wait_for(lambda: "listening" in gateway.log())
        for index, freq in enumerate(frequencies_mhz):
            answer = server.ask(txpk(freq=freq, tmst=600_000 * (index + 1)))
            self.assertEqual(answer, {"error": "NONE"})
            self.hold_at(0.6 * index + 0.45)
            gateway.wait_for(
                lambda: len(self.events("burst") + self.events("failed burst")) > index)
        return gateway

    def test_a_b210_sends_while_it_receives_on_both_inputs(self):
        gateway = self.transmit([868.1, 869.525], "--inputs", 2, "--time-source", "external")
        self.assertIn("downlinks 2, refused 0", gateway.stop())
        self.assertIn("45 dB below this radio's full power", gateway.log())
        for burst, freq in zip(self.events("burst"), (868.1e6, 869.525e6)):
            self.assert_has(burst, freq=freq, channels=2, gain2=0, energy2=0)
            self.assertEqual(self.heard_in(burst, invert_iq=True).payload, b"answer")
        self.assertEqual(self.events("interruption"), [])

        lines = (self.folder / "radio.log").read_text().splitlines()
        order = [json.loads(line)["event"] for line in lines]
        self.assertEqual(order[-5:], ["time reloaded", "time set", "receive", "burst", "burst"])

    def test_the_lo_moves_only_for_a_burst_out_of_reach(self):
        gateway = self.transmit([923.3, 927.5], "--tx-gain", 80, band="863M 928M")
        gateway.stop()
        self.assertNotIn("full power", gateway.log())
        self.assertEqual([(burst["freq"], burst["gain"]) for burst in self.events("burst")],
                         [(923.3e6, 80), (927.5e6, 80)])
        self.assertEqual([event["lo"] for event in self.events("interruption")], [923.3e6])

    def test_late_and_broken_bursts_do_not_count_as_sent(self):
        gateway = self.transmit([868.1] * 3, late=0, underflow=2)
        gateway.wait_for(lambda: "(an underflow)" in gateway.log())
        self.assertIn("downlinks 1, refused 2", gateway.stop())
        self.assertEqual(gateway.log().count("reached the radio too late"), 1)

    def test_encode_fails_if_its_burst_does(self):
        result = self.command("encode", "--device", self.device(model="b210", underflow=0),
                              "--freq", FREQ, "--text", "once", status=1)
        self.assertIn("the frame was not sent", result.stderr)

    def test_the_clock_and_the_filter_suit_the_rate(self):
        # The clock that a B210 starts with makes no 2.4 MS/s.
        (self.folder / "a.plan").write_text("lora = 125k 7 867.2M 868.9M")
        device = self.device(model="b210")
        self.assert_has(self.stream_of(device, "--plan", "a.plan", "--inputs", 2),
                        rate=2.4e6, bandwidth=2.4e6)
        self.assert_has(self.stream_of(device, *LISTEN, "--analog-bw", "3M"), bandwidth=3e6)

    def test_a_stream_that_cannot_start_gives_the_drivers_message(self):
        for kind in ("uhd", "soapy"):
            device = self.device(kind=kind, refuse="no-buffers")
            result = self.command("gateway", "--device", device, *LISTEN, status=1)
            self.assertIn("no-buffers", result.stderr.splitlines()[-1])


class Soapy(Case):
    def test_known_radios_have_defaults(self):
        self.assert_has(self.stream_of(self.device(kind="soapy", model="hackrf"), *LISTEN),
                        rate=8e6, AMP=0, LNA=32, VGA=20)
        self.assert_has(self.stream_of(self.device(kind="soapy", model="airspy"), *LISTEN),
                        rate=2.5e6, LNA=10, MIX=10, VGA=10)

    def test_more_gain_reduces_less_on_an_sdrplay(self):
        device = self.device(kind="soapy", model="sdrplay")
        for gain, reduction in [(5, 54), (35, 24)]:
            stream = self.stream_of(device, *LISTEN, "--gain", gain)
            self.assert_has(stream, rate=5e6, IFGR=reduction)

    def test_stages_and_settings_reach_the_driver(self):
        device = self.device(kind="soapy", model="hackrf")
        self.assert_has(self.stream_of(device, *LISTEN, "--gain", "AMP=14,VGA=8", "--rate", "2M",
                                       "--driver-setting", "bias_tx=true"),
                        rate=2e6, AMP=14, LNA=32, VGA=8)
        self.assert_has(self.events("setting")[-1], bias_tx="true")

        words = ["gateway", *LISTEN, "--device", device]
        self.assert_refused("LNA, AMP, VGA", *words, "--gain", "MIX=3")
        self.assert_refused("for LNA: give 0 to 40", *words, "--gain", "LNA=41")
        self.assert_refused("--gain", *words, "--gain", "LNA=much")
        self.assert_refused("bias_tx", *words, "--driver-setting", "biastee=true")
        self.assert_refused("KEY=VALUE", *words, "--driver-setting", "bias_tx")

    def play_on(self, gateway, condition):
        """Releases the looped beacons one by one, so that the radio can be asked for its time."""
        gateway.wait_for(lambda: self.hold_at(0.25 * len(gateway.frames()) + 0.3) or condition())

    def test_a_true_clock_measures_an_overflow(self):
        device = self.device(beacons(0.25), "soapy", hold_s=0.3, loop=1, overflow=1.5, lost=0.01)
        gateway = Gateway(self, "--device", device, *LISTEN)
        self.play_on(gateway, lambda: len(gateway.frames()) >= 7)
        self.assertIn("overflows 1 (0.01 s)", gateway.stop())
        times = [frame["rx_time_s"] for frame in gateway.frames()]
        self.assertAlmostEqual(times[6] - times[0], 1.5, delta=3e-6)

    def test_an_rtl_sdrs_clock_is_found_out(self):
        device = self.device(beacons(0.25), "soapy", hold_s=0.3, loop=1, model="rtlsdr")
        gateway = Gateway(self, "--device", device, *LISTEN)
        self.play_on(gateway, lambda: "does not keep pace" in gateway.log())
        gateway.stop()
        times = [frame["rx_time_s"] for frame in gateway.frames()]
        self.assertAlmostEqual(times[2] - times[0], 0.5, delta=3e-6)


class Inputs(Case):
    def test_clipping_is_reported(self):
        samples = beacons(0.5)
        samples[300_000:400_000] = np.clip(100 * samples[300_000:400_000].view(np.float32), -1,
                                           1).view(np.complex64)
        gateway = Gateway(self, "--device", self.device(np.append(samples, beacons(0.25))), *LISTEN)
        gateway.wait_for(lambda: any(frame["time_s"] > 0.5 for frame in gateway.frames()))
        self.assertRegex(gateway.stop(), r"clipped for 0\.\d\d s: lower --gain")
        self.assertEqual(gateway.log().count("input clips"), 1)

    def test_the_second_input_has_a_signal_of_its_own(self):
        scene(0.4, [(0.2, b"second", {})]).astype(np.complex64).tofile(self.folder / "second.cf32")
        device = self.device(scene(0.3, [(0.1, b"first", {})]), hold_s=0.85, loop=1,
                             file2=self.folder / "second.cf32")
        gateway = Gateway(self, "--device", device, *LISTEN, "--inputs", 2)
        payloads = [bytes.fromhex(frame["payload"]) for frame in gateway.wait_for_frames(4)]
        self.assertNotIn("clip", gateway.stop())
        self.assertEqual(payloads[:4], [b"first", b"second"] * 2)


if __name__ == "__main__":
    support.main()

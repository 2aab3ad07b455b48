# SPDX-License-Identifier: GPL-3.0-or-later
"""The regions' plans, and a packet forwarder's global_conf.json as a plan."""

import json

import numpy as np
from gnuradio import chirphop

import support

GLOBAL_CONF = (support.ROOT / "tests/fuzz/seeds/plan/global_conf").read_text()
LINES = ["sync-word = 0x34", "transmit = 863M 870M", "protocol = lorawan",
         "lora = 125k 7-12 868.1M", "lora = 125k 7-12 867.9M", "lora = 250k 7-7 868.3M",
         "fsk = 125k 868.8M"]


def concentrator(freq_hz, **entries):
    channels = {f"chan_multiSF_{n}": {"enable": True, "radio": 0, "if": 100_000 * n}
                for n in range(8)}
    return {"radio_0": {"enable": True, "freq": freq_hz}, **channels, **entries}


class PlanTestCase(support.TestCase):
    def lines_of(self, plan):
        return self.command("plan", "channels", "--plan", plan).stdout.decode().splitlines()

    def record(self, center_hz, freq_hz, rate_hz, **settings):
        """The words that decode a frame on this frequency."""
        frame = chirphop.encode(b"up", rate_hz, **settings)
        frame *= np.exp(2j * np.pi * (freq_hz - center_hz) / rate_hz * np.arange(len(frame)))
        support.noisy(frame).tofile(self.folder / "a.cf32")
        return ["a.cf32", "--rate", rate_hz, "--center", center_hz]


class Regions(PlanTestCase):
    def test_each_has_the_channels_on_which_nodes_join(self):
        for plan, joins_mhz in [("EU433", [433.175, 433.375, 433.575]),
                                ("IN865", [865.0625, 865.4025, 865.985]),
                                ("KR920", [922.1, 922.3, 922.5]), ("RU864", [868.9, 869.1]),
                                ("RU864-join", [868.9, 869.1]), ("CN470-1", [470.3, 471.7]),
                                ("CN470", [486.3, 487.7]), ("CN470-12", [487.9, 489.3])]:
            lines = self.lines_of(plan)
            for mhz in joins_mhz:
                self.assertIn(f"lora = 125k 7-12 {mhz}M", lines)

    def test_a_frame_is_heard_on_a_channel_off_the_usual_grid(self):
        words = self.record(865.2e6, 865.0625e6, 500e3, sync_word=0x34)
        (frame,) = self.decode(*words, "--plan", "IN865")
        self.assertEqual((frame["payload"], frame["freq_hz"]), (b"up".hex(), 865.0625e6))

    def test_fsk_is_heard_if_the_input_holds_its_channel(self):
        words = self.record(868.7e6, 868.8e6, 500e3, modem="fsk")
        self.assertEqual(self.payloads(*words, "--plan", "EU868"), [b"up"])
        words = self.record(867.8e6, 868.5e6, 2e6, sync_word=0x34)
        result = self.command("decode", *words, "--plan", "EU868", "--json")
        self.assertEqual(json.loads(result.stdout)["payload"], b"up".hex())
        self.assertIn("heard: 868.8 MHz (125 kHz). That leaves no channel for fsk", result.stderr)

    def test_at_2400_mhz_it_says_what_cannot_be_read(self):
        words = self.record(2425e6, 2425e6, 2e6, sf=7, bw_hz=812.5e3, sync_word=0x21)
        result = self.command("decode", *words, "--plan", "ISM2400", "--json")
        self.assertEqual(json.loads(result.stdout)["payload"], b"up".hex())
        self.assertIn("long interleaver, which cannot be read", result.stderr)
        self.assertIn("not heard: 2403 MHz (812.5 kHz), 2479 MHz", result.stderr)


class GlobalConf(PlanTestCase):
    def saved(self, content, encoding="utf-8"):
        text = content if isinstance(content, str) else json.dumps({"SX1301_conf": content})
        (self.folder / "global_conf.json").write_bytes(text.encode(encoding))
        return "global_conf.json"

    def test_both_concentrators_with_comments(self):
        for words in ([GLOBAL_CONF], [GLOBAL_CONF.replace("SX130x", "SX1301")],
                      [GLOBAL_CONF.replace("\n", "\r\n"), "utf-16"]):
            self.assertCountEqual(self.lines_of(self.saved(*words)), LINES)
        words = self.record(868e6, 867.9e6, 500e3, sync_word=0x34)
        self.assertEqual(self.payloads(*words, "--plan", "global_conf.json"), [b"up"])

    def test_a_private_network_has_its_sync_word(self):
        lines = self.lines_of(self.saved(concentrator(868e6, lorawan_public=False)))
        self.assertIn("sync-word = 0x12", lines)

    def test_a_channel_on_the_limit_for_downlinks_can_be_answered(self):
        lines = self.lines_of(self.saved(GLOBAL_CONF.replace("863000000", "867900000")))
        self.assertIn("transmit = 867.8375M 870M", lines)

    def test_what_is_repeated_disabled_or_not_placed_is_passed_over(self):
        one = self.lines_of(self.saved(concentrator(868e6)))
        self.assertEqual(len(one), 2 + 8)
        others = [concentrator(868e6, chan_FSK={"enable": True}, chan_Lora_std={"enable": False}),
                  concentrator(0, radio_0={"enable": False, "freq": 0})]
        self.assertEqual(self.lines_of(self.saved([concentrator(868e6), *others])), one)

    def test_each_mistake_is_named(self):
        def changed(old, new):
            return GLOBAL_CONF.replace(old, new, 1)

        for fix, content in [
                ("line 7: this is not valid JSON", changed("false},", "false}")),
                ("no SX1301_conf or SX130x_conf", '{"gateway_conf": {}}'),
                ('"freq" of radio_0 must be a whole number', changed("867500000", "867.5")),
                ('"if" of chan_multiSF_0 must be', changed("-400000", '"-400000"')),
                ("too large", changed("-400000", "1e999")),
                ('"radio" of chan_multiSF_0', changed('"radio": 1', '"radio": 2')),
                ("radio_1, which is missing", changed("radio_1", "radio1")),
                ('"enable" of radio_0 must be true or false', changed('e": true', 'e": 1')),
                ('chan_Lora_std has no "bandwidth"', changed("bandwidth", "bw")),
                ("from 5 to 12", changed('factor": 7', 'factor": 13')),
                ("implicit header", changed('hdr": false', 'hdr": true')),
                ("50000 bit/s", changed(": 50000", ": 100000")),
                ('"tx_freq_max" of radio_0', changed("870000000", "860000000")),
                ("must be an object", '{"SX1301_conf": ' + "[" * 10**5 + "]" * 10**5 + "}"),
                ("no channel", {}), ("YAML plans are not read", "band-id: EU_863_870\n"),
                ("at most 128", [concentrator(860e6 + 1e6 * n) for n in range(17)])]:
            with self.subTest(fix):
                self.assert_refused(fix, "plan", "channels", "--plan", self.saved(content))


if __name__ == "__main__":
    support.main()

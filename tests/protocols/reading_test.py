# SPDX-License-Identifier: GPL-3.0-or-later
"""Content in the command, the block and the arrays; and the keys file."""

import numpy as np
from gnuradio import chirphop

import support
from packets import lorawan_data, meshcore_text, meshtastic

RATE = 250e3
KEY = "2b7e151628aed2a6abf7158809cf4f3c"
UPLINK = lorawan_data(1, 2, bytes.fromhex(KEY), bytes.fromhex(KEY), b"21.5 C")
SESSION = f"lorawan-session = 00000001 {KEY} {KEY}"


def on_air(*frames):
    return np.concatenate([support.noisy(chirphop.encode(payload, RATE, sync_word=sync_word))
                           for payload, sync_word in frames])


class Reading(support.ProtocolTestCase):
    def table(self, *words):
        return self.command("decode", "a.cf32", "--rate=250k", *words).stdout.decode().splitlines()

    def test_auto_goes_by_proof_and_then_by_sync_word(self):
        samples = on_air((UPLINK, 0x34), (UPLINK, 0x12), (meshtastic(1, b"a"), 0x12),
                         (meshcore_text(b"a"), 0x12), (b"\x0d\0Hello", 0x12), (b"@", 0x34))
        frames = chirphop.decode(samples, RATE, protocol="auto")
        self.assertEqual([frame.get("content", {}).get("type") for frame in frames],
                         ["unconfirmed-up", None, "text", "group-text", None, "malformed"])
        self.assertIsNone(chirphop.read_payload(UPLINK))
        self.assert_says(self.reader(SESSION)(UPLINK), protocol="lorawan", data=b"21.5 C")

    def test_a_plans_protocol_only_adds_a_line(self):
        on_air((UPLINK, 0x34)).tofile(self.folder / "a.cf32")
        (self.folder / "keys").write_text(SESSION, encoding="utf-16")
        plan = ("--plan", "EU868", "--center", "868.1M", "--modem", "lora")
        *released, line, rest = self.table(*plan, "--keys", "keys")
        self.assertEqual(released, self.table(*plan, "--protocol", "none"))
        self.assertEqual(f"{line.strip()} {rest.strip()}",
                         "lorawan unconfirmed-up: dev_addr 00000001, fcnt 2, fport 1, "
                         'integrity ok, "21.5 C"')
        self.assertEqual(len(self.table()), 3)
        self.assert_refused("in use", "decode", "a.cf32", "--rate=1M", "--keys=keys",
                            "--jsonl=keys")

    def test_a_plan_may_come_through_a_pipe(self):
        on_air((UPLINK, 0x34)).tofile(self.folder / "a.cf32")
        (frame,) = self.decode("a.cf32", "--rate=250k", "--center=868.1M", "--plan=/dev/stdin",
                               stdin=b"lora = 125k 7 868.1M\nprotocol = lorawan")
        self.assertEqual(frame["content"]["fcnt"], 2)

    def test_text_cannot_steer_a_terminal(self):
        text = "Grüße\x1b[2J\n\u202e\x9b"
        on_air((meshtastic(1, text.encode()), 0x2B)).tofile(self.folder / "a.cf32")
        self.assertTrue(self.table("--protocol", "auto")[-1].endswith(
            r'"Grüße\u001b[2J\n\u202e\u009b"'))
        (frame,) = self.decode("a.cf32", "--rate", "250k", "--protocol", "meshtastic")
        self.assertEqual(frame["content"]["text"], text)

    def test_errors_name_the_line_and_never_a_key(self):
        (self.folder / "a.cf32").touch()
        for line, fix in [(KEY, "start it with"), (f"{KEY} = 1", "start it with"),
                          (f"lorawan-session = {KEY} {KEY} {KEY}", "DevAddr must be 8"),
                          (f"{SESSION}0", "32 hex digits"), (f"{SESSION} {KEY}", "frame counter"),
                          (f"lorawan-device = {KEY}", "DEVEUI APPKEY"),
                          (f"meshcore = {KEY}x", "32 hex"),
                          (f"meshtastic = A {KEY}", "Base64"),
                          (f"meshtastic-private = {KEY}", "32 bytes, in Base64"),
                          (f"meshtastic = http://a/#{KEY}", "URL")]:
            (self.folder / "keys").write_text(f"# mine\n{line}\n")
            error = self.command("decode", "a.cf32", "--rate=1M", "--keys=keys", status=2).stderr
            self.assertRegex(error, f"keys: line 2: .*{fix}")
            self.assertNotIn(KEY[:8], error)
        error = self.command("decode", "a.cf32", "--rate=1M", "--keys", KEY, status=2).stderr
        self.assertNotIn(KEY, error)
        self.assert_refused("meshcore, aprs, none", "decode", "a.cf32", "--rate=1M", "--protocol=x")

    def test_the_block_gives_what_the_arrays_give(self):
        samples = on_air((meshtastic(1, "é".encode()), 0x2B), (b"plain", 0x12))
        pdus = support.run_chain(samples, chirphop.lora_receiver(rate_hz=RATE), "frames",
                                 chirphop.protocol_reader(), "out")
        self.assertEqual(support.frames_in(pdus), chirphop.decode(samples, RATE, protocol="auto"))

    def test_the_demo_is_read_with_the_line_that_it_prints(self):
        line = self.command("demo", "air.cs16", "--protocol", "auto").stderr.splitlines()[-1]
        contents = [frame["content"] for frame in self.decode(*line.split()[2:])]
        self.assertEqual([each["integrity"] for each in contents if each["protocol"] == "lorawan"],
                         ["ok"] * 6)
        self.assertEqual([each["type"] for each in contents if each["protocol"] == "meshtastic"],
                         ["node-info", "text", "text", "position", "telemetry"])
        self.assertEqual([(each["sender"], each["path"]) for each in contents
                          if each["protocol"] == "meshcore"],
                         [("Tent", []), ("Tent", ["5a"]), ("Valley", [])])
        (self.folder / "air.keys").write_text(SESSION)
        self.assert_refused("other keys", "demo", "air.cs16", "--protocol", "lorawan")

    def test_the_demos_meshcore_is_on_its_plan(self):
        self.command("demo", "air.sigmf-data", "--protocol", "meshcore")
        frames = self.decode("air.sigmf-data", "--plan", "MeshCore-EU")
        self.assertEqual([frame["content"]["text"] for frame in frames],
                         ["Tent: Snow from 2000 m"] * 2 + ["Valley: Thanks, take care"])


if __name__ == "__main__":
    support.main()

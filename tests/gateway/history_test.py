# SPDX-License-Identifier: GPL-3.0-or-later
"""The history file, through restarts, kills, a full disk and a second program."""

import contextlib
import re
import resource
import sqlite3
import stat
import struct
import subprocess
import time

import live_support
import support
from live_support import CENTER, FREQ, RATE, Gateway, beacons, scene
from packets import derived, join_accept, lorawan_data, signed

INPUT = ["--rate", RATE, "--center", CENTER, "--freq", FREQ, "--sf", 7]
KEPT = ["--history", "kept.db"]


class History(live_support.TestCase):
    def ask(self, sql, name="kept.db"):
        with contextlib.closing(sqlite3.connect(self.folder / name, support.TIMEOUT_S)) as database:
            with database:
                return [row[0] for row in database.execute(sql)]

    def count(self):
        return self.ask("SELECT count(*) FROM frames")[0]

    def replay(self, samples, *words, **keywords):
        samples.tofile(self.folder / "air.cf32")
        gateway = Gateway(self, "--replay", "air.cf32", *INPUT, *KEPT, *words, **keywords)
        gateway.stop(by=None)
        return gateway

    def test_it_is_private_survives_a_kill_and_decode_adds_to_it(self):
        gateway = Gateway(self, "--device", self.device(beacons(1.25)), *INPUT, *KEPT,
                          "--history-days", 5000)
        gateway.wait_for_frames(5)
        gateway.wait_for(lambda: self.count() == 5)
        self.assertEqual({stat.S_IMODE(path.stat().st_mode)
                          for path in self.folder.glob("kept.db*")}, {0o600})
        self.command("decode", "air.cf32", *INPUT, *KEPT)
        gateway.process.kill()
        gateway.process.wait()
        self.replay(beacons(0.25))
        self.assertEqual((self.ask("PRAGMA integrity_check"), self.count()), (["ok"], 11))
        self.assertEqual(self.ask("SELECT days FROM limits"), [5000])

    def test_a_full_disk_costs_no_frame_and_leaves_it_whole(self):
        self.replay(beacons(0.25))
        gateway = self.replay(beacons(1.25), preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (40000, 40000)))
        self.assertEqual(len(gateway.frames()), 5)
        self.assertIn("kept.db", gateway.log())
        before = self.count()
        self.assertLess(before, 6)
        self.replay(beacons(0.25))
        self.assertEqual((self.ask("PRAGMA integrity_check"), self.count()), (["ok"], before + 1))

    def test_a_locked_file_delays_no_frame(self):
        gateway = Gateway(self, "--device", self.device(beacons(1.25), hold_s=0.3), *INPUT, *KEPT)
        gateway.wait_for_frames(1)
        with contextlib.closing(sqlite3.connect(self.folder / "kept.db",
                                                support.TIMEOUT_S)) as database:
            database.execute("BEGIN IMMEDIATE")
            self.hold_at(1.5)
            gateway.wait_for_frames(5)
        gateway.wait_for(lambda: self.count() == 5)

    def test_a_join_outlasts_a_restart_and_no_key_is_stored(self):
        root, dev_eui, nonce, address = bytes(range(16, 32)), bytes(range(8)), b"\5\0", 0x260B1234
        (self.folder / "keys").write_text(f"lorawan-device = {dev_eui[::-1].hex()} {root.hex()}")
        body = b"\1\2\3\x13\0\0" + struct.pack("<IBB", address, 0, 5)
        keys = [derived(root, tag, body[:6] + nonce) for tag in (1, 2)]
        request, unanswered = (signed(root, bytes(9) + dev_eui + each) for each in (nonce, b"\6\0"))
        self.replay(scene(0.7, [(0.1, request, {}), (0.3, join_accept(root, body), {}),
                                (0.5, unanswered, {})]), "--keys", "keys")
        uplink = scene(0.3, [(0.1, lorawan_data(address, 0, *keys, b"joined"), {})])
        (frame,) = self.replay(uplink, "--keys", "keys").frames()
        self.assertEqual(frame["content"]["data"], b"joined".hex())
        self.assertEqual(self.ask("SELECT node FROM nodes"), ["lorawan 0706050403020100"])
        stored = b"".join(path.read_bytes() for path in self.folder.glob("kept.db*"))
        for key in (root, *keys):
            self.assertFalse(key in stored or key.hex().encode() in stored)

    def test_another_file_is_refused_and_left_as_it_is(self):
        self.replay(beacons(0.25))
        self.ask("PRAGMA user_version = 2")
        self.ask("CREATE TABLE own (value)", "other.db")
        (self.folder / "notes.txt").write_text("my notes\n" * 100)
        for name, fix in [("kept.db", "newer chirphop"), ("other.db", "another program's"),
                          ("notes.txt", "name another file"), ("air.cf32", "name another")]:
            before = (self.folder / name).read_bytes()
            self.assert_refused(fix, "gateway", "--replay", "air.cf32", *INPUT, "--history", name)
            self.assertEqual((self.folder / name).read_bytes(), before)
        self.assert_refused("No such file", "decode", "air.cf32", *INPUT, "--history", "no/a.db")

    def test_a_live_table_has_the_time_of_day(self):
        started = time.time()
        gateway = self.start(support.COMMAND, "gateway", "--device", self.device(beacons(0.25)),
                             *INPUT, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        gateway.stdout.readline()
        shown = re.match(r" *(\d\d:\d\d:\d\d)\.\d ", gateway.stdout.readline())[1]
        self.assertIn(shown, [time.strftime("%T", time.localtime(second))
                              for second in range(int(started) - 1, int(time.time()) + 2)])


if __name__ == "__main__":
    support.main()

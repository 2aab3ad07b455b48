# SPDX-License-Identifier: GPL-3.0-or-later
"""A gateway that is left alone: its terminal, its logs, its watchdog and its secrets."""

import fcntl
import json
import os
import signal
import socket
import subprocess
from pathlib import Path

import live_support
import support
from live_support import CENTER, FREQ, Gateway, beacons, free_port
from support import wait_until

INPUT = ["--center", CENTER, "--freq", FREQ, "--sf", 7]


class Unattended(live_support.TestCase):
    def lines(self, name):
        path = self.folder / name
        return path.read_text().splitlines() if path.exists() else []

    def captured(self, name):
        return len(self.dissect(name, "frame.len"))

    def test_a_full_standard_error_stops_nothing(self):
        reader, writer = os.pipe()
        self.addCleanup(os.close, reader)
        os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_GETPIPE_SZ)))
        process = self.start(support.COMMAND, "gateway", "--quiet", "--jsonl", "a.jsonl", *INPUT,
                             "--device", self.device(beacons(1), chatter=1000), "--status", 0.01,
                             stderr=writer, env=dict(os.environ, CHIRPHOP_STALL_S="inf"))
        os.close(writer)
        wait_until(lambda: len(self.lines("a.jsonl")) == 4)
        process.terminate()
        self.assertEqual(process.wait(support.TIMEOUT_S), 0)

    def test_files_follow_their_rotation(self):
        gateway = Gateway(self, "--device", self.device(beacons(1), hold_s=0), *INPUT,
                          "--jsonl", "a.jsonl", "--pcap", "a.pcap", "--save-iq", "iq")
        capture = self.folder / "a.pcap"

        def play(index):
            self.hold_at(0.25 * index + 0.33)
            gateway.wait_for(lambda: self.lines("a.jsonl") and list(self.folder.glob("iq/*meta"))
                             and capture.exists() and capture.stat().st_size > 24)
            self.assertEqual((len(self.lines("a.jsonl")), self.captured("a.pcap")), (1, 1))
            (self.folder / "iq").rename(self.folder / f"iq{index}")
        for index, rotate in enumerate([lambda path: path.rename(f"{path}.1"), Path.unlink,
                                        lambda path: os.truncate(path, 0), lambda path: None]):
            play(index)
            for name in ("a.jsonl", "a.pcap"):
                rotate(self.folder / name)
            gateway.process.send_signal(signal.SIGHUP)
        self.assertIn("frames 4,", gateway.stop())

    def test_what_a_crash_has_left_is_mended(self):
        beacons(0.5).tofile(self.folder / "air.cf32")
        capture, text = self.folder / "a.pcap", self.folder / "a.jsonl"

        def run():
            Gateway(self, "--replay", "air.cf32", "--rate", 1e6, *INPUT, "--jsonl", text,
                    "--pcap", capture).stop(by=None)
        run()
        whole = capture.read_bytes()
        text.write_text('{"modem": "lo')
        for left, count in [(whole[:-5], 3), (whole[24:], 4), (whole[:10], 2),
                            (whole + bytes(4096), 4)]:
            capture.write_bytes(left)
            run()
            self.assertEqual(self.captured("a.pcap"), count)
        self.assertEqual((self.folder / "a.pcap.damaged").read_bytes(), whole + bytes(4096))
        self.assertEqual(len([json.loads(line) for line in self.lines("a.jsonl")[1:]]), 8)

    def test_the_watchdog_hears_only_of_samples_that_flow(self):
        with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
            systemd.bind(str(self.folder / "notify"))
            os.environ["NOTIFY_SOCKET"] = str(self.folder / "notify")
            self.addCleanup(os.environ.pop, "NOTIFY_SOCKET")
            gateway = Gateway(self, "--device", self.device(beacons(1)), *INPUT, "--status", 0.5)
            systemd.settimeout(support.TIMEOUT_S)
            self.assertEqual(systemd.recv(99), b"WATCHDOG=1")
            # The radio is held now, so the messages come to an end.
            systemd.settimeout(1)
            with self.assertRaises(TimeoutError):
                for _ in range(100):
                    systemd.recv(99)
            gateway.stop()

    def test_the_radios_process_inherits_no_socket(self):
        port = free_port()
        gateway = Gateway(self, "--device", self.device(beacons(1)), *INPUT, "--web", port)
        gateway.wait_for_frames(1)
        pid = gateway.process.pid
        child = subprocess.check_output(["pgrep", "-P", str(pid)], text=True).strip()
        own, childs = ({os.readlink(path) for path in Path(f"/proc/{each}/fd").iterdir()}
                       for each in (pid, child))
        self.assertEqual([name for name in own & childs if name.startswith("socket")], [])

    def test_no_message_shows_a_secret(self):
        source = ["gateway", "--device", self.device(), "--plan", "EU868"]
        cases = [["--mqtt", "mqtts://me:hunter2@localhost"],
                 ["--mqtt", "tcp://me:hunter2@localhost"],
                 ["--server", "me:hunter2@localhost"], ["--server", "localhost?key=hunter2"],
                 ["--station", "wss://me:hunter2/x@localhost:1"],
                 ["--web", "me:hunter2@localhost:1"],
                 ["--station", "https://localhost/?token=hunter2"], ["me:hunter2@localhost"]]
        for index, line in enumerate(["hunter2", "hunterhunter", "NNSXS.HUNTER2.ABC", "hunter==",
                                      "Authorization: Bearer hunter2", "json = hunter2"]):
            (self.folder / f"{index}.conf").write_text(f"gain = 30\n{line}\n")
            cases += [["--config", f"{index}.conf"], ["--plan", f"{index}.conf"]]
        for words in cases:
            result = subprocess.run([support.COMMAND, *source, *words], cwd=self.folder, text=True,
                                    capture_output=True, timeout=support.TIMEOUT_S)
            self.assertEqual(result.returncode, 2, words)
            self.assertNotIn("hunter", result.stderr.lower())
        gateway = Gateway(self, *source[1:], "--station", f"ws://localhost:{free_port()}/hunter2")
        gateway.wait_for(lambda: "still trying" in gateway.log())
        self.assertNotIn("hunter", gateway.log())


if __name__ == "__main__":
    support.main()

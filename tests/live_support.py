# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of live reception share. Every socket is on loopback.

The mock radio owns the time: it plays up to where the test holds it, however long that takes. A
modem skips a backlog of 2 s, so a test that needs every frame never releases that much at once.
"""

import base64
import json
import os
import shutil
import signal
import socket
import subprocess
import threading

import numpy as np
from gnuradio import chirphop

import support
from support import wait_until

# SoapySDR then loads the mock driver and no other, so nothing can look for a real radio.
os.environ["SOAPY_SDR_PLUGIN_PATH"] = str(support.BUILD / "tests" / "soapy")
os.environ["SOAPY_SDR_ROOT"] = str(support.BUILD / "tests")

PUSH_DATA, PUSH_ACK, PULL_DATA, PULL_RESP, PULL_ACK, TX_ACK = range(6)
RATE, CENTER, FREQ = 1e6, 868e6, 868.1e6


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def scene(seconds, frames, rate=RATE):
    """Noise with a frame on FREQ for each (time, payload, settings)."""
    samples = support.noisy(np.zeros(round(seconds * rate)), 1e-4, pad=0)
    for time, payload, settings in frames:
        if "modem" not in settings:
            settings = {"sync_word": 0x34, **settings}
        frame = chirphop.encode(payload, rate, **settings)
        frame *= 0.03 * np.exp(2j * np.pi * (FREQ - CENTER) / rate * np.arange(len(frame)))
        samples[round(time * rate):][:len(frame)] += frame
    return samples


def beacons(seconds, every=0.25):
    times = np.arange(0.1, seconds - 0.1, every)
    return scene(seconds, [(time, b"%.2f" % time, {}) for time in times])


def txpk(payload=b"answer", **keys):
    return {"freq": 868.1, "rfch": 0, "powe": 14, "modu": "LORA", "datr": "SF7BW125", "codr": "4/5",
            "ipol": True, "ncrc": True, "size": len(payload),
            "data": base64.b64encode(payload).decode(), **keys}


class Server:
    """A network server's end of the Semtech protocol."""

    def __init__(self, test, port=0):
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", port))
        self.socket.settimeout(0.05)
        self.address = "127.0.0.1:%d" % self.socket.getsockname()[1]
        self.uplinks, self.statistics, self.answers, self.euis = [], [], {}, set()
        self.gateway, self.token, self.is_open = None, 0, True
        self.thread = threading.Thread(target=self.serve)
        self.thread.start()
        test.addCleanup(self.close)

    def close(self):
        self.is_open = False
        self.thread.join()
        self.socket.close()

    def serve(self):
        while self.is_open:
            try:
                datagram, sender = self.socket.recvfrom(65536)
            except TimeoutError:
                continue
            kind, body = datagram[3], json.loads(datagram[12:] or "{}")
            self.euis.add(datagram[4:12].hex())
            if kind == PULL_DATA:
                self.gateway = sender
            if kind == TX_ACK:
                self.answers[int.from_bytes(datagram[1:3], "big")] = body["txpk_ack"]
            else:
                answer = PULL_ACK if kind == PULL_DATA else PUSH_ACK
                self.socket.sendto(datagram[:3] + bytes([answer]), sender)
            self.uplinks += body.get("rxpk", [])
            self.statistics += [body["stat"]] if "stat" in body else []

    def datagram(self, request):
        self.token += 1
        return (b"\2" + self.token.to_bytes(2, "big") + bytes([PULL_RESP])
                + json.dumps({"txpk": request}).encode())

    def ask(self, request):
        """Sends a downlink, and returns the gateway's answer."""
        wait_until(lambda: self.gateway)
        self.socket.sendto(self.datagram(request), self.gateway)
        wait_until(lambda: self.token in self.answers)
        return self.answers[self.token]


class Gateway:
    """A running `chirphop gateway`, or another command that runs until it is stopped."""

    def __init__(self, test, *words, name="gateway", may_stall=False, command="gateway",
                 **keywords):
        self.test = test
        environment = os.environ if may_stall else dict(os.environ, CHIRPHOP_STALL_S="inf")
        self.out, self.err = test.folder / f"{name}.out", test.folder / f"{name}.err"
        with self.out.open("w") as out, self.err.open("w") as err:
            self.process = subprocess.Popen(
                [support.COMMAND, command, "--json", *map(str, words)], cwd=test.folder,
                stdout=out, stderr=err, env=environment, **keywords)
        test.addCleanup(self.process.wait)
        test.addCleanup(self.process.kill)

    def frames(self):
        return [json.loads(line) for line in self.out.read_text().split("\n")[:-1]]

    def log(self):
        return self.err.read_text()

    def wait_for(self, condition):
        try:
            wait_until(lambda: condition() or self.process.poll() is not None)
        finally:
            self.test.assertTrue(condition(), self.log())

    def wait_for_frames(self, count):
        self.wait_for(lambda: len(self.frames()) >= count)
        return self.frames()

    def stop(self, by=signal.SIGTERM):
        """Returns the last status line."""
        if by:
            self.process.send_signal(by)
        self.test.assertEqual(self.process.wait(support.TIMEOUT_S), 0, self.log())
        return self.log().splitlines()[-1]


class TestCase(support.TestCase):
    def device(self, samples=None, kind="uhd", hold_s=None, **keys):
        """A --device for the mock radio, which is held at `hold_s` or soon after the samples."""
        length_s = 0 if samples is None else len(samples) / keys.get("rate", RATE)
        self.hold_at(length_s + 0.25 if hold_s is None else hold_s)
        keys = {"log": self.folder / "radio.log", "hold": self.folder / "hold", **keys}
        if samples is not None:
            np.asarray(samples, np.complex64).tofile(self.folder / "air.cf32")
            keys = {"file": self.folder / "air.cf32", "center": CENTER, "rate": RATE, **keys}
        start = "uhd:type=soapy,driver=mock" if kind == "uhd" else "soapy:driver=mock"
        return ",".join([start, *(f"{key}={value}" for key, value in keys.items())])

    def on_shared_air(self, name):
        (self.folder / "air").mkdir(exist_ok=True)
        scene(0.1, []).tofile(self.folder / "noise.cf32")
        return (f"uhd:type=soapy,driver=mock,log={self.folder / name}.log,"
                f"air={self.folder / 'air'},"
                f"file={self.folder / 'noise.cf32'},loop=1,center={CENTER},rate={RATE},leak=0.3")

    def say_until(self, pipe, line, is_heard):
        """The radios run in real time, and a busy machine may miss a frame."""
        for _ in range(support.TIMEOUT_S):
            pipe.write(line)
            pipe.flush()
            try:
                return wait_until(is_heard, 1)
            except AssertionError:
                pass
        self.fail("it was never heard")

    def hold_at(self, stream_s):
        """Lets the mock radio play up to this time in its stream."""
        (self.folder / "hold.new").write_text(str(stream_s))
        (self.folder / "hold.new").replace(self.folder / "hold")

    def events(self, kind):
        log = self.folder / "radio.log"
        lines = log.read_text().split("\n")[:-1] if log.exists() else []
        return [event for event in map(json.loads, lines) if event["event"] == kind]

    def heard_in(self, burst, **settings):
        (frame,) = chirphop.decode(support.noisy(np.fromfile(burst["file"], np.complex64)),
                                   burst["rate"], **settings)
        frame["time_s"] += burst.get("time", 0) - 3000 / burst["rate"]
        return frame

    def start(self, *words, **keywords):
        process = subprocess.Popen([*map(str, words)], cwd=self.folder, **keywords)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def start_broker(self, port, more_settings="", form="%t %p"):
        """Returns a function that gives what has been published since."""
        (self.folder / "broker.conf").write_text(
            f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_dest none\n{more_settings}")
        self.broker_process = self.start(shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-c",
                                         "broker.conf")

        def is_up():
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", port)) == 0
        wait_until(is_up)
        address = ["-h", "127.0.0.1", "-p", str(port)]
        # A retained message shows when the subscription stands.
        subprocess.run(["mosquitto_pub", *address, "-t", "ready", "-m", "0", "-r"], check=True)
        seen = self.folder / "broker.out"
        with seen.open("w") as out:
            self.start("mosquitto_sub", *address, "-t", "#", "-F", form, stdout=out)
        wait_until(seen.read_text)
        return lambda: [line.split(" ", 1) for line in seen.read_text().split("\n")[1:-1]]

    def dissect(self, path, *fields):
        words = [word for field in fields for word in ("-e", field)]
        text = subprocess.run(["tshark", "-n", "-r", self.folder / path, "-T", "fields", *words],
                              capture_output=True, text=True, check=True).stdout
        return [line.split("\t") for line in text.splitlines()]

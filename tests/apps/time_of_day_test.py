# SPDX-License-Identifier: GPL-3.0-or-later
"""The frames' time of day, from each kind of recording, and parts of a recording."""

import json
import os
import struct
import time
from typing import Any
from unittest import mock

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import support
from recordings_test import FIRST, QUICK, RATE, SECOND, integers, sdriq, tar, wav

START = 1767323045  # 2026-01-02T03:04:05Z
LEAD_S = 3000 / RATE
LENGTH_S = len(FIRST) / RATE
THRICE = np.tile(FIRST, 3)
CHANNEL = ("--freq", "868.1M", *QUICK)


def meta(*captures: tuple[Any, ...]) -> bytes:
    """A capture is its start, its time, and perhaps its centre."""
    keys = ("core:sample_start", "core:datetime", "core:frequency")
    return json.dumps({
        "global": {"core:datatype": "cf32_le", "core:sample_rate": RATE},
        "captures": [{"core:frequency": 868e6, **dict(zip(keys, each))}
                     for each in captures]}).encode()


def auxi(hour: int, month: int = 1) -> bytes:
    return struct.pack("<8H16xI128x", 2026, month, 5, 2, hour, 4, 5, 250, 868_000_000)


class TestCase(support.TestCase):
    def write(self, name: str, data: bytes) -> str:
        (self.folder / name).write_bytes(data)
        return name

    def sigmf(self, *captures: tuple[Any, ...], samples: np.ndarray = THRICE) -> str:
        self.write("a.sigmf-data", samples.tobytes())
        return self.write("a.sigmf-meta", meta(*captures))

    def check(self, starts: list[float | None], *words: Any, **keywords: Any) -> str:
        """Each frame comes LEAD_S after its entry in `starts`. Returns the notes."""
        result = self.command("decode", *words, *CHANNEL, "--json", **keywords)
        times = [json.loads(line).get("unix_time_s") for line in result.stdout.splitlines()]
        self.assertEqual(len(times), len(starts), words)
        for found, start in zip(times, starts):
            if start is None:
                self.assertIsNone(found, words)
            else:
                self.assertAlmostEqual(found, start + LEAD_S, delta=6e-4, msg=words)
        return result.stderr


class TimeOfDay(TestCase):
    def test_sigmf_datetimes_as_people_write_them(self) -> None:
        for text in ("2026-01-02T03:04:05.25Z", "2026-01-02T03:04:05.250000000Z",
                     "2026-01-02 03:04:05.25", "2026-01-02T05:04:05.25+02:00",
                     "2026-01-02T03:04:05.25+00:00Z", START + 0.25):
            notes = self.check([START + 0.25], self.sigmf((0, text), samples=FIRST))
            self.assertIn("start time 2026-01-02T03:04:05.250000Z, from the SigMF", notes)

    def test_a_bad_time_does_not_stop_the_decoding(self) -> None:
        for text in ("yesterday", "", "2026-13-02T03:04:05Z", "1970-01-01T00:00:09Z", [], 1e300):
            self.assertIn("is ignored", self.check([None], self.sigmf((0, text), samples=FIRST)))
        self.check([None], self.write("a.wav", wav(auxi(3, month=13))))

    def test_gaps_and_retunes(self) -> None:
        samples = np.concatenate([FIRST, FIRST, SECOND])
        captures = [(0, START), (len(FIRST), START + 60), (2 * len(FIRST), START + 99, 868.2e6)]
        starts = [START, START + 60, START + 99]
        name = self.sigmf(*captures, samples=samples)
        self.assertIn("jumps 2 time(s)", self.check(starts, name))
        self.check(starts, self.write("a.sigmf.gz", tar(
            {"a.sigmf-meta": meta(*captures), "a.sigmf-data": samples.tobytes()}, "gz")))
        notes = self.check([each + 3600 for each in starts], name, "--start-time", START + 3600)
        self.assertNotIn("start time", notes)

    def test_captures_without_a_time_of_their_own_run_on(self) -> None:
        starts = [START + index * LENGTH_S for index in range(3)]
        self.check(starts, self.sigmf((0,), (len(FIRST), starts[1]), (2 * len(FIRST),)))
        self.check(starts, self.sigmf((0, START), (len(FIRST), START)))

    def test_a_coarse_clock_cuts_no_frame(self) -> None:
        name = self.sigmf(*[(place, round(START + place / RATE, 2))
                            for place in range(0, len(THRICE), 7000)])
        self.assertEqual(len(self.decode(name, *CHANNEL)), 3)

    def test_the_doppler_shift_follows_a_gap_and_a_skip(self) -> None:
        gap_s, shift_hz = 100, 60e3  # which is beyond the search
        later = np.pad(FIRST, (50000, 0))
        later = later * np.exp(2j * np.pi * shift_hz / RATE * np.arange(len(later)))
        name = self.sigmf((0, START), (len(FIRST), START + gap_s),
                          samples=np.concatenate([FIRST, later]).astype(np.complex64))
        table = self.write("shifts.txt", "".join(
            f"{START + second} {0 if second < gap_s / 2 else shift_hz}\n"
            for second in range(-10, 111, 10)).encode())
        starts = [START, START + gap_s + 50000 / RATE]
        self.check(starts, name, "--doppler-file", table)
        self.check(starts[1:], name, "--doppler-file", table, "--skip", LENGTH_S + 0.01)

    @mock.patch.dict(os.environ, TZ="CET-1CEST,M3.5.0,M10.5.0/3")
    def test_names(self) -> None:
        summer_s = 181 * 86400
        for name, start in {
                "gqrx_20260102_030405_868000000_500000_fc.raw": START,
                "SDRSharp_20260102_030405Z_868000000Hz_IQ.raw": START,
                "HDSDR_20260102_030405Z_868000kHz_RF.raw": START,
                "2026-01-02_03-04-05_500000SPS_868000000Hz.cf32": START,
                "2026-01-02_03-04-05-250_500000SPS_868000000Hz.cf32": START + 0.25,
                "rec.2026-01-02T03_04_05_250.raw": START + 0.25,
                "baseband_868000000Hz_04-04-05_02-01-2026.raw": START,
                "baseband_868000000Hz_05-04-05_02-07-2026.raw": START + summer_s,
                "pass_2026-01-02_04:04:05.cf32": START,
                "20260102_868000000_500000.cf32": None,
                "20260102_500000sps.cf32": None}.items():
            notes = self.check([start], self.write(name, FIRST.tobytes()), "--format", "cf32",
                               "--rate", RATE, "--center", "868M")
            self.assertEqual("local time" in notes, name.startswith(("baseband", "pass")), name)

    def test_headers(self) -> None:
        self.check([1_700_000_000], self.write("a.sdriq", sdriq(16)))
        self.assertIn("taken as UTC", self.check([START + 0.25], self.write("a.wav", wav(auxi(3)))))
        self.check([START + 0.25], self.write("b.wav", wav(auxi(3), is_last=True)))
        self.check([START + 0.25], self.write("HDSDR_20260102_030405Z_RF.wav", wav(auxi(3))))
        # SDRangel's header has local time.
        self.check([START + 0.25], self.write("rec.2026-01-02T03_04_05_250.wav", wav(auxi(5))))
        xml = f'<?xml version="1.0"?><a RadioCenterFreq="868000000" UTCSeconds="{START}"/>'
        self.check([START], self.write("c.wav", wav(xml.encode("utf-16-le"))))

    def test_rx_time_as_gnu_radio_writes_it(self) -> None:
        for whole_s, starts in ((START, [START + 0.5, START + 0.5 + LENGTH_S, START + 9]),
                                (7, [None] * 3)):
            tags = [gr.tag_utils.python_to_tag((place, pmt.intern("rx_time"), pmt.make_tuple(
                pmt.from_uint64(whole_s + more_s), pmt.from_double(fraction_s))))
                for place, more_s, fraction_s in ((0, 0, 0.5), (2 * len(FIRST), 9, 0))]
            sink = blocks.file_meta_sink(8, str(self.folder / "a.dat"), RATE, 1,
                                         blocks.GR_FILE_FLOAT, True, 5000, pmt.make_dict(), False)
            top = gr.top_block()
            top.connect(blocks.vector_source_c(THRICE, False, 1, tags), sink)
            top.run()
            sink.close()
            self.check(starts, "a.dat", "--center", "868M")

    def test_outputs_keep_the_time(self) -> None:
        name = self.sigmf((0, START), samples=np.pad(FIRST, (100000, 0)))
        start = START + 100000 / RATE
        self.check([start], name, "--save-iq", "saved", "--pcap", "a.pcap")
        self.check([start], *(self.folder / "saved").glob("2026-01-02T030405*.sigmf-meta"))
        self.assertEqual(struct.unpack_from(">I", (self.folder / "a.pcap").read_bytes(), 24),
                         (START,))

    def test_a_history_that_would_forget_the_frames_says_so(self) -> None:
        start = round(time.time()) - 400 * 86400
        words = self.sigmf((0, start), samples=FIRST), "--history", "a.db"
        self.assertIn("--history-days", self.check([start], *words))
        self.assertNotIn("--history-days", self.check([start], *words, "--history-days", 500))


class Excerpts(TestCase):
    MIDDLE = ("--skip", LENGTH_S, "--duration", LENGTH_S)

    def test_each_kind_of_input(self) -> None:
        name, starts = self.sigmf((0, START)), [START + LENGTH_S]
        members = {"a.sigmf-meta": meta((0, START)), "a.sigmf-data": THRICE.tobytes()}
        for each in (name, self.write("b.sigmf", tar(members)),
                     self.write("b.sigmf.xz", tar(members, "xz"))):
            self.check(starts, each, *self.MIDDLE)
        self.check(starts, name, "--combine", name, *self.MIDDLE)
        self.check(starts, name, "--site", "b.sigmf", *self.MIDDLE)
        self.check(starts, "-", "--format", "cs16", "--rate", RATE, "--center", "868M",
                   "--start-time", START, *self.MIDDLE, stdin=integers(THRICE, "<i2", 16))

    def test_python_counts_from_the_start_of_the_file(self) -> None:
        frame, = chirphop.decode_file(self.folder / self.sigmf((0, START)), freq_hz=868.1e6, sf=7,
                                      skip_s=LENGTH_S, duration_s=LENGTH_S, start_time=START + 7)
        self.assertAlmostEqual(frame.sample, len(FIRST) + 3000, delta=4)
        self.assertAlmostEqual(frame.time_s, LENGTH_S + LEAD_S, delta=1e-5)
        self.assertAlmostEqual(frame.unix_time_s, START + 7 + frame.time_s, delta=6e-4)

    def test_a_skip_past_a_retune(self) -> None:
        name = self.sigmf((0, START), (len(FIRST), START + 9, 868.2e6),
                          samples=np.concatenate([FIRST, SECOND]))
        self.check([START + 9], name, "--skip", LENGTH_S + 0.001, "--save-iq", "saved")
        self.check([START + 9], *(self.folder / "saved").glob("*.sigmf-meta"))
        self.check([START], name, "--duration", LENGTH_S)

    def test_a_large_skip_reads_nothing(self) -> None:
        skip_s = 100_000  # 400 GB of holes
        with open(self.folder / self.sigmf((0, START)).replace("meta", "data"), "wb") as file:
            file.seek(int(8 * RATE * skip_s))
            file.write(FIRST.tobytes())
        self.check([START + skip_s], "a.sigmf-meta", "--skip", skip_s)

    def test_bad_excerpts(self) -> None:
        name = self.sigmf((0, START))
        for words, advice in (((name, "--skip", 9), "lasts only 0."),
                              (("-", "--rate", RATE, "--skip", 9), "ends after 0."),
                              ((name, "--skip", -1), "skip"),
                              ((name, "--duration", 0), "duration")):
            self.assertIn(advice, self.command("decode", *words, status=2, stdin=bytes(80)).stderr)


if __name__ == "__main__":
    support.main()

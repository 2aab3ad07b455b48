# SPDX-License-Identifier: GPL-3.0-or-later
"""CSV for spreadsheets, and KISS files for gr-satellites."""

import csv
import io
import struct
from typing import Any

import numpy as np
from gnuradio import chirphop

import support

RATE = 250e3
INPUT = ("a.cf32", "--rate", RATE, "--sf", 7)
START = 1767323045  # 2026-01-02T03:04:05Z
HEADING = ("utc,unix_time_s,time_s,duration_s,freq_hz,bw_hz,sf,snr_db,power_dbfs,cfo_hz,"
           "drift_hz_s,doppler_hz,modem,mode,crc,bytes,payload,text,content")


class Exports(support.TestCase):
    def record(self, *payloads: bytes) -> None:
        np.concatenate([support.noisy(chirphop.encode(payload, RATE), seed=seed)
                        for seed, payload in enumerate(payloads)]).tofile(self.folder / "a.cf32")

    def rows(self, *words: Any) -> list[dict[str, str]]:
        text = self.command("decode", *INPUT, "--csv", *words).stdout.decode("utf-8-sig")
        self.assertTrue(text.startswith(HEADING + "\r\n"), text)
        return list(csv.DictReader(io.StringIO(text, newline=""), strict=True))

    def test_csv_has_the_numbers_of_the_record(self) -> None:
        self.record(b"\xab\x00\xff")
        row, = self.rows("--start-time", START)
        frame, = self.decode(*INPUT, "--start-time", START)
        for key in ("unix_time_s", "time_s", "bw_hz", "sf", "snr_db", "cfo_hz"):
            self.assertEqual(float(row[key]), frame[key])
        self.assertEqual([row[key] for key in ("utc", "bytes", "payload", "text", "doppler_hz")],
                         ["2026-01-02T03:04:05.012000Z", "3", "ab00ff", "", ""])

    def test_csv_has_its_heading_without_frames(self) -> None:
        self.record(b"a")
        self.assertEqual(self.rows("--duration", 0.005), [])

    def test_received_text_stays_text(self) -> None:
        cells = {'say "hi", Zoë': 'say "hi", Zoë', "two\r\nlines here": "two..lines here",
                 "=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "a;-2+3": "a;'-2+3", "＝1+1": "'＝1+1",
                 "\t=1+1 and on": "'.=1+1 and on", "007": "'007", "$5": "'$5", "true": "'true",
                 "Dec 1": "'Dec 1", "maybe 2 or 3": "maybe 2 or 3"}
        self.record(*(text.encode() for text in cells), b"\x00\x12\xe5")
        rows = self.rows()
        self.assertEqual([row["text"] for row in rows], [*cells.values(), ""])
        self.assertEqual(rows[-1]["payload"], "'0012e5")

    def test_a_kiss_file_has_a_timestamp_before_each_frame(self) -> None:
        self.record(b"a\xc0b\xdbc")
        milliseconds = 0x19B7CC0DB00  # which needs both escapes
        self.decode(*INPUT, "--kiss-file", "a.kss", "--start-time", milliseconds / 1e3 - 0.012)
        time = struct.pack(">Q", milliseconds).replace(b"\xdb", b"\xdb\xdd")
        data = b"\xc0\x00a\xdb\xdcb\xdb\xddc\xc0"
        self.assertEqual((self.folder / "a.kss").read_bytes(),
                         b"\xc0\x09" + time.replace(b"\xc0", b"\xdb\xdc") + b"\xc0" + data)
        untimed = self.command("decode", *INPUT, "--kiss-file", "-")
        self.assertEqual(untimed.stdout, data)
        self.assertIn("--start-time", untimed.stderr)

    def test_a_kiss_file_gets_no_bad_frame(self) -> None:
        support.faded_copies(bytes(range(40)))[0].tofile(self.folder / "a.cf32")
        frames = self.decode(*INPUT, "--show-bad", "--kiss-file", "a.kss")
        self.assertEqual({frame["crc"] for frame in frames}, {"bad"})
        self.assertEqual((self.folder / "a.kss").read_bytes(), b"")

    def test_a_gateway_has_both(self) -> None:
        self.record(b"hello")
        for _ in range(2):
            result = self.command("gateway", "--replay", *INPUT, "--csv", "--kiss-file", "a.kss")
        row, = csv.DictReader(io.StringIO(result.stdout.decode("utf-8-sig")))
        self.assertEqual(row["text"], "hello")
        self.assertEqual((self.folder / "a.kss").read_bytes().count(b"\xc0\xc0\x00hello\xc0"), 2)

    def test_outputs_that_clash(self) -> None:
        self.record(b"a")
        for words, advice in ((("--csv", "--json"), "--jsonl FILE"),
                              (("--csv", "--kiss-file", "-"), "only one output"),
                              (("--kiss-file", "a.cf32"), "would write over")):
            self.assertIn(advice, self.command("decode", *INPUT, *words, status=2).stderr)


if __name__ == "__main__":
    support.main()

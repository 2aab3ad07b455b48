# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings as other programs save them: retuned, with headers, in archives, and damaged."""

import bz2
import gzip
import io
import json
import struct
import tarfile
import zipfile
import zlib

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import support

RATE = 500e3
QUICK = ("--sf", "7")


def frame_at(offset_hz, payload):
    samples = 0.5 * chirphop.encode(payload, RATE)
    return support.noisy(samples * np.exp(2j * np.pi * offset_hz / RATE * np.arange(len(samples))))


# Both are on 868.1 MHz, if the centre moves from 868.0 to 868.2 MHz between them.
FIRST, SECOND = frame_at(100e3, b"first"), frame_at(-100e3, b"second")
BOTH = np.concatenate([FIRST, SECOND])
RETUNE = [(0, 868e6), (len(FIRST), 868.2e6)]


def meta(captures, datatype="cf32_le", **more):
    """A capture is its start, its centre, and perhaps the size of its header."""
    keys = ("core:sample_start", "core:frequency", "core:header_bytes")
    return json.dumps({
        "global": {"core:datatype": datatype, "core:sample_rate": RATE,
                   **{f"core:{key}": value for key, value in more.items()}},
        "captures": [dict(zip(keys, capture)) for capture in captures]}).encode()


def tar(members, compression=""):
    """A member is a name with its bytes, or with the target of a link."""
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode=f"w:{compression}") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, str):
                member.type, member.linkname, data = tarfile.SYMTYPE, data, b""
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return stream.getvalue()


def integers(samples, dtype, bits):
    offset = 2 ** (bits - 1) if "u" in dtype else 0
    values = samples.view(np.float32).astype(float)
    return (values * 2 ** (bits - 1) + offset).astype(dtype).tobytes()


def sdriq(bits, declared=None):
    header = struct.pack("<IQQII", int(RATE), 868_000_000, 1_700_000_000_000, declared or bits, 0)
    return (header + struct.pack("<I", zlib.crc32(header))
            + integers(FIRST, "<i2" if bits == 16 else "<i4", bits))


def wav(auxi, is_last=False, rf64=False):
    def chunk(name, body, size=None):
        return name + struct.pack("<I", size or len(body)) + body + bytes(len(body) % 2)

    data, size = integers(FIRST, "<i2", 16), 0xFFFFFFFF if rf64 else None
    chunks = [chunk(b"fmt ", struct.pack("<HHIIHH", 1, 2, int(RATE), 4 * int(RATE), 4, 16)),
              chunk(b"data", data, size)]
    chunks.insert(2 if is_last else 1, chunk(b"auxi", auxi))
    if rf64:
        whole = 40 + sum(map(len, chunks))
        chunks.insert(0, chunk(b"ds64", struct.pack("<QQQI", whole, len(data), len(FIRST), 0)))
    return chunk(b"RF64" if rf64 else b"RIFF", b"WAVE" + b"".join(chunks), size)


class Recordings(support.TestCase):
    def write(self, name, data):
        (self.folder / name).write_bytes(data)
        return name

    def sigmf(self, text, data=BOTH.tobytes(), name="a"):
        self.write(f"{name}.sigmf-data", data)
        return self.write(f"{name}.sigmf-meta", text)

    def file_meta(self, name, tags, detached=False, extra=None, as_shorts=False):
        """Written by the installed GNU Radio, in segments that are shorter than a frame."""
        tags = [gr.tag_utils.python_to_tag((place, pmt.intern(key), pmt.to_pmt(value)))
                for place, key, value in tags]
        if as_shorts:
            values = np.frombuffer(integers(BOTH, "<i2", 16), "<i2").tolist()
            source, kind = blocks.vector_source_s(values, False, 2, tags), blocks.GR_FILE_SHORT
        else:
            source, kind = blocks.vector_source_c(BOTH, False, 1, tags), blocks.GR_FILE_FLOAT
        sink = blocks.file_meta_sink(
            4 if as_shorts else 8, str(self.folder / name), RATE, 1, kind, not as_shorts, 5000,
            pmt.to_pmt(extra) if extra else pmt.make_dict(), detached)
        top = gr.top_block()
        top.connect(source, sink)
        top.run()
        sink.close()
        return name

    def check(self, *words, count=2, **keywords):
        """The frames are on their channel, at their places in the file, and at their level."""
        frames = self.decode(*words, "--freq", "868.1M", *QUICK, **keywords)
        self.assertEqual([bytes.fromhex(frame["payload"]) for frame in frames],
                         [b"first", b"second"][:count], words)
        for frame, start in zip(frames, (3000, len(FIRST) + 3000)):
            self.assertAlmostEqual(frame["sample"], start, delta=4)
            self.assertAlmostEqual(frame["time_s"], start / RATE, delta=1e-5)
            self.assertAlmostEqual(frame["freq_hz"] + frame["cfo_hz"], 868.1e6, delta=100)
            self.assertAlmostEqual(frame["power_dbfs"], -6, delta=0.5)
        return frames

    def test_each_capture_has_its_own_centre(self):
        name = self.sigmf(meta(RETUNE))
        self.check(name)
        self.assertEqual(len(self.check(name, "--combine", name)[1]["antennas"]), 2)
        self.check(name, "--center", "868M", count=1)
        found = self.decode(name, "--plan", "auto", "--modem", "lora", *QUICK)
        self.assertEqual([round(frame["freq_hz"] + frame["cfo_hz"], -3) for frame in found],
                         [868.1e6] * 2)

    def test_captures_with_the_same_centre_do_not_cut_a_frame(self):
        self.check(self.sigmf(meta([(0, 868e6), (8000, 868e6), (9000,), (9001, 868e6 + 0.1),
                                    (9500, 433e6), (9500, 868e6), RETUNE[1]])))

    def test_indices_count_from_the_offset(self):
        offset = 2 ** 60
        self.check(self.sigmf(meta([(offset + start, hz) for start, hz in RETUNE], offset=offset)))

    def test_channels_outside_a_capture_are_skipped_with_a_note(self):
        name = self.sigmf(meta([(0, 433e6), RETUNE[1]]))
        result = self.command("decode", name, "--freq", "868.1M", "--json", *QUICK)
        self.assertEqual(json.loads(result.stdout)["payload"], b"second".hex())
        self.assertIn("433 MHz (first at 0.000 s), these are not heard: 868.1 MHz", result.stderr)
        self.assert_refused("within any", "decode", name, "--freq", "915M")

    def test_saved_frames_and_the_picture_follow_a_retune(self):
        self.check(self.sigmf(meta(RETUNE)), "--save-iq", "iq", "--plot", "a.svg")
        self.assertIn("868.2 MHz", (self.folder / "a.svg").read_text())
        saved = sorted((self.folder / "iq").glob("*.sigmf-meta"))
        self.assertEqual([self.payloads(path) for path in saved], [[b"first"], [b"second"]])

    def test_what_cannot_follow_a_retune_says_so(self):
        name = self.sigmf(meta(RETUNE))
        self.assert_refused("use decode", "gateway", "--replay", name, "--freq", "868.1M")
        self.assert_refused("not retuned at the same", "decode", name, "--combine",
                            self.sigmf(meta(RETUNE[:1]), name="b"))

    def test_headers_and_a_trailer_in_a_dataset_of_any_name(self):
        data = (b"odd" + FIRST[:8000].tobytes() + b"inside!" + FIRST[8000:].tobytes() + b"x"
                + SECOND.tobytes() + SECOND.tobytes())
        self.write("a.dat", data)
        self.write("a.sigmf-meta", meta([(0, 868e6, 3), (8000, 868e6, 7), (*RETUNE[1], 1)],
                                        dataset="../a.dat", trailing_bytes=SECOND.nbytes))
        self.check("a.sigmf-meta")
        self.check("a.dat")

    def test_all_complex_types_in_both_byte_orders(self):
        for kind in ("f64", "f32", "i32", "u32", "i16", "u16", "i8", "u8"):
            bits = int(kind[1:])
            for order, suffix in (("<", "_le"), (">", "_be")) if bits > 8 else (("", ""),):
                dtype = f"{order}{kind[0]}{bits // 8}"
                data = (FIRST.view(np.float32).astype(dtype).tobytes() if kind[0] == "f"
                        else integers(FIRST, dtype, bits))
                with self.subTest(dtype):
                    self.check(self.sigmf(meta(RETUNE[:1], f"c{kind}{suffix}"), data), count=1)

    def test_archives_are_read_in_place(self):
        members = {"../up/._a.sigmf-meta": b"macOS", "../up/a.sigmf-data": BOTH.tobytes(),
                   "../up/a.sigmf-meta": meta(RETUNE)}
        with zipfile.ZipFile(self.folder / "a.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        names = ["a.sigmf.zip", self.write("a.sigmf", tar(members)),
                 self.write("unnamed", tar(dict(reversed(members.items())))),
                 *(self.write(f"a.sigmf.{kind}", tar(members, kind)) for kind in ("gz", "xz"))]
        for name in names:
            self.check(name)
        self.assertCountEqual([path.name for path in self.folder.iterdir()], names)

    def test_bad_archives(self):
        self.write("a.sigmf-data", BOTH.tobytes())
        text = {"a.sigmf-meta": meta(RETUNE)}
        whole = {"a.sigmf-data": BOTH.tobytes(), **text}
        for fix, data in (
                ("lacks the samples", tar(text)),
                ("not as a link", tar({**text, "a.sigmf-data": str(self.folder / "a.sigmf-data")})),
                ("no .sigmf-meta", tar({"a.sigmf-data": b""})),
                ("several recordings", tar({**whole, "\x1b[2Jb.sigmf-meta": b""})),
                ("larger than 16 MB", tar({"a.sigmf-meta": bytes(17 << 20)}, "gz")),
                ("cut off", tar(whole)[:5000]), ("cut off", tar(whole, "gz")[:5000]),
                ("damaged", b"not an archive")):
            result = self.command("decode", self.write("b.sigmf", data), status=2)
            self.assertIn(fix, result.stderr)
            self.assertNotIn("\x1b", result.stderr)
        self.assertIn("pipe", self.command("decode", "-", stdin=tar(whole), status=2).stderr)

    def test_an_archive_with_a_bad_checksum_is_refused(self):
        members = {"a.sigmf-meta": meta(RETUNE), "a.sigmf-data": BOTH.tobytes()}
        zipped = io.BytesIO()
        with zipfile.ZipFile(zipped, "w") as archive:
            for name, data in members.items():
                archive.writestr(name, data)
        stored = gzip.compress(tar(members), 0)  # a changed sample then changes nothing else
        for name, data, place in (("a.zip", zipped.getvalue(), 9000), ("a.tgz", stored, 9000),
                                  ("b.tgz", tar(members, "gz"), -8),
                                  ("a.tar.bz2", tar(members, "bz2"), -3),
                                  ("a.tar.xz", tar(members, "xz"), -28)):
            damaged = bytearray(data)
            damaged[place] ^= 1
            result = self.command("decode", self.write(name, damaged), status=2)
            self.assertIn("damaged", result.stderr, name)

    def test_gzip_files_with_padding_or_in_parts(self):
        whole = tar({"a.sigmf-meta": meta(RETUNE), "a.sigmf-data": BOTH.tobytes()})
        padded = self.write("a.tgz", gzip.compress(whole) + bytes(700))
        parts = self.write("b.tgz", gzip.compress(whole[:9000]) + gzip.compress(whole[9000:]))
        for name in (padded, parts):
            self.check(name)
            notes = self.command("decode", name, *QUICK).stderr
            self.assertEqual("not verified" in notes, name == parts)

    def test_an_archive_of_endless_zeros_is_refused(self):
        member = tarfile.TarInfo("a.sigmf-data")
        member.size = 256 << 30
        zeros = bz2.compress(bytes(1 << 22)) * (member.size >> 22)
        name = self.write("a.sigmf.bz2", bz2.compress(member.tobuf()) + zeros)
        self.assertIn("at least 274 GB", self.command("decode", name, status=2).stderr)

    def test_portapack(self):
        text = b"sample_rate=500000\r\ncenter_frequency=868000000\r\nlatitude=48.1\r\n"
        self.check(self.write("a.C16", integers(FIRST, "<i2", 16)), "--rate", RATE, "--center",
                   "868M", count=1)
        self.write("a.TXT", text)
        self.write("b.txt", text.decode().encode("utf-16"))
        for name in ("a.C16", "a.TXT", self.write("b.c8", integers(FIRST, "i1", 8))):
            self.check(name, count=1)
        self.write("a.TXT", b"center_frequency=868000000\nsample_rate=fast\n")
        self.assertIn("a.TXT: line 2", self.command("decode", "a.C16", status=2).stderr)
        self.check("a.C16", "--rate", RATE, count=1)
        self.write("a.TXT", b"'twas recorded on the roof")
        self.assertIn("is unknown", self.command("decode", "a.C16", status=2).stderr)

    def test_bad_sigmf_metadata(self):
        for fix, text in (("from 0 up", meta([(0, 868e6), (-5, 868e6)])),
                          ("no core:sample_start", meta([(0, 868e6), ()])),
                          ("a million lists", b"[" * 2_000_000)):
            self.assert_refused(fix, "decode", self.sigmf(text))
        for text in (meta([(0, 868e6, 2 ** 64 - 1)]), meta([(0, 868e6), (2 ** 63, 869e6)]),
                     meta(RETUNE, trailing_bytes=2 ** 40)):
            self.assertIn("is it cut off?", self.command("decode", self.sigmf(text), *QUICK).stderr)
        hopping = meta([(start, 868e6 + 1e3 * start) for start in range(len(FIRST))] + RETUNE[1:])
        self.assertEqual(self.payloads(self.sigmf(hopping), "--freq", "868.1M"), [b"second"])

    def test_sdriq(self):
        self.check(self.write("a.sdriq", sdriq(16)), count=1)
        self.check("-", stdin=sdriq(24), count=1)
        self.assert_refused("not 16 or 24", "decode", self.write("a.sdriq", sdriq(16, 12)))
        self.assert_refused("cut off", "decode", self.write("a.sdriq", sdriq(16)[:20]))
        self.assert_refused("CRC", "decode", self.write("a.sdriq", b"?" + sdriq(24)[1:]))
        self.check("a.sdriq", "--format", "cs24in32", "--rate", RATE, "--center", "868M", count=1)

    def test_file_meta_sink(self):
        tags = [(place, "rx_freq", hz) for place, hz in RETUNE]
        others = {"name": "x", "taps": np.ones(3, np.float32), "nest": [1j, (2, {"a": None})]}
        self.check(self.file_meta("inline.dat", tags + [(9000, "burst", others)]))
        self.check(self.file_meta("shorts.dat", tags, as_shorts=True))
        self.check(self.file_meta("apart.dat", tags[1:], True, {"rx_freq": 868_000_000}))
        self.check("apart.dat.hdr")
        self.assert_refused("write over", "decode", "apart.dat", "--jsonl", "apart.dat.hdr")

    def test_file_meta_sink_that_was_killed_or_damaged(self):
        data = (self.folder / self.file_meta("a.dat", [(0, "rx_freq", 868e6)])).read_bytes()
        standard = pmt.deserialize_str(data[:149])
        start = pmt.to_python(standard)["strt"]
        unfinished = pmt.dict_add(standard, pmt.intern("bytes"), pmt.from_uint64(0))
        self.check(self.write("b.dat", pmt.serialize_str(unfinished) + data[149:start]
                              + FIRST.tobytes()), count=1)
        self.check(self.write("b.dat", data[:-4001]), count=1)
        self.assert_refused("cut off", "decode", self.write("b.dat", data[:100]))
        second = start + 5000 * 8
        self.assert_refused(f"byte {second} is damaged", "decode",
                            self.write("b.dat", data[:second] + b"\xff" + data[second + 1:]))
        self.assert_refused("from 500 kHz to 1 MHz", "decode",
                            self.file_meta("b.dat", [(9000, "rx_rate", 1e6)]))
        self.assertIn("pipe", self.command("decode", "-", stdin=data, status=2).stderr)

    def test_the_centre_in_a_wav_file(self):
        xml = ('<?xml version="1.0"?>\r\n<SDR-XML-Root><Definition Folder="D:\\Müller" '
               'RadioCenterFreq="868000000" SampleRate="500000"></Definition></SDR-XML-Root>\r\n\0')
        binary = (2 * struct.pack("<8H", 2026, 1, 5, 2, 3, 4, 5, 6) + struct.pack("<I", 868_000_000)
                  + bytes(128))
        for data in (wav(xml.encode("utf-16-le")), wav(xml.encode("utf-16"), is_last=True),
                     wav(xml.encode()), wav(xml.encode("utf-16-le"), rf64=True),
                     wav(binary), wav(binary, rf64=True)):
            self.check(self.write("a.wav", data), count=1)


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""LoRaWAN: counters, joins, MAC commands, and agreement with Wireshark."""

import random
import struct
import subprocess

import support
from packets import derived, join_accept, lorawan_data, signed

ADDRESS = 0x260B1234
NWK, APP, INT, ENC = (bytes([fill]) * 16 for fill in (0xA1, 0xB2, 0xC3, 0xD4))
SESSION = f"lorawan-session = {ADDRESS:08x} {NWK.hex()} {APP.hex()}"
SESSION_1_1 = f"lorawan-session = {ADDRESS:08x} {NWK.hex()} {INT.hex()} {ENC.hex()} {APP.hex()}"
DEV_EUI, JOIN_EUI, NONCE = bytes(range(1, 9)), bytes(range(11, 19)), b"\x05\x00"


class TestCase(support.ProtocolTestCase):
    protocol = "lorawan"


class Data(TestCase):
    def test_without_keys_only_the_header_is_read(self):
        content = self.reader()(lorawan_data(ADDRESS, 5, NWK, APP, b"hi", 4, fopts=b"\x06\xfe\x3d"))
        self.assert_says(content, type="confirmed-up", integrity="unchecked", dev_addr="260b1234",
                         net_id="000013", fcnt=5, fport=1, data=None)
        self.assert_says(content["mac_commands"][0], name="DevStatusAns", battery=254, margin_db=-3)

    def test_each_type_of_net_id(self):
        for address, net_id in [(0x5BFFFFFF, "00002d"), (0xADFFFFFF, "20002d"),
                                (0xD6DFFFFF, "40016d"), (0xEADBFFFF, "60056d"),
                                (0xFC00AC00, "c0002b"), (0xFF000000, None)]:
            self.assert_says(self.reader()(lorawan_data(address, 0, NWK, APP)), net_id=net_id)

    def test_no_damaged_frame_gives_data(self):
        read, packet = self.reader(SESSION), lorawan_data(ADDRESS, 9, NWK, APP, b"secret")
        self.assert_says(read(packet), integrity="ok", data=b"secret")
        for bit in range(8 * len(packet)):
            damaged = bytearray(packet)
            damaged[bit // 8] ^= 1 << bit % 8
            self.assertNotIn("data", read(damaged))
        self.assert_says(read(packet[:-1] + b"\0"), integrity="bad")

    def test_counters_go_past_16_bits_and_may_start_again(self):
        read = self.reader(SESSION)
        for fcnt in (65535, 65536, 200 * 65536 + 3, 255 * 65536 + 1, 256 * 65536, 0):
            content = read(lorawan_data(ADDRESS, fcnt, NWK, APP, b"x"))
            self.assert_says(content, fcnt=fcnt, data=b"x")
        far = lorawan_data(ADDRESS, 4_000_000_100, NWK, APP)
        self.assert_says(self.reader(SESSION + " 4000000000")(far), fcnt=4_000_000_100)

    def test_two_devices_may_share_an_address(self):
        read = self.reader(f"lorawan-session = {ADDRESS:08x} {INT.hex()} {ENC.hex()}", SESSION)
        self.assert_says(read(lorawan_data(ADDRESS, 1, NWK, APP, b"x")), integrity="ok", data=b"x")

    def test_port_0_holds_mac_commands(self):
        commands = b"\x07\x03" + (8671000).to_bytes(3, "little") + b"\x50\x06\x99\x01"
        found = self.reader(SESSION)(lorawan_data(ADDRESS, 1, NWK, APP, commands, 3, 0))
        self.assertEqual([each["name"] for each in found["mac_commands"]],
                         ["NewChannelReq", "DevStatusReq", "unknown"])
        self.assert_says(found["mac_commands"][0], channel=3, freq_hz=867100000, max_data_rate=5)

    def on_port_0(self, commands, mtype):
        return self.reader(SESSION)(lorawan_data(ADDRESS, 1, NWK, APP, commands, mtype, 0))

    def test_beacon_timing_and_relay_commands_do_not_hide_what_follows(self):
        freq = (8651000).to_bytes(3, "little")
        for mtype, command, expected in [
                (2, b"\x12", {"name": "BeaconTimingReq"}),
                (2, b"\x40\x3f", {"name": "RelayConfAns"}),
                (2, b"\x41\x0f", {"name": "EndDeviceConfAns"}),
                (2, b"\x43", {"name": "UpdateUplinkListAns", "data": b""}),
                (2, b"\x44\1\0\0\0\x80", {"index_ack": True, "wake_up_fcnt": 2**31}),
                (2, b"\x45", {"name": "ConfigureFwdLimitAns"}),
                (2, b"\x46" + bytes(6), {"name": "NotifyNewEndDeviceReq"}),
                (3, b"\x12\x10\1\5", {"name": "BeaconTimingAns", "delay_ms": 8160, "channel": 5}),
                (3, b"\x40\0\0" + freq, {"name": "RelayConfReq", "second_freq_hz": 865100000}),
                (3, b"\x41\0\0\0" + freq, {"second_freq_hz": 865100000}),
                (3, b"\x44\x13", {"name": "CtrlUplinkListReq", "index": 3}),
                (3, b"\x45" + bytes(5), {"name": "ConfigureFwdLimitReq"}),
                (3, b"\x08\0", {"name": "RXTimingSetupReq", "delay_s": 1}),
                (3, b"\x08\x0f", {"delay_s": 15})]:
            content = self.on_port_0(command + b"\x10" + b"\0" * (mtype == 2), mtype)
            first, second = content["mac_commands"]
            self.assert_says(first, **expected)
            self.assertRegex(second["name"], "PingSlotInfo")
            self.assertTrue(content["data"].startswith(command))

    def test_the_key_that_a_relay_is_given_is_never_shown(self):
        command = b"\x43" + bytes(10) + ENC
        for commands, names in [(command + b"\6", ["UpdateUplinkListReq", "DevStatusReq"]),
                                (command[:-1], ["unknown"]), (b"\x42\0\0" + command, ["unknown"])]:
            content = self.on_port_0(commands, 3)
            self.assertEqual([each["name"] for each in content["mac_commands"]], names)
            self.assertNotIn(repr(ENC[:4])[2:-1], repr(content))

    def test_version_1_1(self):
        def frame(fcnt, mtype, **more):
            return lorawan_data(ADDRESS, fcnt, NWK, APP, b"x", mtype, keys_1_1=(INT, ENC), **more)
        read = self.reader(SESSION_1_1)
        answer = frame(3, 5, flags=0x20, conf_fcnt=70000 & 0xFFFF)
        self.assert_says(read(answer), integrity="unchecked", data=None)
        uplink = frame(70000, 4, fopts=b"\x0b\x01", tx_dr=5, tx_ch=71)
        self.assert_says(read(uplink), integrity="ok", fcnt=70000, fopts=b"\x0b\x01", data=b"x")
        self.assert_says(read(answer), integrity="ok", data=b"x")
        self.assert_says(read(frame(70001, 2, flags=0x20, conf_fcnt=3)), integrity="ok")
        self.assert_says(read(frame(70002, 2, tx_ch=200)), integrity="bad")


class Joins(TestCase):
    def accept_body(self, settings=0, delay=5):
        return b"\1\2\3\x13\0\0" + struct.pack("<IBB", ADDRESS, settings, delay)

    def test_a_delay_of_0_is_a_second(self):
        read = self.reader(f"lorawan-device = {DEV_EUI[::-1].hex()} {APP.hex()}")
        self.assert_says(read(join_accept(APP, self.accept_body(delay=0))), rx_delay_s=1)

    def test_version_1_0(self):
        read = self.reader(f"lorawan-device = {DEV_EUI[::-1].hex()} {APP.hex()}")
        request = b"\0" + JOIN_EUI + DEV_EUI + NONCE
        self.assert_says(read(signed(NWK, request)), type="join-request", integrity="bad")
        self.assert_says(read(signed(APP, request)), integrity="ok", dev_nonce=5)
        body = self.accept_body() + (8671000).to_bytes(3, "little") + bytes(13)
        self.assert_says(read(join_accept(NWK, body)), integrity="unchecked", dev_addr=None)
        self.assert_says(read(join_accept(APP, body)), integrity="ok", dev_addr="260b1234",
                         rx_delay_s=5, channels_hz=[867100000])
        keys = [derived(APP, tag, body[:6] + NONCE) for tag in (1, 2)]
        self.assert_says(read(lorawan_data(ADDRESS, 0, *keys, b"joined")), data=b"joined",
                         dev_eui="0807060504030201")

    def test_version_1_1_and_its_rejoin(self):
        read = self.reader(f"lorawan-device = {DEV_EUI[::-1].hex()} {APP.hex()} {NWK.hex()}")
        request, accept_key, kind = signed(NWK, b"\0" + JOIN_EUI + DEV_EUI + NONCE), NWK, b"\xff"
        for nonce in (NONCE, b"\x09\x00"):
            self.assert_says(read(request), integrity="ok")
            body = self.accept_body(0x80)
            accept = join_accept(accept_key, body, derived(NWK, 6, DEV_EUI),
                                 kind + JOIN_EUI + nonce)
            self.assert_says(read(accept), integrity="ok", opt_neg=True)
            forward, app, serving, enc = (
                derived(APP if tag == 2 else NWK, tag, body[:3] + JOIN_EUI + nonce)
                for tag in (1, 2, 3, 4))
            uplink = lorawan_data(ADDRESS, 0, forward, app, nonce, keys_1_1=(serving, enc))
            self.assert_says(read(uplink), data=nonce)
            request = signed(serving, b"\xc0\x02\x13\0\0" + DEV_EUI + b"\x09\x00")
            accept_key, kind = derived(NWK, 5, DEV_EUI), b"\x02"


class Wireshark(TestCase):
    FIELDS = ("fhdr.devaddr", "fhdr.fcnt", "fport", "mic.status", "frmpayload_decrypted")
    TYPES = {2: "unconfirmed-up", 3: "unconfirmed-down", 4: "confirmed-up", 5: "confirmed-down"}

    def dissect(self, packets, sessions):
        loratap = struct.pack(">xxHIBB4xB", 15, 868100000, 1, 7, 0x34)
        heading = struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 270)
        (self.folder / "a.pcap").write_bytes(heading + b"".join(
            struct.pack("<8xII", *[15 + len(each)] * 2) + loratap + each for each in packets))
        # Newer versions call the type ftype, and have another table of keys.
        is_new = "lorawan.mhdr.ftype" in subprocess.run(
            ["tshark", "-G", "fields"], capture_output=True, text=True, check=True).stdout
        fields = ["mhdr.ftype" if is_new else "mhdr.mtype", *self.FIELDS]
        words = [word for field in fields for word in ("-e", f"lorawan.{field}")]
        for address, nwk, app in sessions:
            keys = f'"{nwk.hex()}","{app.hex()}"'
            old = f'encryption_keys_lorawan:"{struct.pack("<I", address).hex()}",{keys},"{0:016}"'
            new = f'session_keys_lorawan:"{address:08x}",{keys}'
            words += ["-o", f"uat:{new if is_new else old}"]
        text = subprocess.run(["tshark", "-n", "-r", self.folder / "a.pcap", "-Tfields", *words],
                              capture_output=True, text=True, check=True).stdout
        return [line.split("\t") for line in text.splitlines()]

    def test_random_frames_are_read_alike(self):
        draw = random.Random(1)
        sessions = [(draw.getrandbits(32), draw.randbytes(16), draw.randbytes(16))
                    for _ in range(20)]
        packets = []
        for _ in range(2000):
            address, nwk, app = draw.choice(sessions)
            packet = lorawan_data(
                address, draw.getrandbits(16), nwk, app, draw.randbytes(draw.randint(1, 200)),
                draw.randint(2, 5), draw.randint(1, 223), flags=draw.getrandbits(4) << 4)
            packets.append(packet if draw.random() < 0.9 else packet[:-4] + draw.randbytes(4))
        read = self.reader(*(f"lorawan-session = {address:08x} {nwk.hex()} {app.hex()}"
                             for address, nwk, app in sessions))
        dissected = self.dissect(packets, sessions)
        self.assertEqual(len(dissected), len(packets))
        decrypts = any(fields[-1] for fields in dissected)
        for packet, (mtype, address, fcnt, fport, status, data) in zip(packets, dissected):
            content = read(packet)
            self.assert_says(
                content, type=self.TYPES[int(mtype)], dev_addr=address[2:], fcnt=int(fcnt),
                fport=int(fport, 0), integrity={"1": "ok", "0": "bad"}[status])
            if decrypts:
                self.assert_says(content, data=bytes.fromhex(data) if status == "1" else None)
        if not decrypts:
            self.skipTest("this Wireshark checks integrity codes, but decrypts no payload")


if __name__ == "__main__":
    support.main()

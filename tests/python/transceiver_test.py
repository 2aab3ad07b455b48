# SPDX-License-Identifier: GPL-3.0-or-later
"""Stations that listen before they send: on arrays, and as blocks in a ring."""

import numpy as np
import pmt
from gnuradio import blocks, chirphop, gr

import support
from support import pdu, wait_until

RATE, STEP = 250e3, 1250


def play(stations, seconds, snr_db=10, foreign=()):
    """Each hears all, itself too. Returns each one's frames."""
    random, heard = np.random.default_rng(1), [[] for _ in stations]
    foreign = np.pad(np.asarray(foreign, complex), (0, round(seconds * RATE)))
    for first in range(0, round(seconds * RATE), STEP):
        air = sum(each.transmit(STEP) for each in stations) + foreign[first:first + STEP]
        for frames, station in zip(heard, stations):
            noise = random.normal(0, 0.8 * 10 ** (-snr_db / 20), (STEP, 2)) @ [1, 1j]
            frames += station.receive(air + noise)
    return heard


def station(seed=1, **settings):
    return chirphop.Transceiver(rate_hz=RATE, seed=seed, **settings)


class Stations(support.TestCase):
    def test_every_modem_goes_both_ways_and_none_hears_itself(self):
        for seconds, settings in [(1, {"sf": 7}), (1, {"modem": "fsk"}),
                                  (3, {"modem": "lr-fhss", "dr": 9}),
                                  (2, {"modem": "sfusion", "sf": 7, "fusion": 1})]:
            with self.subTest(settings):
                pair = [station(seed, **settings) for seed in (1, 2)]
                for sender, listener in ((0, 1), (1, 0)):
                    pair[sender].send(b"the same")
                    heard = play(pair, seconds)
                    (frame,), (result,) = heard[listener], pair[sender].results()
                    self.assertEqual((frame.payload, heard[sender], result.sent),
                                     (b"the same", [], True))
                    self.assertAlmostEqual(frame.time_s, result.rx_time_s, delta=1e-3)

    def test_it_waits_for_a_frame_below_the_noise_and_for_any_strong_signal(self):
        frame = 0.8 * chirphop.encode(bytes(100), RATE, sf=9)
        for snr_db, signal in [(-12, frame), (10, np.ones(len(frame)))]:
            own = station(sf=9)
            play([own], 0.2, snr_db)
            play([own], 0.08, snr_db, signal[:20000])
            self.assertTrue(own.is_busy())
            own.send(b"after")
            play([own], 4, snr_db, signal[20000:])
            (result,) = own.results()
            self.assertGreater(result.rx_time_s, 0.2 + len(frame) / RATE)
            self.assertLess(result.rx_time_s - result.look_s, 0.045)

    def test_each_failure_has_its_reason(self):
        own = station(max_waiting=2, max_wait_s=0.3)
        play([own], 0.1)
        play([own], 0.02, foreign=np.ones(5000))
        self.assertEqual([own.send(each) for each in (bytes(600), b"a", b"b", b"c")],
                         [True, True, True, False])
        play([own], 0.5, foreign=np.ones(200_000))
        self.assertEqual([each.error for each in own.results()], ["too_long", "busy"])
        slow = station(sf=12, region="AS923-1", center_hz=923.2e6)
        slow.send(bytes(200))
        play([slow], 0.1)
        self.assertIn("rules", slow.results()[0].reason)

    def test_a_flood_keeps_the_duty_cycle(self):
        own = station(region="EU868", center_hz=868.1e6)
        while own.send(b"x"):
            pass
        play([own], 8)
        times_s = [each.rx_time_s for each in own.results()]
        self.assertEqual(len(times_s), 3)
        self.assertGreater(min(np.diff(times_s)), 100 * len(chirphop.encode(b"x", RATE)) / RATE)


class Blocks(support.TestCase):
    def watch(self, top, block, port):
        sink = blocks.message_debug()
        top.msg_connect(block, port, sink, "store")
        return lambda: [sink.get_message(index) for index in range(sink.num_messages())]

    def run_with(self, top, block, *payloads):
        source = chirphop.protocol_reader()  # it only has to own a message output
        top.msg_connect(source, "out", block, "in")
        top.start()
        self.addCleanup(top.wait)
        self.addCleanup(top.stop)
        for payload in payloads:
            source.message_port_pub(pmt.intern("out"), pdu(payload))

    def test_two_stations_in_a_ring(self):
        top = gr.top_block()
        pair = [chirphop.transceiver(rate_hz=RATE, continuous=True) for _ in range(2)]
        air = blocks.add_cc()
        channel = chirphop.channel(rate_hz=RATE, snr_db=5)
        top.connect(air, channel)
        for index, each in enumerate(pair):
            top.connect(channel, each, (air, index))
        frames, own, sent, busy = (self.watch(top, pair[index], port) for index, port in
                                   [(1, "frames"), (0, "frames"), (0, "sent"), (1, "busy")])
        self.run_with(top, pair[0], bytes(600), b"hello")
        wait_until(lambda: frames() and len(sent()) == 2)
        refusal, receipt = (pmt.to_python(pmt.car(each)) for each in sent())
        self.assertEqual((refusal["error"], receipt["sent"], own()), ("too_long", True, []))
        self.assertEqual(bytes(pmt.to_python(pmt.cdr(frames()[0]))), b"hello")
        self.assertIn(("busy", True), map(pmt.to_python, busy()))

    def test_a_burst_has_its_time_on_the_radios_clock(self):
        top, sink = gr.top_block(), blocks.vector_sink_c()
        tag = gr.python_to_tag({"offset": 0, "key": pmt.intern("rx_time"), "srcid": pmt.PMT_F,
                                "value": pmt.make_tuple(pmt.from_uint64(500), pmt.from_double(0))})
        block = chirphop.transceiver(rate_hz=RATE, center_hz=868e6, freq_hz=868.05e6)
        source = blocks.vector_source_c(np.zeros(10**7), tags=[tag])
        top.connect(source, blocks.throttle(gr.sizeof_gr_complex, RATE), block, sink)
        sent = self.watch(top, block, "sent")
        self.run_with(top, block)
        self.assertTrue(block.send(b"timed"))
        wait_until(lambda: sent() and "tx_eob" in [str(each.key) for each in sink.tags()])
        tags = {str(each.key): pmt.to_python(each.value) for each in sink.tags()}
        self.assertAlmostEqual(sum(tags["tx_time"]), pmt.to_python(pmt.car(sent()[0]))["rx_time_s"])
        self.assertGreater(sum(tags["tx_time"]), 500)
        (frame,) = chirphop.decode(support.noisy(sink.data()), RATE, freq_hz=50e3)
        self.assertEqual(frame.payload, b"timed")


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""The scripts behind docs/performance.md, on inputs that are small enough for a test."""

import re
import subprocess
import sys

import support

BENCHMARKS = support.ROOT / "benchmarks"
sys.path.insert(0, str(BENCHMARKS))

from threshold import find_threshold  # noqa: E402


class BenchmarksTest(support.TestCase):
    def benchmark(self, line, status=0):
        name, *words = line.split()
        result = subprocess.run([sys.executable, "-B", BENCHMARKS / name, *words], text=True,
                                capture_output=True, cwd=self.folder, timeout=support.TIMEOUT_S)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout if status == 0 else result.stderr

    def test_the_threshold_of_a_known_curve_is_found_from_either_side(self):
        for start_db in (-20, -12, 0):
            found_db = find_threshold(lambda snr_db: min(1, 10 ** (-13.3 - snr_db)), 0.1, start_db)
            self.assertAlmostEqual(found_db, -12.3)

    def test_an_error_floor_has_no_threshold(self):
        self.assertIsNone(find_threshold(lambda snr_db: 0.2, 0.1, 0))

    def test_the_threshold_of_hard_decisions_is_the_theoretical_one(self):
        output = self.benchmark("threshold.py --sf 7 --frames 100 --sync perfect --threads 1 "
                                "--demod noncoherent --decoding hard")
        self.assertAlmostEqual(float(re.search(r"threshold: (\S+)", output)[1]), -8.6, delta=0.6)

    def test_a_mistake_gets_the_commands_message(self):
        self.assertIn("--nonsense", self.benchmark("threshold.py --nonsense", status=1))

    def test_traffic_is_received_unless_it_is_too_weak(self):
        scene = "traffic.py --rate 500e3 --channels 2 --sf 7 8 --seconds 1 --frames 4"
        self.assertIn("received 4 of 4 frames, and 0 wrong", self.benchmark(scene))
        self.assertIn("received 0 of 4 frames", self.benchmark(scene + " --snr -25"))

    def test_only_fsk_frames_reach_the_fsk_receiver(self):
        lines = self.benchmark("fsk_cost.py --seconds 0.1").splitlines()
        self.assertEqual([line.split(", ", 1)[1] for line in lines],
                         4 * ["0 frames, 0 false"] + ["2 frames, 0 false"])

    def test_a_strong_frame_survives_every_faulty_antenna(self):
        output = self.benchmark("faulty_antenna.py lr-fhss --frames 1 --snr -15")
        self.assertEqual(output.count("1 of 1 frames"), 5)

    def test_every_view_of_a_history_answers(self):
        output = self.benchmark("history.py --frames 1000 --seconds 1")
        self.assertEqual(output.count("the slowest answer"), 5)

    def test_strong_frames_are_not_mixed_up(self):
        output = self.benchmark("mix_ups.py --frames 400 --snr 0")
        self.assertEqual(output.strip(), "{'sent': 400, 'alone': 400}")


if __name__ == "__main__":
    support.main()

# SPDX-License-Identifier: GPL-3.0-or-later
"""chirphop reproduce, with too few frames for its figures to mean anything."""

import csv

import support


class Reproduce(support.TestCase):
    def rows(self, path):
        return list(csv.DictReader((self.folder / path).read_text().splitlines()))

    def test_each_figure_gives_a_picture_its_values_and_its_claims(self):
        for paper, figure in [("xu", "zero-padding"), ("ameloot", "order"), ("chen", "pilots"),
                              ("elshabrawy", "bit-errors"), ("bukhari", "thresholds")]:
            with self.subTest(paper):
                result = self.command("reproduce", paper, "--figure", figure, "--effort", 0.002)
                self.assertIn("figure 1 of 1", result.stderr)
                self.assertEqual((self.folder / paper / f"{figure}.png").read_bytes()[1:4], b"PNG")
                curves = {row["curve"] for row in self.rows(f"{paper}/{figure}.csv")}
                self.assertGreater(len(curves), 3)
                for claim in self.rows(f"{paper}/claims.csv"):
                    self.assertIn(claim["claim"], result.stdout.decode())

    def test_the_capacity_model_gives_the_papers_figures_from_its_gains(self):
        self.command("reproduce", "elshabrawy", "--figure", "gains,capacity", "--folder", "a/b")
        gains, with_code, without = self.rows("a/b/claims.csv")
        self.assertRegex(gains["published"], r"^1\.1\d, 1\.0\d")
        self.assertRegex(with_code["published"], "and 47 %")
        self.assertRegex(without["published"], "and 68 %")

    def test_mistakes_are_refused_before_any_work(self):
        self.assert_refused("xu, ameloot", "reproduce")
        self.assert_refused("chen", "reproduce", "chan")
        self.assert_refused("zero-padding", "reproduce", "xu", "--figure", "padding")
        self.assert_refused("--effort", "reproduce", "xu", "--effort", 0)
        (self.folder / "taken").touch()
        self.assert_refused("--folder", "reproduce", "xu", "--folder", "taken")


if __name__ == "__main__":
    support.main()

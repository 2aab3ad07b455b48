# SPDX-License-Identifier: GPL-3.0-or-later
"""The parameters that flowgraphs of release 0.2 store are still there, as they were."""

from pathlib import Path

import yaml

import support

RELEASED = yaml.safe_load(Path(__file__).with_name("released_parameters.yml").read_text())


class Parameters(support.TestCase):
    def test_types_defaults_and_choices_stay(self):
        for name, released in RELEASED.items():
            block = yaml.safe_load((support.ROOT / "grc" / f"{name}.block.yml").read_text())
            parameters = {each["id"]: each for each in block["parameters"]}
            for key, (dtype, default, *choices) in released.items():
                with self.subTest(name, key=key):
                    now = parameters[key]
                    self.assertEqual((now["dtype"], str(now.get("default", ""))), (dtype, default))
                    self.assertLessEqual(set(*choices), set(now.get("options", [])))


if __name__ == "__main__":
    support.main()

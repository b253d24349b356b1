"""The host's layers include only those below them, and the front ends only the api."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LISTED = re.search(r"foreach\(layer IN ITEMS([^)]*)\)", (ROOT / "framework/CMakeLists.txt").read_text())
LAYERS = ["core", "loading", *LISTED.group(1).split(), "cli"]


def includes_under(folder):
    """Each source file, with the folder of each header of the host that it includes."""
    for source in sorted(folder.rglob("*.[ch]pp")):
        for layer in re.findall(r'^#include "(\w+)/', source.read_text(), re.MULTILINE):
            if layer in LAYERS:
                yield str(source.relative_to(ROOT)), layer


class Layers(unittest.TestCase):
    def test_every_folder_is_a_layer(self):
        folders = {path.name for path in (ROOT / "framework").iterdir() if path.is_dir()}
        self.assertEqual(folders - {"include"}, set(LAYERS))

    def test_includes_go_only_down(self):
        for place, layer in enumerate(LAYERS):
            found = list(includes_under(ROOT / "framework" / layer))
            self.assertTrue(found)
            self.assertEqual([pair for pair in found if pair[1] in LAYERS[place + 1 :]], [])

    def test_the_front_ends_include_only_the_api(self):
        for folder, allowed in ("framework/cli", {"api", "cli"}), ("gui", {"api"}), ("python", {"api"}):
            found = list(includes_under(ROOT / folder))
            self.assertTrue(found)
            self.assertEqual([pair for pair in found if pair[1] not in allowed], [])


if __name__ == "__main__":
    unittest.main()

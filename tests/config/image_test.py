"""A camera's picture of a Gaussian beam gives that beam, however it was saved."""

import unittest

import numpy as np
import tifffile
from PIL import Image
from user import User

PIXEL_M = 5e-6
RADII_M = (300e-6, 200e-6)


def picture(peak=3000, noise=8, level=100, shape=(480, 640), centre=(350.3, 200.8)):
    rows, columns = np.indices(shape)
    x, y = (columns - centre[0]) * PIXEL_M / RADII_M[0], (rows - centre[1]) * PIXEL_M / RADII_M[1]
    return peak * np.exp(-2 * (x**2 + y**2)) + np.random.default_rng(1).normal(level, noise, shape)


def doubler(**beam):
    return {"process": "shg", "outputs": [],
            "crystal": {"material": "BBO", "length": "5 mm", "theta": "auto"},
            "waves": {"fundamental": {"wavelength": "1064 nm", "power": "1 kW"} | beam}}


class Pictures(User):
    def config(self, name):
        return str(self.write(doubler(image={"file": name, "pixel_size": f"{PIXEL_M} m"})))

    def test_every_format_gives_the_gaussian(self):
        clean = self.reply("run", str(self.write(doubler(waist_x="300 um", waist_y="200 um"))))
        counts = picture().round().astype(np.uint16)
        counts[10, 20] = counts[300, 500] = 4095  # Hot pixels.
        faint = picture(200, 1, 6).round().astype(np.uint8)
        numbered = np.column_stack([np.arange(480), counts])
        savers = {
            "16.png": lambda file: Image.fromarray(counts).save(file),
            "8.png": lambda file: Image.fromarray(faint).convert("RGBA").save(file),
            "lzw.tif": lambda file: Image.fromarray(counts).save(file, compression="tiff_lzw"),
            "tiles.tif": lambda file: tifffile.imwrite(file, counts, tile=(112, 112), byteorder=">"),
            "float.tif": lambda file: tifffile.imwrite(file, picture(1, 0, 0)),
            "plain.csv": lambda file: np.savetxt(file, counts, "%d", ","),
            "numbered.txt": lambda file: np.savetxt(file, numbered, "%d", "\t", header="Camera 1"),
        }
        for name, save in savers.items():
            with self.subTest(name):
                save(self.folder / name)
                summary = self.reply("run", self.config(name))
                beam = summary["waves"]["fundamental"]["in"]
                self.assertEqual(summary["warnings"], [])
                self.assertAlmostEqual(beam["power_W"], 1e3, delta=1)
                self.assertAlmostEqual(beam["radius_x_m"] / RADII_M[0], 1, delta=0.01)
                self.assertAlmostEqual(beam["radius_y_m"] / RADII_M[1], 1, delta=0.01)
                self.assertAlmostEqual(summary["efficiency"] / clean["efficiency"], 1, delta=0.01)

    def test_a_poor_picture_warns(self):
        for warning, counts in [("saturated", picture(9000).clip(0, 4095)),
                                ("edge of the picture", picture(centre=(50, 200)))]:
            tifffile.imwrite(self.folder / "a.tif", counts.round().astype(np.uint16))
            self.assertIn(warning, str(self.reply("check", self.config("a.tif"))["warnings"]))

    def test_what_shows_no_beam_is_refused(self):
        Image.fromarray(picture(0).astype(np.uint8)).save(self.folder / "dark.png")
        Image.new("L", (64, 64)).save(self.folder / "a.jpg")
        Image.new("1", (7000, 7000)).save(self.folder / "huge.png")
        self.write((self.folder / "dark.png").read_bytes()[:5000], "short.png")
        self.write(b"II*\0 and no more", "short.tif")
        self.write("1,2\n3,4\n", "list.csv")
        for name, reason in [("dark.png", "no beam"), ("a.jpg", "JPEG"), ("huge.png", "40 million"),
                             ("short.png", "damaged"), ("short.tif", "damaged"),
                             ("list.csv", "at least 8 x 8")]:
            self.refused(reason, "check", self.config(name))


if __name__ == "__main__":
    unittest.main()

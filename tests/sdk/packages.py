"""Makes the packages, unpacks them outside the checkout, and runs the OPG example from each."""
import os
import re
import unittest
from pathlib import Path

from scratch import SOURCE, ScratchTest, require_tools, setting, skip

GUI, CUDA, MPI = (setting(name) == "1" for name in ("GUI", "CUDA", "MPI"))
VERSION = setting("VERSION")
PLUGINS = "lib/triwave/plugins/"

PROGRAMS = {"triwave": {"bin/triwave", "lib/triwave/image-decoder.so", "lib/triwave/result-reader.so"} | {
    f"{PLUGINS}{name}.so" for name in ("backend-openmp", "backend-reference", "material-crystals",
                                       "output-csv", "output-hdf5", "processes", "thermal-steady")}}
if MPI:
    PROGRAMS["triwave"].add("lib/triwave/mpi.so")
if GUI:
    PROGRAMS["triwave-gui"] = {"bin/triwave-gui", "lib/triwave/plot-page", PLUGINS + "output-plot.so"}
if CUDA:
    PROGRAMS["triwave-cuda"] = {PLUGINS + "backend-cuda.so"}


def files_in(folder):
    return {str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()}


class Packages(ScratchTest):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        made = cls.root / "made"
        cls.command(setting("CPACK"), "--config", Path(setting("BUILD")) / "CPackConfig.cmake", "-B", made)
        cls.debs = {deb.name.split("_")[0]: deb for deb in made.glob("*.deb")}
        for name, deb in cls.debs.items():
            cls.command("dpkg-deb", "-x", deb, cls.root / name)
        [tarball] = made.glob("*.tar.gz")
        cls.command("tar", "-xf", tarball, "-C", cls.root)
        cls.unpacked = cls.root / tarball.name.removesuffix(".tar.gz")

    def field(self, package, name):
        return self.command("dpkg-deb", "-f", self.debs[package], name).stdout

    def check_opg(self, prefix, *more):
        """Returns the result's folder."""
        self.assertEqual(self.command(prefix / "bin/triwave", "--version").stdout, f"triwave {VERSION}\n")
        self.reply(prefix, "init", "opg", "--force")
        summary = self.reply(prefix, "run", "opg.json", "--set", "waves.pump.energy=47nJ", *more)
        self.assertEqual(summary["warnings"], [])
        self.assertLess(summary["photon_balance"], 1e-4)  # Manley and Rowe.
        self.assertGreater(summary["efficiency"], 0.01)
        for plugin in self.reply(prefix, "plugins")["plugins"]:
            self.assertTrue(Path(plugin["path"]).is_relative_to(prefix), plugin)
            # The CUDA backend may lack a GPU, but has this name only if its library loads.
            self.assertTrue(plugin["available"] or plugin["name"] == "cuda", plugin)
        return self.home / summary["folder"]

    def test_each_deb_has_its_own_programs_and_no_other(self):
        self.assertEqual(set(self.debs), set(PROGRAMS))
        for name, programs in PROGRAMS.items():
            prefix = self.root / name / "usr"
            found = {file for file in files_in(prefix) if (prefix / file).read_bytes()[:4] == b"\x7fELF"}
            self.assertEqual(found, programs)
            self.assertIn("GPL", (prefix / "share/doc" / name / "copyright").read_text())
            for program in programs:
                paths = re.findall(r"R(?:UN)?PATH.*", self.command("objdump", "-p", prefix / program).stdout)
                self.assertNotIn(setting("BUILD"), "".join(paths))

    def test_the_core_has_the_data_the_manual_and_the_sdk(self):
        wanted = {"share/man/man1/triwave.1", "share/triwave/examples/spectrum.txt",
                  "lib/cmake/triwave/triwave-config.cmake", "lib/cmake/triwave/triwave-config-version.cmake"}
        for source, target in (("docs", "share/triwave/docs"), ("framework/include", "include"),
                               ("plugins/materials/crystals", "share/triwave/crystals")):
            wanted |= {f"{target}/{file}" for file in files_in(SOURCE / source) if not file.startswith(".")}
        self.assertEqual(wanted - files_in(self.root / "triwave/usr"), set())

    def test_the_tarball_has_what_the_debs_have(self):
        self.assertEqual(files_in(self.unpacked),
                         set().union(*(files_in(self.root / name / "usr") for name in self.debs)))

    def test_the_core_depends_on_what_it_links_and_not_on_qt_cuda_or_mpi(self):
        depends = self.field("triwave", "Depends")
        for library in ("libfftw3", "libhdf5", "libmuparser", "libnlopt", "libgomp", "libstdc++"):
            self.assertIn(library, depends)
        self.assertNotRegex(depends, "qt|qcustomplot|cuda|cufft|nvidia|mpi")
        self.assertEqual("mpi" in self.field("triwave", "Recommends"), MPI)

    def test_the_others_depend_on_the_core(self):
        for name in set(self.debs) - {"triwave"}:
            self.assertIn(f"triwave (= {VERSION})", self.field(name, "Depends"))
            self.assertIn("libc6", self.field(name, "Depends"))

    def test_the_core_alone_runs_opg(self):
        folder = self.check_opg(self.root / "triwave/usr")
        self.assertEqual((folder / "result.h5").read_bytes()[:4], b"\x89HDF")

    def test_the_tarball_runs_opg(self):
        folder = self.check_opg(self.unpacked)
        self.assertEqual((folder / "result.h5").read_bytes()[:4], b"\x89HDF")

    @unittest.skipUnless(GUI, "this build has no window")
    def test_the_gui_has_what_a_desktop_needs_and_draws_opg(self):
        for package in ("libqt6widgets6", "libqcustomplot", "qt6-qpa-plugins", "fonts-"):
            self.assertIn(package, self.field("triwave-gui", "Depends"))
        for deb in self.debs.values():
            self.command("dpkg-deb", "-x", deb, self.root / "together")
        prefix = self.root / "together/usr"
        self.assertLessEqual({"applications/triwave.desktop", "man/man1/triwave-gui.1",
                              "icons/hicolor/128x128/apps/triwave.png",
                              "icons/hicolor/scalable/apps/triwave.svg"}, files_in(prefix / "share"))
        self.assertIn(VERSION, self.command(prefix / "bin/triwave-gui", "--version").stdout)
        folder = self.check_opg(prefix, "--set", 'outputs=[{"type": "plot"}]')
        self.assertEqual((folder / "plot.png").read_bytes()[:4], b"\x89PNG")


if __name__ == "__main__":
    require_tools("dpkg-deb", "dpkg-shlibdeps", "objdump", "tar")
    if not os.path.exists("/etc/debian_version"):
        skip("this is not Debian or Ubuntu")
    unittest.main()

"""Runs the Windows launcher under Wine. Expected numbers are those of the Linux launcher.

scripts/verify-windows builds both, and runs this.
"""
import json
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile
import time
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
LINUX = [ROOT / "build/bin/triwave"]
WINDOWS = ["wine", ROOT / "build-mingw/bin/triwave.exe"]
PLUGINS = ROOT / "build-mingw/lib/triwave/plugins"
# No legacy code page has all of these letters, and the last takes two units of UTF-16.
NAME = "Größe λ 结果 𝜒"
SHG = ROOT / "examples/shg-cw.json"
DOUBLE = ["--set", "solver.precision=double"]
# Rounding differs, since the two builds have different maths libraries and FFT kernels.
TOLERANCE = {"single": 1e-4, "double": 1e-8}


def figures(summary: dict) -> dict:
    found = {"efficiency": summary["efficiency"]} if summary.get("efficiency") else {}
    for name, wave in summary["waves"].items():
        for key in ("power_W", "energy_J", "duration_s", "radius_x_m", "radius_y_m"):
            if wave["out"].get(key):
                found[f"{name}.{key}"] = wave["out"][key]
    if "thermal" in summary:
        found["max_rise_K"] = summary["thermal"]["max_rise_K"]
    return found


class UnderWine(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = pathlib.Path(scratch.name)
        self.environment = {key: value for key, value in os.environ.items() if not key.startswith("TRIWAVE")}
        self.environment["TRIWAVE_DATA_HOME"] = f"data {NAME}"

    def folder(self, launcher: list) -> pathlib.Path:
        folder = self.scratch / ("linux" if launcher is LINUX else "windows")
        folder.mkdir(exist_ok=True)
        return folder

    def start(self, launcher: list, *words) -> subprocess.Popen:
        process = subprocess.Popen([*launcher, *words, "--json"], cwd=self.folder(launcher), env=self.environment,
                                   stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def answer(self, launcher: list, *words, status: int = 0):
        process = self.start(launcher, *words)
        out, err = process.communicate()
        self.assertEqual(process.returncode, status, err.decode(errors="replace"))
        self.assertNotIn(b"\r", out)
        return json.loads(out.decode())

    def both(self, *words) -> list:
        return [self.answer(launcher, *words) for launcher in (LINUX, WINDOWS)]

    def agree(self, linux: dict, windows: dict, precision: str = "single"):
        expected, got = figures(linux), figures(windows)
        self.assertEqual(expected.keys(), got.keys())
        differences = {key: abs(got[key] / expected[key] - 1) for key in expected}
        print(f"{max(differences.values()):.0e}", end=" ", flush=True)
        for key, difference in differences.items():
            self.assertLess(difference, TOLERANCE[precision], key)

    def slow_run(self) -> subprocess.Popen:
        """A run into `busy` that takes far longer than a test."""
        process = self.start(WINDOWS, "run", SHG, "-o", "busy", "--threads", "1",
                             "--checkpoint-every", "never", "--set", "solver.steps=200000")
        while not (self.folder(WINDOWS) / "busy/.triwave-partial/new").exists():
            self.assertIsNone(process.poll())
            time.sleep(0.05)
        return process

    def test_examples(self):
        # In this order, thg-2-sfg reads the result.h5 of thg-1-shg.
        for config in sorted(ROOT.glob("examples/*.json")):
            with self.subTest(config.stem):
                print(f"\n  {config.stem}", end=" ")
                for launcher in (LINUX, WINDOWS):
                    shutil.copy(config, self.folder(launcher))
                self.agree(*self.both("run", config.name, "-o", config.stem.removesuffix("-shg")))

    def test_backends_in_double_precision(self):
        for backend in ("openmp", "reference"):
            with self.subTest(backend):
                self.agree(*self.both("run", SHG, "--backend", backend, *DOUBLE), "double")

    def test_names_beyond_ascii(self):
        self.both("init", "opg", "-o", f"{NAME}.json")
        self.assertEqual(self.both("init", "shg-cw", "-o", f"{NAME}.json", "--force")[1]["path"], f"{NAME}.json")
        self.assertEqual((self.folder(WINDOWS) / f"{NAME}.json").read_bytes(), SHG.read_bytes())
        run = ["run", f"{NAME}.json", "-o", f"{NAME}/{NAME}", "--set", "waves.fundamental.waist=35 µm",
               "--set", 'outputs=["hdf5","csv"]']
        self.both(*run)
        self.assertIn(NAME, self.answer(WINDOWS, *run, status=2)["error"])
        linux, windows = self.both(*run, "--force")
        self.agree(linux, windows)
        self.assertEqual(linux["files"], windows["files"])
        result = self.folder(WINDOWS) / NAME / NAME
        self.assertCountEqual(os.listdir(result), [*windows["files"], "summary.json"])

    def test_folder_with_a_drive_letter(self):
        folder = self.folder(WINDOWS) / "new" / NAME
        self.answer(WINDOWS, "run", f"Z:{SHG}", "-o", f"Z:{folder}/".replace("/", "\\"))
        self.assertCountEqual(os.listdir(folder), ["result.h5", "summary.json"])

    def test_each_system_reads_the_result_of_the_other(self):
        self.both("run", SHG, "-o", NAME)
        second = []
        for launcher, other in ((LINUX, "windows"), (WINDOWS, "linux")):
            config = json.loads(SHG.read_text())
            config["waves"] = {"fundamental": {"from": f"../{other}/{NAME}"}}
            (self.folder(launcher) / "second.json").write_text(json.dumps(config))
            second.append(self.answer(launcher, "run", "second.json"))
        self.agree(*second)

    def test_own_crystal(self):
        crystal = {"name": NAME, "d_pm_per_V": {"d22": -2.2, "d21": 2.2, "d16": 2.2},
                   "index": {"o": "sqrt(2.7405 + 0.0184/(L^2 - 0.0179) - 0.0155*L^2)",
                             "e": "sqrt(2.373 + 0.0128/(L^2 - 0.0156) - 0.0044*L^2)"}}
        (self.scratch / f"{NAME}.json").write_text(json.dumps(crystal))
        self.both("crystal", "add", f"../{NAME}.json")
        self.assertTrue(self.answer(WINDOWS, "crystal", "add", f"..\\{NAME}.json", "--force")["replaced"])
        store = self.folder(WINDOWS) / f"data {NAME}/crystals"
        self.assertEqual(len(os.listdir(store)), 1)
        cut = {"material": NAME, "length": "1 mm", "theta": "auto"}
        self.agree(*self.both("run", SHG, "--set", f"crystal={json.dumps(cut)}"))
        self.answer(WINDOWS, "crystal", "remove", NAME)
        self.assertEqual(os.listdir(store), [])

    def test_default_data_folder(self):
        del self.environment["TRIWAVE_DATA_HOME"]
        self.assertRegex(self.answer(WINDOWS, "crystal", "list")["folder"],
                         r"^C:\\users\\.*\\AppData\\Local\\triwave\\crystals$")

    def test_sweep_and_its_resumption(self):
        sweep = ["sweep", SHG, "--vary", "crystal.temperature=39C:41C:3", "-o", NAME, "--fields"]
        linux, windows = self.both(*sweep)
        self.assertEqual(len(windows["points"]), 3)
        for expected, got in zip(linux["points"], windows["points"]):
            self.agree(expected["summary"], got["summary"])
        self.assertEqual(self.answer(WINDOWS, *sweep)["resumed_runs"], 3)
        self.assertEqual(self.answer(WINDOWS, *sweep, "--force")["resumed_runs"], 0)

    def test_optimisation(self):
        linux, windows = self.both("optimize", SHG, "--vary", "waves.fundamental.power=1W:5W",
                                   "--maximize", "efficiency", "--scan", "4")
        self.agree(linux["best"]["summary"], windows["best"]["summary"])

    def test_lock_and_ctrl_c(self):
        process = self.slow_run()
        self.assertIn("another run", self.answer(WINDOWS, "run", SHG, "-o", ".\\BUSY", status=2)["error"])
        process.send_signal(signal.SIGINT)  # Wine turns it into the console's Ctrl-C.
        self.assertEqual(process.wait(), 130)
        self.assertEqual(os.listdir(self.folder(WINDOWS)), [])

    def test_kill_frees_the_lock(self):
        process = self.slow_run()
        process.kill()
        process.wait()
        self.answer(WINDOWS, "run", SHG, "-o", "busy")
        self.assertCountEqual(os.listdir(self.folder(WINDOWS) / "busy"), ["result.h5", "summary.json"])

    def test_plugin_path_and_faulty_libraries(self):
        first, second = self.folder(WINDOWS) / NAME, self.folder(WINDOWS) / "second"
        first.mkdir()
        second.mkdir()
        (first / "text.dll").write_text("This is no library.")
        (first / "short.dll").write_bytes((PLUGINS / "processes.dll").read_bytes()[:8192])
        shutil.copy(PLUGINS / "processes.dll", second / "twin.dll")
        # helper.dll is left in the working folder, where it must not be found.
        for library, code, needs in (("helper.dll", "int help() { return 0; }", []),
                                     ("second/needy.dll", "int help(); int f() { return help(); }", ["helper.dll"])):
            subprocess.run(["x86_64-w64-mingw32-gcc-posix", "-shared", "-o", library, "-xc", "-", "-xnone", *needs],
                           input=code.encode(), cwd=self.folder(WINDOWS), check=True)
        self.environment["TRIWAVE_PLUGIN_PATH"] = f"Z:{first};;second"

        def report(library: str) -> str:
            plugins = self.answer(WINDOWS, "plugins")["plugins"]
            return str([plugin for plugin in plugins if plugin["path"].endswith(library)])

        self.assertIn("not a 64-bit DLL", report(f"{NAME}\\text.dll"))
        self.assertIn("cut short", report("short.dll"))
        self.assertIn("is taken by", report("twin.dll"))
        self.assertIn("a DLL that it needs is missing", report("needy.dll"))
        shutil.move(self.folder(WINDOWS) / "helper.dll", second)
        self.assertIn("exports no", report("needy.dll"))
        self.answer(WINDOWS, "run", SHG)

    def test_moved_tree(self):
        for part in ("bin", "lib", "share"):
            shutil.copytree(ROOT / "build-mingw" / part, self.scratch / NAME / part)
        moved = ["wine", self.scratch / NAME / "bin/triwave.exe"]
        self.agree(self.answer(LINUX, "run", SHG), self.answer(moved, "run", SHG))


if __name__ == "__main__":
    unittest.main()

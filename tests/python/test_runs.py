"""Runs and their results, against the launcher's."""

import gc
import json
import os
import pickle
import runpy
import shutil
import signal
import subprocess
import sys
import threading
import warnings
from pathlib import Path

import numpy as np
import pint
import pytest

import triwave

SOURCE = Path(__file__).parents[2]
LONG = {"grid.nx": 64, "grid.ny": 64, "grid.nt": 128, "solver.steps": 1_000_000}


@pytest.mark.parametrize("name", ["shg-ktp-type2", "opa", "walk-off-pair", "opo-cw", "shg-thermal"])
@pytest.mark.filterwarnings("ignore::triwave.TriwaveWarning")
def test_a_result_is_the_launchers(name, launcher):
    config = triwave.example(name)
    result = triwave.run(config, threads=2)
    theirs = launcher("run", "config.json", "-o", "theirs", "--threads", "2", config=config)
    assert result.summary["waves"] == theirs["waves"]
    for stored in triwave.open("theirs"), triwave.open(result.save("ours")):
        assert sorted(stored.arrays) == sorted(result.arrays)
        assert list(stored.stages) == list(result.stages)
        assert stored.config == result.config
        for path in result.arrays:
            ours = result[path]
            assert stored[path].dims == ours.dims and stored[path].units == ours.units
            np.testing.assert_allclose(stored[path], ours, atol=1e-6 * float(abs(ours).max()), equal_nan=False)
    assert "Efficiency" in repr(result) and "<table>" in result._repr_html_()
    assert result.plot().axes


def test_a_field_holds_the_energy_and_outlives_its_result(doubler):
    result = triwave.run(doubler)
    wave = result.waves["harmonic"]
    field = wave.field
    energy, index = wave.summary["out"]["energy_J"], wave.summary["index"]
    del result, wave
    gc.collect()
    triwave.run(doubler)
    assert field.dims == ("t", "y", "x") and field.units == "V/m" and field.t.units == "s"
    intensity = 8.8541878e-12 * 299792458 * index / 2 * abs(field) ** 2
    assert float(intensity.integrate(["t", "y", "x"])) == pytest.approx(energy, rel=1e-3, abs=0)


def test_saving_loses_nothing(doubler):
    import h5py

    result = triwave.run(doubler, set={"outputs": [{"type": "hdf5", "fields_at": ["0.5 mm"]}, "csv"]})
    result.save("a")
    with pytest.raises(triwave.InputError, match="already holds.*overwrite=True"):
        result.save("a")
    opened = triwave.open(result.save("a", overwrite=True))
    assert opened["snapshots/waves/harmonic/field"].dims == ("z", "t", "y", "x")
    assert sorted(os.listdir(opened.save("b"))) == sorted(os.listdir("a"))
    with h5py.File("a/result.h5") as file:
        np.testing.assert_array_equal(file["waves/harmonic/field"], opened.waves["harmonic"].field)
        assert triwave.open("a").summary == opened.summary


def test_a_result_can_be_pickled(doubler):
    result = triwave.run(doubler)
    for _ in range(2):
        field = result.waves["harmonic"].field
        result = pickle.loads(pickle.dumps(result))
        assert abs(result.waves["harmonic"].field - field).max() <= 1e-6 * abs(field).max()
    assert triwave.run(result.config).summary["efficiency"] == pytest.approx(result.summary["efficiency"], rel=1e-5)


def test_a_released_result_opens():
    result = triwave.open(SOURCE / "tests/formats/v1/result")
    assert all(np.isfinite(result[path]).all() for path in result.arrays)
    assert triwave.open(SOURCE / "tests/formats/v1/sweep")["efficiency"].size == 2


def test_pint_and_paths_mean_what_text_does(doubler, tmp_path):
    units = pint.UnitRegistry()
    text = triwave.check(doubler, set={"crystal.temperature": "40 C", "crystal.phi": "30 deg",
                                       "crystal.d_eff": "2 pm/V"})
    doubler["waves"]["fundamental"].update(wavelength=1030 * units.nm, energy=1 * units.uJ)
    changes = {"crystal.temperature": units.Quantity(40, "degC"), "crystal.phi": 30 * units.deg,
               "crystal.d_eff": 2 * units("pm/V"), "solver.seed": np.int64(2)}
    assert triwave.check(doubler, set=changes)["crystal"] == pytest.approx(text["crystal"], rel=1e-13, abs=0)
    (tmp_path / "lab").mkdir()
    shutil.copy(SOURCE / "examples/spectrum.txt", "lab")
    doubler["waves"]["fundamental"] = {"spectrum": "spectrum.txt", "intensity": "1 MW/cm^2"}
    (tmp_path / "lab/a.json").write_text(json.dumps(doubler))
    assert "Expected time" in repr(triwave.check(tmp_path / "lab/a.json"))


@pytest.mark.parametrize(("key", "value"), [("crystal.length", 5), ("crystal.lenght", "5 mm"), ("grid.nx", np.nan),
                                            ("crystal.material", object()), ("waves.fundamental.field", np.ones(9))])
def test_bad_input_names_its_key(doubler, key, value):
    with pytest.raises(triwave.InputError) as caught:
        triwave.run(doubler, set={key: value})
    assert pickle.loads(pickle.dumps(caught.value)).key == key


def test_a_warning_points_at_the_users_line(doubler):
    with pytest.warns(triwave.TriwaveWarning) as caught:
        triwave.run(doubler, set={"solver.steps": 1})
    assert caught[0].filename == __file__


def test_another_thread_runs_and_interrupts(doubler):
    begun = threading.Event()
    stopper = threading.Thread(target=lambda: begun.wait() and os.kill(os.getpid(), signal.SIGINT))
    stopper.start()
    with pytest.raises(KeyboardInterrupt):
        triwave.run(doubler, set=LONG, progress=lambda activity, fraction: begun.set())
    stopper.join()


def test_strangers_plugins_and_crystals_are_found_with_no_fork(doubler, tmp_path, launcher):
    triwave.run(doubler)
    (tmp_path / "home/plugins").mkdir(parents=True)
    for name in "figures", "throwing_global":
        shutil.copy(f"{os.environ['TRIWAVE_FIXTURES']}/{name}.so", "home/plugins")
    mine = {"name": "mine", "index": {"n": "1.5 + 0.01 / L^2"}}
    launcher("crystal", "add", "config.json", config=mine)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        triwave.run(doubler, set={"outputs": ["figures"]}).save("out")
        assert float(triwave.crystal("mine").index("1 um", "n")) == pytest.approx(1.51)
    assert "no dongle" in str(caught[0].message)
    assert "efficiency" in (tmp_path / "out/figures.txt").read_text()


@pytest.mark.parametrize("order", ["h5py, triwave", "triwave, h5py"])
def test_h5py_may_come_first_or_second(order):
    script = f"""import {order}
triwave.run(triwave.example("shg-ktp-type2")).save("a")
with h5py.File("a/result.h5") as file:
    assert file["z"][-1] == triwave.open("a")["z"][-1] == 5e-3"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_fit_finds_what_was_put_in():
    names = runpy.run_path(str(SOURCE / "examples/python/fit_tuning_curve.py"))
    assert np.all(abs(names["fitted"] - [0.8, 13]) < 3 * names["errors"])
    assert np.all(names["errors"] < [0.05, 0.2])


def test_the_shaped_pulse_is_tripled():
    names = runpy.run_path(str(SOURCE / "examples/python/shaped_pulse.py"))
    assert names["tripler"].summary["efficiency"] > 0.01 and os.path.getsize("third-harmonic.png") > 0

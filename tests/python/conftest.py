import json
import subprocess
import sys

import pytest


@pytest.fixture(autouse=True)
def own_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TRIWAVE_DATA_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("TRIWAVE_PLUGIN_PATH", raising=False)


@pytest.fixture
def launcher(tmp_path):
    def reply(*words, config=None):
        (tmp_path / "config.json").write_text(json.dumps(config))
        done = subprocess.run([sys.executable, "-m", "triwave", *words, "--json"], capture_output=True, check=True)
        return json.loads(done.stdout)
    return reply


@pytest.fixture
def doubler():
    return {"process": "shg", "crystal": {"material": "BBO", "length": "1 mm", "theta": "auto"},
            "waves": {"fundamental": {"wavelength": "1030 nm", "energy": "1 uJ", "duration": "300 fs",
                                      "waist": "100 um"}}}

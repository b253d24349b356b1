"""Does what each page of the manual shows, in an empty folder, and checks the page's links.

Usage: follow_manual.py SOURCE_FOLDER BUILD_FOLDER [PAGE]...

    ```sh       is run
    ```python   is run
    ```json     a config is run, and a crystal file is added and shown. A part of a config, which
                starts with a key, is put into the config that the page wrote last.
    ```bash     needs root, a build, a GPU or a cluster: only its syntax and its scripts are checked
"""

import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)


class Fault(Exception):
    pass


class Reader:
    """A new user, with a folder and a home of their own."""

    def __init__(self, source: Path, build: Path, scratch: Path) -> None:
        self.source = source
        self.folder = scratch / "work"
        self.folder.mkdir()
        self.steps = 0
        (self.folder / "build").symlink_to(build)
        self.environment = {
            name: value for name, value in os.environ.items()
            if not name.startswith(("TRIWAVE_", "XDG_"))
        } | {"PYTHONPATH": str(build / "python"), "MPLBACKEND": "Agg", "HOME": str(scratch),
             "PATH": f"{build / 'bin'}{os.pathsep}{os.environ['PATH']}"}

    def run(self, *command: str) -> None:
        done = subprocess.run(command, cwd=self.folder, env=self.environment, text=True,
                              stdin=subprocess.DEVNULL, capture_output=True, check=False)
        if done.returncode != 0:
            raise Fault(f"exit status {done.returncode} from\n{command[-1]}\n{done.stderr}")
        self.steps += 1

    def shell(self, text: str) -> None:
        if "=plot" in text and not (self.folder / "build/lib/triwave/plot-page").exists():
            text = re.sub(r" --set outputs\.\d+=plot", "", text)  # A build without Qt.
        self.run("bash", "-e", "-o", "pipefail", "-c", text)

    def try_json(self, text: str) -> None:
        if text.lstrip().startswith('"'):
            if not list(self.folder.glob("*.json")):
                self.run("triwave", "init")
            latest = max(self.folder.glob("*.json"), key=lambda file: file.stat().st_mtime_ns)
            text = json.dumps(json.loads(latest.read_text()) | json.loads("{" + text + "}"))
        (self.folder / "shown.txt").write_text(text)
        if re.search(r'"process"\s*:', text):
            self.run("triwave", "run", "shown.txt")
        else:
            self.run("triwave", "crystal", "add", "shown.txt", "--force")
            name = re.findall(r'"name"\s*:\s*"(.*?)"', text)[0]
            self.run("triwave", "crystal", "show", name, "--wavelength", "1um")

    def follow(self, language: str, text: str) -> None:
        if language == "sh":
            self.shell(text)
        elif language == "python":
            if "import triwave" not in text or (self.folder / "build/python/triwave").exists():
                self.run(sys.executable, "-c", text)
        elif language == "json":
            self.try_json(text)
        elif language == "bash":
            self.run("bash", "-n", "-c", text)
            for script in re.findall(r"\bscripts/[\w-]+", text):
                if not os.access(self.source / script, os.X_OK):
                    raise Fault(f"there is no {script}")
        elif language not in ("text", "cpp", "cmake", "bat"):
            raise Fault(f'a block has the unknown language "{language}"')


def anchors_of(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)$", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def check_prose(page: Path, prose: str, reader: Reader) -> None:
    if hidden := re.search(r"^ {4}(triwave|build/|scripts/).*", prose, re.MULTILINE):
        raise Fault(f"this command is in no ``` block, so it is not tried:\n{hidden[0]}")
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            raise Fault(f"the link {link} leads nowhere")
        if target.suffix == ".txt" or target.parent.name == "brahms":  # The page's own data.
            (reader.folder / target.name).write_bytes(target.read_bytes())


def follow_page(page: Path, reader: Reader) -> None:
    text = page.read_text()
    check_prose(page, BLOCK.sub("", text), reader)
    for language, block in BLOCK.findall(text):
        reader.follow(language, block)
    # The table of examples, each with the flags that it suggests.
    for name, flags in re.findall(r"^\| \[([\w-]+)\]\(\1\.json\) .*\| `(-[^`]*)`", text, re.MULTILINE):
        reader.shell(f"triwave init {name} && triwave run {name}.json {flags}")


def main() -> int:
    source, build = (Path(argument).resolve() for argument in sys.argv[1:3])
    pages = [Path(name).resolve() for name in sys.argv[3:]] or [
        source / "README.md", *sorted(source.glob("docs/*.md")),
        *sorted(source.glob("examples/**/*.md"))]
    faults = steps = 0
    for page in pages:
        with tempfile.TemporaryDirectory() as scratch:
            reader = Reader(source, build, Path(scratch))
            try:
                follow_page(page, reader)
            except Fault as fault:
                print(f"{page.relative_to(source)}: {fault}")
                faults += 1
            steps += reader.steps
    print(f"{steps} steps on {len(pages)} pages, {faults} of which failed")
    return 1 if faults or steps == 0 else 0


if __name__ == "__main__":
    sys.exit(main())

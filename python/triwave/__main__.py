"""The command `triwave`, and `python -m triwave`: it hands over to the launcher."""

import os
import sys

from ._host import LAUNCHER_FOLDER


def main() -> None:
    """Replace this process with the launcher."""
    os.execv(LAUNCHER_FOLDER / "triwave", ["triwave", *sys.argv[1:]])


if __name__ == "__main__":
    main()

"""The file that tells MiniZinc how to run mabsolve. Only an installed copy knows its own paths."""

import json
import os
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path

from mabsolve import __version__

LIBRARY = Path(__file__).absolute().parent / "library"


def _executable(folder: Path) -> list[str]:
    # Without -P, a file beside the user's model could stand in for a module.
    command = [sys.executable, "-P", "-m", "mabsolve.minizinc"]
    if sys.platform == "win32":
        # A batch file would hand the arguments to cmd.exe as a command. The installer's launcher does not,
        # and it holds the path of this Python.
        schemes = sysconfig.get_default_scheme(), "nt_user"
        launchers = (Path(sysconfig.get_path("scripts", each), "fzn-mabsolve.exe") for each in schemes)
        launcher = next(filter(Path.exists, launchers), None)
        return command if launcher is None else [str(shutil.copyfile(launcher, folder / launcher.name))]
    # MiniZinc resolves links, and so would run a virtual environment's Python outside that environment.
    script = folder / "fzn-mabsolve"
    script.write_bytes(os.fsencode(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n'))
    script.chmod(0o755)
    return [str(script)]


def _users_folder() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming", "MiniZinc", "solvers")
    return Path.home() / ".minizinc" / "solvers"


def write_configuration(folder: str | None) -> Path:
    """Write it into `folder`, or into the user's folder of solvers, and return its path."""
    place = _users_folder() if folder is None else Path(folder).absolute()
    place.mkdir(parents=True, exist_ok=True)
    settings = {
        "id": "org.mabsolve.mabsolve",
        "name": "mabsolve",
        "description": "A constraint solver whose restarts are steered by a multi-armed bandit",
        "version": __version__,
        "executable": _executable(place),
        "mznlib": str(LIBRARY),
        "tags": ["cp", "lcg", "int", "restart"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"],
        "extraFlags": [["--strategy", "One of `mabsolve strategies`, or FILE.py:OBJECT", "string", ""]],
        "supportsMzn": False,
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    path = place / "mabsolve.msc"
    path.write_text(json.dumps(settings, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    return path

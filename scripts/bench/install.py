"""Finds or creates a Python environment in which the other taggers are installed."""

import subprocess
import sys
import venv
from collections.abc import Iterable
from pathlib import Path

# Maps each module to the packages to install for it. natasha uses pymorphy2, which needs pkg_resources, and that was
# removed from later versions of setuptools.
PACKAGES = {
    "rumorph": ["rumorph==0.4.0"],
    "natasha": ["natasha==1.6.0", "setuptools<81"],
    "pymorphy3": ["pymorphy3[fast]==2.0.6"],
    "dawg": ["pymorphy3[fast]==2.0.6"],
    "ufal.udpipe": ["ufal.udpipe==1.4.0.1"],
    "matplotlib": ["matplotlib"],
}


def imports(python: Path, statement: str) -> bool:
    return subprocess.run([python, "-I", "-c", statement], capture_output=True).returncode == 0


def interpreter(modules: Iterable[str], cache: Path) -> Path:
    """Returns this interpreter if it has all the modules, or else installs them in a virtual environment in `cache`."""
    wanted = sorted(set(modules))
    if all(imports(Path(sys.executable), f"import {module}") for module in wanted):
        return Path(sys.executable)
    python = cache / "venv" / "bin" / "python"
    if not python.exists() or not imports(python, "import pip"):
        venv.create(cache / "venv", with_pip=True, clear=True)
    missing = [name for module in wanted if not imports(python, f"import {module}") for name in PACKAGES[module]]
    if missing:
        print(f"Installing {', '.join(missing)} in {cache / 'venv'}", file=sys.stderr)
        subprocess.run([python, "-m", "pip", "install", "--quiet", *missing], check=True, stdout=sys.stderr)
    return python

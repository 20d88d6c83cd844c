"""Installs the oldest libraries that pyproject.toml allows, and uses each: `make check-bounds`.

It compiles kernels in an environment of its own, and so takes several minutes.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
SHORT = {"catenary.spans": 4, "catenary.element_length": 2, "analysis.spans": [2, 3]}
OPTIONS = [text for key, value in SHORT.items() for text in ("--set", f"{key}={value}")]
SEARCH = {"keys": {"catenary.droppers.presag": [0, 0.05]}, "runs": 30, "population": 5}
COMMANDS = [
    ["run", "--help"],
    ["init"],
    ["init", "--route"],
    ["run", "route.yaml", "--set", "catenary.element_length=2", "--out", "route"],
    ["run", "two-masses", "--out", "masses"],
    ["run", "crosswind", *OPTIONS, "--set", "speed=250 km/h", "--out", "slow"],
    ["export", "crosswind", *OPTIONS, "--set", "speed=250 km/h", "--out", "exported"],
    ["run", "exported/system.ssp", "--out", "package"],
    ["statics", "benchmark", *OPTIONS, "--out", "statics"],
    ["report", "slow", "--out", "comparison.html"],
    ["study", "search.yaml", "--workers", "1", "--out", "search"],
]


def oldest(requirement):
    """`a>=1.2,<2; marker` gives `a==1.2; marker`."""
    wanted, semicolon, marker = requirement.partition(";")
    name, bound = re.match(r"[\w.\-\[\]]+", wanted), re.search(r"[>=]=\s*([\w.]+)", wanted)
    if not bound:
        sys.exit(f"pyproject.toml gives no lower bound for {requirement}")
    return f"{name[0]}=={bound[1]}{semicolon}{marker}"


def call(*command, **options):
    print("+", *command, flush=True)
    if subprocess.run(list(map(str, command)), check=False, **options).returncode:
        sys.exit("This fails with the oldest libraries that pyproject.toml allows.")


def install(folder):
    """From a copy, since setuptools would leave files in the checkout."""
    settings = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
    source, ignore = folder / "source", shutil.ignore_patterns("__pycache__")
    for package in settings["tool"]["setuptools"]["package-dir"].values():
        shutil.copytree(CHECKOUT / package, source / package, ignore=ignore)
    for name in "pyproject.toml", "README.md":
        shutil.copy(CHECKOUT / name, source)
    call(sys.executable, "-m", "venv", folder / "venv")
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    pins = map(oldest, settings["project"]["dependencies"])
    call(scripts / "python", "-m", "pip", "install", "-q", source, *pins)
    return scripts / "pantolink"


def main():
    folder = CHECKOUT / "build" / "bounds"
    shutil.rmtree(folder, ignore_errors=True)
    os.environ.pop("PYTHONPATH", None)
    os.environ |= {"PANTOLINK_CACHE": str(folder / "cache"), "PANTOLINK_DEBUG": "1"}
    pantolink = install(folder)
    study = {"scenario": "benchmark", "set": SHORT, "optimise": SEARCH}
    (folder / "search.yaml").write_text(json.dumps(study), encoding="utf-8")
    for arguments in COMMANDS:
        call(pantolink, *arguments, cwd=folder)


if __name__ == "__main__":
    main()

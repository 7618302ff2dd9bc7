#!/usr/bin/env python3
"""Set Strikeline up in this checkout, and start it. Needs only Python 3.11 or later.

launch.py demo            build a synthetic survey, invert it, and show the result
launch.py test [ARGS]     run the tests
launch.py check           run ruff, mypy and import-linter
launch.py bench [NAME]    run a benchmark
launch.py bundle          build the self-contained application
launch.py [ARGS]          anything else goes to `strikeline`
"""

from __future__ import annotations

import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

from system_packages import provide_qt_libraries, provide_venv_module

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "strikeline-installed.json"
TESTED_VERSIONS = ROOT / "installer" / "tested-versions.txt"

# For each task, the extras that it needs and the Python commands that it runs in the checkout.
TASKS = {
    "test": (["test"], [["-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"]]),
    "check": (
        ["test", "lint"],
        [
            ["-m", "ruff", "check"],
            ["-m", "ruff", "format", "--check"],
            ["-m", "mypy"],
            ["-c", "from importlinter.cli import lint_imports_command as lint; lint()"],
        ],
    ),
    "bench": (["test"], [["-m", "tests.benchmarks"]]),
    "bundle": (["bundle", "cluster"], [["installer/bundle.py"]]),
}


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def recipe() -> str:
    """Changes when the dependencies do, or when the checkout moves."""
    parts = (ROOT / "pyproject.toml").read_bytes(), TESTED_VERSIONS.read_bytes(), os.fsencode(ROOT)
    return hashlib.sha256(b"".join(parts)).hexdigest()


def installed_extras() -> set[str] | None:
    """None if the environment is absent, unfinished or out of date."""
    try:
        stamp = json.loads(STAMP.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return set(stamp["extras"]) if stamp["recipe"] == recipe() and PYTHON.exists() else None


def make_environment() -> None:
    if PYTHON.exists() and subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode == 0:
        return
    provide_venv_module()
    if subprocess.run([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]).returncode:
        sys.exit(f"Could not make an environment in {ENVIRONMENT}. Check that the folder is writable.")


def install(extras: set[str]) -> None:
    say(f"Installing Strikeline into {ENVIRONMENT}. This takes a few minutes, once.")
    make_environment()
    target = f".[{','.join(sorted(extras))}]" if extras else "."
    pip = [
        str(PYTHON),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--prefer-binary",
        "-e",
        target,
    ]
    if subprocess.run([*pip, "-c", str(TESTED_VERSIONS)], cwd=ROOT, stdout=sys.stderr).returncode:
        say("The tested versions are not all to be had for this Python. Trying the newest that fit.")
        if subprocess.run(pip, cwd=ROOT, stdout=sys.stderr).returncode:
            sys.exit("The installation failed: see pip's message above. Mend its cause, and run this command again.")
    STAMP.write_text(json.dumps({"recipe": recipe(), "extras": sorted(extras)}), encoding="utf-8")
    say("Installed.")


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Strikeline needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    extras, commands = TASKS.get(arguments[0], ([], [])) if arguments else ([], [])
    present = installed_extras()
    if present is None or not present.issuperset(extras):
        provide_qt_libraries()
        install((present or set()).union(extras))
    if commands:
        return max(subprocess.run([PYTHON, *command, *arguments[1:]], cwd=ROOT).returncode for command in commands)
    strikeline = [str(PYTHON), "-P", "-m", "strikeline_app", *arguments]
    if os.name == "nt":
        return subprocess.run(strikeline).returncode
    os.execv(PYTHON, strikeline)  # so that signals reach the program itself


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)

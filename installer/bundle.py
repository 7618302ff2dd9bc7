"""Build the self-contained application in dist/, for the system that this runs on: `launch.py bundle`."""

import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[1]
HERE, DIST, BUILD = ROOT / "installer", ROOT / "dist", ROOT / "build"
ICON = ROOT / "resources" / "strikeline_resources" / "icons" / "strikeline.png"
_NOTICE_NAMES = ("licen", "copying", "notice", "authors")


def dependencies(name: str, extras: frozenset[str], seen: set[tuple[str, frozenset[str]]]) -> Iterator[str]:
    for text in metadata.requires(name) or ():
        wanted = Requirement(text)
        key = canonicalize_name(wanted.name), frozenset(wanted.extras)
        needed = wanted.marker is None or any(wanted.marker.evaluate({"extra": extra}) for extra in {"", *extras})
        if needed and key not in seen:
            seen.add(key)
            yield key[0]
            yield from dependencies(*key, seen)


def write_notices(folder: Path) -> None:
    """Each bundled library's licence files, and an index of them."""
    shutil.copytree(HERE / "notices", folder, dirs_exist_ok=True)
    lines = [(HERE / "notices" / "README.txt").read_text(encoding="utf-8")]
    for name in sorted({"pyinstaller", *dependencies("strikeline", frozenset({"cluster"}), set())}):
        package = metadata.distribution(name)
        about = package.metadata.json
        licence = str(about.get("license_expression") or about.get("license") or "see its folder").strip()
        lines.append(f"{name} {package.version}: {licence.splitlines()[0][:100]}")
        (folder / name).mkdir(exist_ok=True)
        (folder / name / "METADATA").write_text(package.read_text("METADATA") or "", encoding="utf-8")
        for file in package.files or ():
            is_notice = file.name.lower().startswith(_NOTICE_NAMES) or "licenses" in file.parts
            if is_notice and file.suffix not in (".py", ".pyc"):
                shutil.copyfile(str(file.locate()), folder / name / "_".join(file.parts[1:] or file.parts))
    (folder / "README.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
    for python_licence in Path(sys.base_prefix).glob("lib/python3*/LICENSE.txt"):
        shutil.copyfile(python_licence, folder / "Python.txt")
    if shutil.which("dpkg-query"):
        _copy_debian_notices(folder / "system")


def _copy_debian_notices(folder: Path) -> None:
    """PyInstaller also takes system libraries from the machine that builds the bundle."""
    libraries = [f"*/{file.name}" for file in (DIST / "strikeline" / "_internal").glob("lib*.so*")]
    owners = subprocess.run(["dpkg-query", "--search", *libraries], capture_output=True, text=True).stdout
    folder.mkdir(exist_ok=True)
    for package in {line.split(":")[0] for line in owners.splitlines()}:
        if (notice := Path("/usr/share/doc", package, "copyright")).exists():
            shutil.copyfile(notice, folder / f"{package}.txt")
    for text in Path("/usr/share/common-licenses").glob("*GPL-3"):
        shutil.copyfile(text, folder.parent / f"{text.name}.txt")


def main() -> None:
    spec = HERE / "strikeline.spec"
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={BUILD}"]
    subprocess.run([sys.executable, "-m", "PyInstaller", *options, str(spec)], check=True)
    folder = DIST / "Strikeline.app" / "Contents" / "Resources" if sys.platform == "darwin" else DIST / "strikeline"
    write_notices(folder / "licences")
    shutil.copy(ROOT / "LICENSE", folder)
    if sys.platform.startswith("linux"):
        for file in (ICON, *(HERE / "linux").iterdir()):
            shutil.copy(file, folder)
    print(f"The application is in {DIST}")


if __name__ == "__main__":
    main()

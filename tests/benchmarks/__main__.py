"""Run the benchmarks named on the command line, each in a process of its own; with no name, list them."""

import ast
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
SOURCES = {p.stem: p.read_text(encoding="utf-8") for p in sorted(HERE.glob("[a-z]*.py"))}
BENCHMARKS = {name: ast.get_docstring(ast.parse(text)) for name, text in SOURCES.items() if "\ndef main(" in text}

names = list(BENCHMARKS) if sys.argv[1:] == ["all"] else sys.argv[1:]
if not names or set(names) - BENCHMARKS.keys():
    print("Name one or more of these, or `all`:")
    for name, purpose in BENCHMARKS.items():
        print(f"  {name:14}{purpose.splitlines()[0]}")
    sys.exit(2 if names else 0)

failed = False
for name in names:
    print(f"\n{name}: {BENCHMARKS[name].splitlines()[0]}", flush=True)
    code = f"from tests.benchmarks.{name} import main; main()"
    failed |= subprocess.run([sys.executable, "-c", code], cwd=HERE.parents[1]).returncode != 0
sys.exit(failed)

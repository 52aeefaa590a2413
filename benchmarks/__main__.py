"""`python -m benchmarks [NAME …]` runs the named benchmarks, or all, each in a process of its own."""

import pkgutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def available() -> list[str]:
    modules = (m.name for m in pkgutil.iter_modules([str(HERE)]) if not m.ispkg and m.name != "__main__")
    return [name for name in modules if "\ndef main(" in (HERE / f"{name}.py").read_text()]


def run(names: list[str]) -> int:
    if unknown := set(names) - set(available()):
        sys.exit(f"No benchmark called {', '.join(sorted(unknown))}. Choose from: {', '.join(available())}")
    failures = 0
    for name in names or available():
        print(f"\n== {name} ==", flush=True)
        code = f"from benchmarks.{name} import main; main()"
        failures += subprocess.run([sys.executable, "-c", code], cwd=HERE.parent).returncode != 0
    return failures


sys.exit(run(sys.argv[1:]))

import subprocess
import sys

from tests.support import ROOT


def test_damaged_input_gives_a_result_or_a_refusal():
    command = [sys.executable, "-m", "tests.core.intake.fuzzing", "1", "6000"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    # Damage that every reader turned away at the door would prove nothing.
    for reader in ("value", "csv", "json", "xml", "xlsx", "zip"):
        assert f"{reader} read" in done.stdout
        assert f"{reader} refused" in done.stdout

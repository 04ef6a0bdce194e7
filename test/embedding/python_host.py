"""Checks the Python example's conversions, and how a library ends, under wasmtime. `.ci/embedding` runs it."""

import subprocess
import tempfile
from decimal import Decimal
from pathlib import Path

from cobol_library import Library, RunTimeError, StopRun

SOURCE = """PROGRAM-ID. TWICE. DATA DIVISION. LINKAGE SECTION.
01 R. 05 ROW-1 OCCURS 2. 10 Z PIC S9(3)V9. 10 P PIC S9(28)V99 COMP-3. 10 B PIC S9(4) COMP. 10 T PIC X(4).
01 N PIC 9.
PROCEDURE DIVISION USING R N.
IF N = 0 STOP RUN RETURNING 12 END-IF
MULTIPLY 2 BY Z (N) P (N) B (N) MOVE 4 TO RETURN-CODE GOBACK.
"""


def failure(kind, *values):
    try:
        Library(module).call("TWICE", *values)
    except kind as error:
        return str(error)
    raise AssertionError(f"no {kind.__name__}")


with tempfile.TemporaryDirectory() as folder:
    Path(folder, "twice.cob").write_text(SOURCE)
    command = Path(__file__).resolve().parents[2] / "dist/cobwasm.cjs"
    subprocess.run(["node", command, "build", "--library", "twice.cob"], cwd=folder, check=True)
    module = Path(folder, "twice.wasm")

    row = {"Z": "-12.3", "P": "-1111111111111111111111111111.11", "B": -400, "T": "né"}
    code, (record, _) = Library(module).call("TWICE", {"ROW-1": [{}, row]}, 2)
    doubled = {"Z": Decimal("-24.6"), "P": Decimal("-2222222222222222222222222222.22"), "B": -800, "T": "né"}
    assert (code, record["ROW-1"]) == (4, [{"Z": 0, "P": 0, "B": 0, "T": ""}, doubled]), record
    assert "does not fit" in failure(ValueError, {"ROW-1": [{"Z": "0.05"}]}, 1)
    assert failure(StopRun, {}, 0) == "12"
    assert "twice.cob:6: error: subscript 3" in failure(RunTimeError, {}, 3)

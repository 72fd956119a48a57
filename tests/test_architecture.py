import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import expbook as eb

PACKAGE = Path(eb.__file__).parent
FLOORS = ["_ground", "_inference", "_studies"]


def test_importing_loads_neither_pandas_nor_matplotlib():
    script = "import sys, expbook; print({'pandas', 'matplotlib'} & set(sys.modules))"
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
    )


@pytest.mark.parametrize("floor", FLOORS)
def test_imports_run_one_way(floor):
    allowed = FLOORS[: FLOORS.index(floor) + 1]
    for file in (PACKAGE / floor).glob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                name = "." * node.level + (node.module or "")
                target = resolve_name(name, f"expbook.{floor}").split(".")[1]
                assert target in allowed, f"{file.name} imports {target}"

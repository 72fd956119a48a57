"""Re-run notebooks in place, and store their outputs in the form that nbval expects."""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    notebook.metadata.pop("widgets", None)
    # With this variable, which nbconvert sets too, sliders are saved as live widgets.
    environment = {k: v for k, v in os.environ.items() if k != "JPY_SESSION_NAME"}
    NotebookClient(
        notebook,
        resources={"metadata": {"path": path.parent}},
        coalesce_streams=True,
        record_timing=False,
    ).execute(env=environment)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        print(name, flush=True)
        refresh(Path(name))

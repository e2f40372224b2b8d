"""Re-run notebooks and store their outputs: `python -m publishing.refresh [NOTEBOOK ...]`.

With none named, all are run, and the conclusions in the README are rewritten too.
"""

import sys
from pathlib import Path

import nbformat

from publishing import ROOT, standings
from publishing.execution import KERNEL, execute

NOTEBOOKS = ROOT / "notebooks"
# Cells that only put computed text on the page, so that their code would be clutter.
PROSE_CALLS = ("say(", "conclusions(", "verdicts(", "ledger_table(")


def refresh(path: Path) -> None:
    """Execute one notebook, and save it with nothing that belongs to this machine or run."""
    notebook = execute(path)
    notebook.metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.source.startswith(PROSE_CALLS):
            cell.metadata["tags"] = sorted({*cell.metadata.get("tags", []), "remove-input"})
            cell.metadata["jupyter"] = {"source_hidden": True}
        if "hide-cell" in cell.metadata.get("tags", []):
            cell.metadata["mystnb"] = {
                "code_prompt_show": "Solution",
                "code_prompt_hide": "Solution",
            }
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for notebook_path in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb")):
        print(f"refreshing {notebook_path.name}")
        refresh(notebook_path)
    if not sys.argv[1:]:
        standings.README.write_text(standings.readme(), encoding="utf-8")

"""Re-run notebooks and store their outputs: `python -m publishing.refresh [NOTEBOOK ...]`.

With none named, all are run, and the conclusions in the README are rewritten too.
"""

import sys
from pathlib import Path

import nbformat

from publishing import ROOT, citation, standings
from publishing.execution import KERNEL, execute

NOTEBOOKS = ROOT / "notebooks"
# Cells that only put results on the page, so that their code would be clutter.
FORMATTING = ("say(", "conclusions(", "verdicts(", "table(", "equations(", "explore(")
INSTALL = """\
# Installs the package where it is missing, as on Colab.
import subprocess
import sys
from importlib.util import find_spec

repository = "{}"
if not find_spec("delaypop"):
    address = repository or input("The address of the book's repository: ").strip()
    subprocess.run([sys.executable, "-m", "pip", "install", f"git+{{address}}"], check=True)"""


def installer() -> str:
    """The first code of every notebook."""
    return INSTALL.format(citation.declared_repository())


def refresh(path: Path) -> None:
    """Execute one notebook, and save it with nothing that belongs to this machine or run."""
    notebook = execute(path)
    notebook.metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        tags = set(cell.metadata.get("tags", []))
        if "install" in tags:
            cell.source = installer()
        if cell.cell_type == "code" and cell.source.startswith(FORMATTING) and not tags:
            tags.add("remove-input")
        cell.metadata = {"tags": sorted(tags)} if tags else {}
        if tags & {"hide-input", "remove-input", "hide-cell", "remove-cell"}:
            cell.metadata["jupyter"] = {"source_hidden": True}  # JupyterLab ignores the tags
        if "hide-cell" in tags:
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True
            prompts = ["code_prompt_show", "code_prompt_hide"]
            cell.metadata["mystnb"] = dict.fromkeys(prompts, "Solution")
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for notebook_path in [Path(name) for name in sys.argv[1:]] or sorted(NOTEBOOKS.glob("*.ipynb")):
        print(f"refreshing {notebook_path.name}")
        refresh(notebook_path)
    if not sys.argv[1:]:
        standings.README.write_text(standings.readme(), encoding="utf-8")

import nbformat
import pytest
import yaml

from publishing import ROOT
from publishing.build import build
from publishing.execution import KERNEL


def one_page_book(folder, prose, code, theme=None):
    """Build one notebook with the book's settings, and return the exit status."""
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    del config["bibtex_bibfiles"], config["sphinx"]["config"]["html_static_path"]
    del config["sphinx"]["config"]["bibtex_default_style"]
    del config["sphinx"]["config"]["bibtex_reference_style"]
    config["sphinx"]["local_extensions"] = {"publishing.scheduling": str(ROOT)}
    config["sphinx"]["config"]["html_theme_options"] |= theme or {}
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: notebooks/page\n")
    cells = [nbformat.v4.new_markdown_cell(f"# Page\n\n{prose}"), nbformat.v4.new_code_cell(code)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
    (folder / "notebooks").mkdir()
    nbformat.write(notebook, folder / "notebooks" / "page.ipynb")
    return build(folder, folder)


@pytest.mark.parametrize(
    ("prose", "code", "cause"),
    [
        ("Fine.", "1 / 0", "ZeroDivisionError"),
        ("Fine.", "import os; os._exit(1)", "Kernel died"),
        ("Fine.", "import warnings; warnings.warn('careful')", "stderr was found"),
        ("[a link](nowhere.md)", "1", "nowhere"),
    ],
)
def test_a_fault_fails_the_build(tmp_path, capfd, prose, code, cause):
    assert one_page_book(tmp_path, prose, code) != 0
    assert cause in "".join(capfd.readouterr())


def test_a_notebook_may_start_processes_of_its_own(tmp_path):
    code = "from multiprocessing import Pool\nwith Pool(1) as pool: print(pool.map(abs, [-731]))"
    assert one_page_book(tmp_path, "Fine.", code) == 0
    assert "[731]" in (tmp_path / "_build/html/notebooks/page.html").read_text(encoding="utf-8")

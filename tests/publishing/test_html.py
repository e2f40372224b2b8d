"""What the built site's files show without a browser."""

import csv
import json
from dataclasses import asdict
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urljoin, urlsplit
from urllib.request import url2pathname

import pytest
from bs4 import BeautifulSoup

from delaypop import audit
from delaypop.papers import PAPERS
from publishing import ROOT, page_names

PAGES = [*page_names(), *(f"code/{paper}" for paper in PAPERS), "search"]


def path_of(url):
    return Path(url2pathname(urlsplit(url).path))


@cache
def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@cache
def ids_in(path):
    return {element["id"] for element in parsed(path).select("[id]")}


@pytest.mark.parametrize("name", PAGES)
def test_every_link_lands(site, name):
    page = site / f"{name}.html"
    for link in {urljoin(page.as_uri(), a["href"]) for a in parsed(page).select("a[href]")}:
        if link.startswith("file:"):
            fragment = unquote(urlsplit(link).fragment)
            assert path_of(link).is_file(), link
            assert not fragment or fragment in ids_in(path_of(link)), link


@pytest.mark.parametrize("name", PAGES)
def test_every_image_has_alt_text_and_a_caption(site, name):
    for image in parsed(site / f"{name}.html").select("article img"):
        assert image["alt"] and image.find_parent("figure").figcaption.get_text(strip=True)


def test_the_downloads_hold_the_ledger(site):
    entries = [asdict(entry) for entry in audit()]
    assert json.loads((site / "ledger.json").read_text(encoding="utf-8")) == entries
    with (site / "ledger.csv").open(encoding="utf-8-sig", newline="") as rows:
        assert [row["id"] for row in csv.DictReader(rows)] == [entry["id"] for entry in entries]


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda p: p.stem)
def test_a_notebook_downloads_from_its_page(site, path):
    page = site / "notebooks" / f"{path.stem}.html"
    link = parsed(page).select_one(".btn-download-source-button")["href"]
    assert path_of(urljoin(page.as_uri(), link)).read_bytes() == path.read_bytes()

"""The built site, opened from disk in a real browser."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from pypdf import PdfReader

from delaypop import audit
from delaypop.papers import PAPERS
from publishing import page_names
from publishing.browser import UNRENDERED, visit
from publishing.explorers import explorer_of
from publishing.pdf import write_article, write_pdf
from tests.publishing.test_html import PAGES, parsed, path_of

ONE_OF_EACH_KIND = [
    *("book/index", "book/findings", "book/commands", "book/api"),
    *("notebooks/dbtppg", "code/dbtppg", "search"),
]
DESKTOP, PHONE = {"width": 1300, "height": 900}, {"width": 360, "height": 740}
MAX_PAGE_BYTES = 3_000_000

PROSE = """() => {
  const article = document.querySelector('article, main').cloneNode(true);
  article.querySelectorAll('pre, code, .sig, mjx-container, script').forEach(e => e.remove());
  return article.textContent;
}"""
SCROLL_ON = """() => {
  const next = [...document.querySelectorAll('mjx-lazy, .explorer:empty')]
    .find(element => !element.closest('details:not([open])'));
  next?.scrollIntoView({behavior: 'instant'});
  return !next;
}"""
CUT_OFF = """() => [...document.querySelectorAll('article :is(pre, div.math)')]
  .filter(element => element.scrollWidth > element.clientWidth + 2)
  .map(element => element.textContent.slice(0, 80))"""
# Pixels, in a window 1,300 wide.
HEIGHTS = {
    "book/index": 1_800,
    "book/findings": 9_000,
    "notebooks/against_data": 8_000,
    "notebooks/dbtppg": 20_000,
    "notebooks/lewis": 30_000,
    "notebooks/woodpigeon": 28_000,
    "notebooks/sex_structured": 22_000,
}


@pytest.fixture
def page(chromium):
    page = chromium.new_page(viewport=DESKTOP)
    page.set_default_timeout(120_000)  # a long chapter on a busy machine
    yield page
    page.close()


def read_through(page):
    """Open every claim and scroll to the end, so that all that loads late has loaded."""
    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    page.wait_for_function(SCROLL_ON, polling=30)


def serious_violations(page):
    results = Axe().run(page, options={"resultTypes": ["violations"]}).response["violations"]
    return [
        (violation["id"], node["html"][:150], node["failureSummary"])
        for violation in results
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"][:3]
    ]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_whole_and_local_and_fits(site, page, name):
    requests, problems = [], []
    page.route(re.compile("^https?:"), lambda route: route.abort())
    page.on("request", lambda request: requests.append(request.url))
    page.on("requestfailed", lambda request: problems.append(request.url))
    page.on("pageerror", lambda error: problems.append(error.message))
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    visit(page, site / f"{name}.html")
    read_through(page)

    assert [url for url in requests if not url.startswith(("file:", "data:"))] == []
    assert problems == []
    assert page.locator(UNRENDERED).count() == 0
    assert page.evaluate(CUT_OFF) == []
    assert re.findall(r".{0,30}(?:\$|\\[a-z(\[]|\*\*|\{\{).{0,30}", page.evaluate(PROSE)) == []

    own = {p for p in map(path_of, requests) if "_static" not in p.parts or "explorers" in p.parts}
    assert sum(path.stat().st_size for path in own) < MAX_PAGE_BYTES

    for size in (DESKTOP, PHONE):
        page.set_viewport_size(size)
        page.wait_for_function(f"document.documentElement.scrollWidth <= {size['width']}")


@pytest.mark.parametrize("name", ONE_OF_EACH_KIND)
@pytest.mark.parametrize(
    ("scheme", "size"), [("light", DESKTOP), ("dark", PHONE)], ids=["desk", "phone"]
)
def test_a_page_is_accessible(site, page, name, scheme, size):
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size(size)
    visit(page, site / f"{name}.html")
    assert page.evaluate("document.documentElement.dataset.theme") == scheme
    assert serious_violations(page) == []


@pytest.mark.parametrize("paper", PAPERS)
def test_each_slider_shows_the_packages_values(site, page, paper):
    explorer = explorer_of(paper)
    position = {slider.name: slider.start for slider in explorer.sliders}
    visit(page, site / "notebooks" / f"{paper}.html")
    assert page.evaluate("window.Plotly") is None
    assert page.locator("mjx-lazy").count() > page.locator("mjx-math").count()
    page.locator(".explorer").evaluate("explorer => explorer.scrollIntoView({behavior: 'instant'})")
    page.locator("figure.replaced").wait_for(state="attached")
    for slider, control in zip(explorer.sliders, page.get_by_role("slider").all(), strict=True):
        for key, index in [("Home", 0), ("End", -1), ("ArrowLeft", -2)]:
            control.press(key)
            position[slider.name] = slider.values[index]
            view = explorer.view(**position)
            assert page.locator(".readout dd").all_inner_texts() == list(view.readout.values())
            shown = page.evaluate("document.querySelector('.plot').data.map(trace => trace.y)")
            expected = np.array(list(view.curves.values()), dtype=float)
            np.testing.assert_allclose(shown, expected, rtol=1e-4, atol=1e-12)


def test_the_findings_lead_with_conclusions_and_filter(site, page):
    def visible():
        return page.eval_on_selector_all(".claim:visible", "claims => claims.map(c => c.id)")

    entries = {entry.id: entry for entry in audit()}
    visit(page, site / "book" / "findings.html")
    assert sorted(visible()) == sorted(entries)
    leading = [entries[name].impact == "conclusion" for name in visible()]
    assert leading == sorted(leading, reverse=True)

    page.select_option("select[name=paper]", "dbtppg")
    page.select_option("select[name=verdict]", "discrepant")
    page.reload()
    assert set(visible()) == {e.id for e in audit("dbtppg") if e.verdict == "discrepant"}
    assert "1,636,944" in page.locator("[id='dbtppg.appendix-a']").text_content()

    page.get_by_label("Search", exact=True).last.fill("Five YEARS 576,794")
    assert visible() == ["dbtppg.five-year-total"]


@pytest.mark.parametrize("scripts", [True, False])
@pytest.mark.parametrize("name", ["book/findings.html", "notebooks/lewis.html"])
def test_a_link_lands_on_its_claim_opened(site, chromium, name, scripts):
    with chromium.new_page(viewport=DESKTOP, java_script_enabled=scripts) as page:
        page.goto(f"{(site / name).as_uri()}?paper=dbtppg#lewis.gull-survival")
        expect(page.locator("[id='lewis.gull-survival'] p").first).to_be_in_viewport(timeout=30_000)


@pytest.mark.parametrize("name", HEIGHTS)
def test_a_page_is_short_and_mostly_not_cards(site, page, name):
    visit(page, site / f"{name}.html")
    page.wait_for_function(SCROLL_ON, polling=30)
    height = page.evaluate("document.documentElement.scrollHeight")
    cards = sum(card.bounding_box()["height"] for card in page.locator(".claim[open]").all())
    assert height <= HEIGHTS[name] and cards < 0.15 * height


def test_a_phone_gets_the_narrow_drawing(site, page):
    page.set_viewport_size(PHONE)
    visit(page, site / "book" / "findings.html")
    page.locator("picture").scroll_into_view_if_needed()
    page.wait_for_function("document.querySelector('picture img').naturalWidth")
    drawn = page.locator("picture img").evaluate("image => image.width / image.naturalWidth")
    assert drawn > 0.8  # so its 10-point labels are over 10 pixels high


def test_the_menu_opens_on_a_phone(site, page):
    page.set_viewport_size(PHONE)
    visit(page, site / "book" / "index.html")
    page.locator(".primary-toggle:visible").click()
    page.get_by_role("link", name="Glossary").click(timeout=10_000)
    assert page.url.endswith("glossary.html")


def test_the_search_works_from_disk(site, page):
    visit(page, site / "search.html", "?q=woodpigeon")
    page.locator("#search-results a[href*='notebooks/woodpigeon.html']").first.click()
    assert "woodpigeon" in page.title()


def test_the_pdf_has_contents_every_figure_and_every_claim(site, chromium, tmp_path):
    write_pdf(chromium, site, tmp_path / "book.pdf")
    pages = PdfReader(tmp_path / "book.pdf").pages
    texts = [page.extract_text() for page in pages]
    number = int(re.search(r"A pigeon recurrence\s*(\d+)", texts[1])[1])
    assert texts[number - 1].startswith("4. A pigeon recurrence")
    whole = "".join("".join(texts).split())
    assert [entry.id for entry in audit() if entry.id not in whole] == []
    assert whole.count("Afterfiveyearsthereareabout576,794pairs.") == 1
    assert "\\begin{" not in whole and "Details" not in whole
    assert min(map(len, texts)) > 20  # no page holds only its number
    figures = sum(len(parsed(site / f"{name}.html").select("figure")) for name in page_names())
    assert len(set(re.findall(r"Figure\d+\.\d+\.", whole))) == figures


def test_the_article_prints_on_a_few_pages(site, chromium, tmp_path):
    write_article(chromium, site, tmp_path / "article.pdf")
    pages = PdfReader(tmp_path / "article.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert 4 <= len(pages) <= 8
    assert re.findall(r"Figure (\d)\. ", text) == list("123456")
    assert all(words in text for words in ("language models", "refereed", "not been consulted"))

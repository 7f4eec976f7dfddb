import shutil

import pytest

from inahsim.report import write_report
from tests.figures.runs import ODD_NAMES

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
OPEN_ALL = "document.querySelectorAll('details').forEach(each => each.open = true)"
SMALLEST_TEXT = """Math.min(...[...document.querySelectorAll('figure text')].map(
    each => each.getBoundingClientRect().height))"""
DEAD_LINKS = """[...document.links].map(link => link.getAttribute('href')).filter(
    href => !href.startsWith('#') || !document.getElementById(href.slice(1)))"""


class Visit:
    def __init__(self, browser, path):
        self.page = browser.new_page(offline=True)
        self.requests, self.complaints = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        # The page's own policy would block an outside request before it is made, and say so here.
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.goto(path.as_uri())


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("needs Chromium on PATH")
    playwright = pytest.importorskip("playwright.sync_api", reason="needs playwright")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture(scope="module", params=["en", "ja"])
def visit(request, browser, odd, tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    return Visit(browser, write_report(odd, path, lang=request.param))


def test_the_page_needs_nothing_but_itself(visit):
    assert [url for url in visit.requests if not url.startswith("data:")] == [visit.page.url]
    assert visit.complaints == []
    assert visit.page.evaluate(DEAD_LINKS) == []
    assert visit.page.locator("figure").count() == 10


def test_odd_names_are_text(visit):
    page = visit.page
    assert page.locator("h1").inner_text() == "A <i>trial</i>"
    assert tuple(page.locator("#figure-population .legend li").all_inner_texts()) == ODD_NAMES
    assert set(ODD_NAMES) <= set(page.locator("#table-summary tbody th").all_inner_texts())
    assert page.locator("b:text-is('x'), i:text-is('trial')").count() == 0


def test_a_bar_is_as_long_as_its_share(visit, odd):
    shares = odd.table("households").query("case == '=1+1' and year == 2010")["mean"][:6]
    row = visit.page.locator("#figure-household_types .row").first
    widths = [part.bounding_box()["width"] for part in row.locator("i").all()]
    drawn = [100 * width / row.bounding_box()["width"] for width in widths]
    assert drawn == pytest.approx(list(shares), abs=0.1)


def test_a_marker_stands_at_its_value(visit):
    plot = visit.page.locator("#figure-population .plot").first
    rules = [rule.bounding_box() for rule in plot.locator(".rule").all()]
    ticks = [float(text) for text in plot.locator("text").all_text_contents()]
    marker = plot.locator("g").last.locator("use").first.bounding_box()
    bottom, top, at = (box["y"] + box["height"] / 2 for box in (rules[0], rules[-1], marker))
    # Every case starts with 128 million people.
    read = ticks[0] + (ticks[-1] - ticks[0]) * (bottom - at) / (bottom - top)
    assert read == pytest.approx(128, abs=(ticks[-1] - ticks[0]) / 100)


@pytest.mark.parametrize("width", [320, 1280])
def test_nothing_scrolls_sideways_and_labels_keep_their_size(visit, width):
    visit.page.set_viewport_size({"width": width, "height": 800})
    visit.page.evaluate(OPEN_ALL)
    assert visit.page.evaluate("document.documentElement.scrollWidth") <= width
    assert visit.page.evaluate(SMALLEST_TEXT) >= 11

"""The built book in Chromium, with every outside request blocked. Run `make test-all`."""

import functools
import http.server
import os
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from urllib.parse import unquote, urldefrag

import pytest
import yaml
from checks import ROOT, SIGMAS
from playwright.sync_api import expect, sync_playwright

HTML = ROOT / "_build" / "html"
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
PAGES = [TOC["root"]] + [entry["file"] for part in TOC["parts"] for entry in part["chapters"]]
PHONE = {"width": 360, "height": 740}


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *args):
        pass


@pytest.fixture(scope="module")
def site():
    assert (HTML / "index.html").is_file(), "run `make book` first"
    handler = functools.partial(QuietHandler, directory=HTML)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    program = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    assert program, "install Chromium, or set CHROMIUM to its path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser, site):
    """Open a page. The test fails if it asks for anything outside the book or missing from it."""
    context, problems = browser.new_context(), []

    def block(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(site), block)
    context.on("response", lambda r: r.status >= 400 and problems.append(f"missing: {r.url}"))

    def open_page(name, viewport=None):
        page = context.new_page()
        # The theme declares one constant twice, harmlessly.
        page.on("pageerror", lambda e: "THEBE_JS_URL" in str(e) or problems.append(str(e)))
        if viewport:
            page.set_viewport_size(viewport)
        page.goto(site + (name if "?" in name else f"{name}.html"))
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        return page

    yield open_page
    context.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_maths_images_and_links_work(visit, site, name):
    page = visit(name)
    assert page.locator(".math").count() == page.locator(".math:has(mjx-container)").count()
    assert page.locator("mjx-merror, [mathcolor=red]").count() == 0
    prose = page.evaluate("""() => {
        const copy = document.querySelector("article").cloneNode(true);
        copy.querySelectorAll("pre, code, .sig").forEach(element => element.remove());
        return copy.textContent }""")
    assert not re.search(r"\$|\*\*|```|\\[a-z]{3}", prose)
    assert page.evaluate("[...document.images].filter(i => !i.naturalWidth).map(i => i.src)") == []
    assert page.locator("article img:not([alt]), article img[alt$='.png']").count() == 0
    for link in set(page.evaluate("[...document.links].map(a => a.href)")):
        if link.startswith(site):
            address, anchor = urldefrag(link)
            target = HTML / unquote(address.removeprefix(site))
            assert target.is_file(), link
            assert not anchor or f'id="{unquote(anchor)}"' in target.read_text("utf-8"), link


@pytest.mark.parametrize("name", PAGES)
def test_nothing_overflows_a_phone(visit, name):
    page = visit(name, PHONE)
    page.evaluate("document.querySelectorAll('details.solution').forEach(d => d.open = true)")
    spilling = page.evaluate("""() => [...document.querySelectorAll("article *")]
    .filter(element => {
        if (element.closest("mjx-assistive-mml")) return false;
        if (element.getBoundingClientRect().right <= innerWidth + 1) return false;
        for (let up = element.parentElement; up.tagName != "ARTICLE"; up = up.parentElement)
            if (getComputedStyle(up).overflowX == "auto") return false;
        return true }).map(element => element.outerHTML.slice(0, 80))""")
    assert spilling == []
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_tables_and_captions_stand_out_from_their_ground(visit, theme):
    page = visit("notebooks/04_large_n")
    page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
    contrasts = page.locator(".lamblib-table :is(th, td), .caption-text").evaluate_all("""all => {
        const channels = colour => colour.match(/[0-9.]+/g).map(Number);
        const ground = e => channels(getComputedStyle(e).backgroundColor)[3] < 0.5
            ? ground(e.parentElement) : channels(getComputedStyle(e).backgroundColor)[1];
        return all.map(e => Math.abs(channels(getComputedStyle(e).color)[1] - ground(e))) }""")
    assert min(contrasts) > 140  # of 255, in the green channel


def test_the_menu_opens_on_a_phone(visit):
    page = visit(PAGES[0], PHONE)
    page.locator(".primary-toggle:visible").click()
    expect(page.locator(".bd-sidebar-primary").get_by_text("2. Exact analysis")).to_be_in_viewport()


def test_search_finds_the_wedge(visit):
    page = visit("search.html?q=wedge")
    expect(page.locator("#search-results a[href*='02_exact_analysis']").first).to_be_visible()


def test_a_solution_unfolds(visit):
    solution = visit("notebooks/02_exact_analysis").locator("details.solution").first
    for part in (solution.get_by_text("must bisect the wedge"), solution.locator(".cell_output")):
        expect(part).to_be_hidden()
    solution.locator("summary").click()
    for part in (solution.get_by_text("must bisect the wedge"), solution.locator(".cell_output")):
        expect(part).to_be_visible()


@pytest.mark.parametrize("viewport", [None, PHONE], ids=["desk", "phone"])
@pytest.mark.parametrize(
    ("name", "count"), [("01_introduction", 2), ("02_exact_analysis", 1), ("07_true_exponent", 2)]
)
def test_each_slider_changes_its_picture_by_keyboard(visit, name, count, viewport):
    page, moved = visit(f"notebooks/{name}", viewport), 0
    for element in page.locator("iframe.lamblib-figure").all():
        element.scroll_into_view_if_needed()
        frame = element.content_frame
        expect(frame.locator("#chart path").first).to_be_attached()
        for slider in frame.get_by_role("slider").all():
            before = frame.locator("#chart").inner_html()
            slider.press("ArrowLeft")
            assert frame.locator("#chart").inner_html() != before
            moved += 1
        assert frame.locator("html").evaluate(
            "e => e.scrollWidth <= innerWidth && e.scrollHeight <= innerHeight"
        )
    assert moved == count


def test_the_chase_plays_and_its_tally_approaches_s(visit):
    element = visit("notebooks/01_introduction").locator("iframe.lamblib-figure")
    element.scroll_into_view_if_needed()
    frame = element.content_frame
    # The page's own chances cannot be seeded, so give it a seeded source of them.
    frame.locator("html").evaluate(
        "() => { let s = 1, m = 2 ** 31 - 1; Math.random = () => (s = s * 48271 % m) / m }"
    )
    frame.get_by_role("button", name="Play").press("Enter")
    expect(frame.locator("#note")).to_contain_text(re.compile(r"of \d{3,} safe"), timeout=30_000)
    frame.get_by_role("button", name="Pause").click()
    frame.locator("html").evaluate("() => { while (total < 20000) tick() }")
    note = frame.locator("#note").inner_text()
    target, doubt, share, error = map(float, re.findall(r"0\.\d+", note))
    assert abs(share - target) < SIGMAS * (error**2 + doubt**2) ** 0.5


def test_launch_buttons_appear_only_with_a_repository_url(tmp_path):
    for folder in ("book", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "_toc.yml", tmp_path)

    def page_with(url):
        config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
        config["repository"] = {"url": url, "branch": "main"}
        (tmp_path / "_config.yml").write_text(yaml.safe_dump(config))
        builder = Path(sys.executable).with_name("jupyter-book")
        subprocess.run([builder, "build", tmp_path, "--all", "-q"], check=True)
        return (tmp_path / "_build/html/notebooks/04_large_n.html").read_text("utf-8")

    assert not re.search(r'href="[^"]*(mybinder|colab|github)', page_with(""))
    published = page_with("https://github.com/example/lamb")
    for link in (
        "mybinder.org/v2/gh/example/lamb/main",
        "colab.research.google.com/github/example/lamb",
        '"https://github.com/example/lamb"',
    ):
        assert link in published

"""Drive the Chromium that is already on this machine."""

import contextlib
import os
import shutil
from dataclasses import dataclass, field

from playwright.sync_api import Page, sync_playwright

_CANDIDATES = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"%ProgramFiles%\Google\Chrome\Application\chrome.exe",
    r"%LocalAppData%\Google\Chrome\Application\chrome.exe",
    r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe",
]
_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def find_chromium():
    """The path of Chromium or a browser built on it, or None."""
    return next(filter(None, (shutil.which(os.path.expandvars(n)) for n in _CANDIDATES)), None)


@contextlib.contextmanager
def launch(executable):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_OFFLINE)
        yield browser
        browser.close()


@dataclass
class Visit:
    """An open page, with the outside addresses it asked for and the files it did not get."""

    page: Page
    outside: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)


@contextlib.contextmanager
def visit(browser, site_url, path, **options):
    """Open a page and wait for its math. Outside requests are recorded and never sent."""
    with browser.new_context(**options) as context:
        seen = Visit(context.new_page())

        def refuse(route):
            seen.outside.append(route.request.url)
            route.abort()

        context.route(lambda url: not url.startswith(site_url), refuse)
        context.on("response", lambda got: got.status >= 400 and seen.missing.append(got.url))
        seen.page.goto(site_url + path, wait_until="networkidle")
        seen.page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        seen.page.evaluate("async () => { await document.fonts.ready }")
        yield seen

"""Opens the reports that the tests make, as files, in Chromium."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome")
OFFLINE = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
]


@pytest.fixture(scope="package", autouse=True)
def chromium():
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else NAMES
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    stop = pytest.fail if os.environ.get("REQUIRE_BROWSER") else pytest.skip
    return stop("The browser tests did NOT run, for want of a browser. Install chromium, or set CHROMIUM.")


# Playwright keeps an event loop running, which must end before other folders' tests start theirs.
@pytest.fixture(scope="package")
def browser(chromium):
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield launched
        launched.close()


@pytest.fixture(scope="package")
def tab(browser):
    return browser.new_page()


@pytest.fixture
def visit(tab):
    """Opens a folder's report. An error, a dialog, a breach of the policy or a request fails the test."""
    faults = []
    watchers = {
        "pageerror": lambda error: faults.append(error.stack),
        "console": lambda message: faults.append(message.text),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "request": lambda request: request.url.endswith("/report.html") or faults.append(request.url),
    }
    for event, watcher in watchers.items():
        tab.on(event, watcher)

    def open_report(folder):
        tab.emulate_media(media="null")
        tab.goto((folder / "report.html").as_uri())
        return tab

    open_report.faults = faults
    yield open_report
    for event, watcher in watchers.items():
        tab.remove_listener(event, watcher)
    assert not faults

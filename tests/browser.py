"""A headless Chromium for tests. Import the `browser` fixture into a test module to use it."""

import json
import os
import shutil
from collections.abc import Iterator

import pytest
from selenium import webdriver

_FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
]


@pytest.fixture(scope="module")
def browser(tmp_path_factory: pytest.TempPathFactory) -> Iterator[webdriver.Chrome]:
    # On GitHub's runners only Chrome starts: their Chromium has no usable sandbox.
    names = ("google-chrome", "chromium", "chromium-browser")
    binary = next(filter(None, map(shutil.which, names)), None)
    driver = shutil.which("chromedriver")
    if binary is None or driver is None:
        pytest.skip("needs chromium and chromedriver on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    for flag in (*_FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('chromium')}"):
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium will not start as root without it
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    # Given the driver's path, Selenium does not try to download one.
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


def visit(chrome: webdriver.Chrome, url: str, width: int = 1280) -> None:
    """Load a page on a screen of this width, with empty logs and everything unfolded."""
    chrome.get("about:blank")
    for log in ("browser", "performance"):
        chrome.get_log(log)
    screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
    chrome.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    chrome.get(url)
    chrome.execute_script("document.querySelectorAll('details').forEach(d => d.open = true)")


def problems(chrome: webdriver.Chrome) -> list[str]:
    """What keeps the page just visited from being a sound, self-contained one."""
    found = [
        f"console: {entry['message']}"
        for entry in chrome.get_log("browser")
        if entry["level"] == "SEVERE"
    ]
    page = chrome.current_url
    for entry in chrome.get_log("performance"):
        event = json.loads(entry["message"])["message"]
        if event["method"] == "Network.requestWillBeSent":
            url = event["params"]["request"]["url"]
            if url != page and not url.startswith(("data:", "blob:", "chrome:")):
                found.append(f"request: {url}")
    broken = "return [...document.images].filter(i => !i.naturalWidth).map(i => i.alt)"
    found += [f"broken image: {alt}" for alt in chrome.execute_script(broken)]
    overflow = "const root = document.documentElement; return root.scrollWidth - root.clientWidth"
    if (pixels := chrome.execute_script(overflow)) > 0:
        found.append(f"overflow: {pixels} pixels too wide")
    return found

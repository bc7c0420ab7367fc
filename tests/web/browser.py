"""Headless Chromium, driven as a person would drive the page."""

import os
import shutil
from contextlib import contextmanager

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from support import wait_for

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Browser:
    """The page redraws as news arrives, so every action finds its element anew and may retry."""

    def __init__(self, downloads):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = Service(shutil.which("chromedriver"))
        self.driver = webdriver.Chrome(service=service, options=options)
        self.downloads = downloads

    def resize(self, width, height=900):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def open(self, url):
        self.driver.get("about:blank")
        self.driver.get(url)

    def errors(self):
        """What the console has shown since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING")]

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def until(self, condition, what):
        def attempt():
            try:
                return condition()
            except StaleElementReferenceException:
                return None
        return wait_for(attempt, what)

    def all(self, selector):
        kind = By.XPATH if selector[0] == "/" else By.CSS_SELECTOR
        return self.driver.find_elements(kind, selector)

    def find(self, selector):
        return self.until(lambda: self.all(selector), selector)[0]

    def texts(self, selector):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".map((element) => element.textContent)", selector)

    def expect(self, selector, text):
        self.until(lambda: any(text in one for one in self.texts(selector)),
                   f"{text!r} in {selector}")

    def act(self, selector, action):
        def attempt():
            element = self.find(selector)
            self.script("arguments[0].scrollIntoView({block: 'center'})", element)
            action(element)
            return True
        self.until(attempt, selector)

    def click(self, selector):
        self.act(selector, lambda element: ActionChains(self.driver, 0).click(element).perform())

    def press(self, label):
        self.click(f"//*[self::button or self::a][.='{label}']")

    def keys(self, *keys):
        ActionChains(self.driver, 0).send_keys(*keys).perform()

    def type(self, selector, text):
        self.act(selector, lambda element: element.send_keys(Keys.CONTROL, "a", Keys.NULL,
                                                             Keys.DELETE, text))

    def choose(self, selector, label):
        self.act(selector, lambda element: Select(element).select_by_visible_text(label))

    def download(self, label, pattern):
        self.press(label)
        return self.downloaded(pattern)

    def downloaded(self, pattern):
        path = self.until(lambda: [path for path in self.downloads.glob(pattern)
                                   if path.stat().st_size], pattern)[0]
        data = path.read_bytes()
        path.unlink()
        return data


@contextmanager
def visit(browser):
    """A wide window with nothing remembered. Any error left in its console fails the test."""
    browser.resize(1280)
    yield
    browser.script("sessionStorage.clear(); localStorage.clear()")
    browser.driver.get("about:blank")
    errors = browser.errors()
    assert not errors, errors


def field(pointer):
    """The selector of the form's control for a place in the spec."""
    return f'[data-key="{pointer}"]'

# SPDX-License-Identifier: GPL-3.0-or-later
"""The live page in a real browser, worked with the pointer and the keys while frames arrive."""

import csv
import http.server
import os
import re
import shutil
import threading
import unittest

import numpy as np
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

import live_support
import support
from live_support import CENTER, FREQ, Gateway, scene
from packets import meshtastic, protobuf

LAPTOP, PHONE = (1366, 768), (360, 740)
MARKUP = "<img src=x onerror=\"document.title='run'\"><b>bold</b>"
LONG_NAME = "The relay on the old water tower east"
ANNA, TOWER, STRANGER = 0x0A0B0C0D, 0x0A0B0C0E, 0x12345678
SLOT_S = 0.35
WORDS = "zulu yankee whisky victor uniform tango sierra romeo".split()


def text(words, sender=ANNA, **keys):
    return meshtastic(1, words.encode(), sender=sender, **keys)


def position(sender, latitude, longitude):
    return meshtastic(3, protobuf((1, "<i", round(1e7 * latitude)),
                                  (2, "<i", round(1e7 * longitude))), sender=sender)


MESH = [meshtastic(4, protobuf((2, b"Anna")), sender=ANNA),
        meshtastic(4, protobuf((2, LONG_NAME.encode())), sender=TOWER),
        position(ANNA, 52.51, 13.40), position(TOWER, 52.53, 13.46),
        meshtastic(67, protobuf((2, protobuf((1, 81), (2, 3.9)))), sender=ANNA),
        meshtastic(71, protobuf((1, TOWER), (4, protobuf((1, ANNA), (2, -4.5)))), sender=TOWER),
        text("Good morning", packet_id=1), text("Good morning", packet_id=1, flags=0x62),
        text("=1+1;@SUM(A1)", TOWER), text("!0a0b0c0d \u2069\u202eolleh", STRANGER), text(MARKUP)]


@unittest.skipIf(support.IS_SANITIZED, "Chromium cannot start with a sanitizer's runtime")
class Page(live_support.TestCase):
    def serve(self, packets, *words, port=0, more=0):
        """The radio plays all but the last `more` packets."""
        samples = scene(SLOT_S * len(packets) + 0.4, [
            (0.05 + SLOT_S * index, packet, {"sync_word": 0x2B})
            for index, packet in enumerate(packets)])
        self.gateway = Gateway(self, "--freq", FREQ, "--protocol", "meshtastic", "--web", port,
                               "--device", self.device(samples, hold_s=0), "--center", CENTER,
                               "--sf", 7, *words)
        self.gateway.wait_for(lambda: "/\n" in self.gateway.log())
        self.url, self.port = re.search(r"(http://127.0.0.1:(\d+)/)", self.gateway.log()).groups()
        self.played = 0
        self.play(len(packets) - more)

    def play(self, count):
        for _ in range(count):
            self.played += 1
            self.hold_at(SLOT_S * self.played)
            self.gateway.wait_for_frames(self.played - 1)
        self.gateway.wait_for_frames(self.played)

    def open_browser(self, size=LAPTOP, address=""):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync",
                     "disable-background-networking", "disable-component-update",
                     "host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                     f"user-data-dir={self.folder / 'profile'}",
                     *["no-sandbox"] * (os.geteuid() == 0)):
            options.add_argument("--" + flag)
        self.browser = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                        options=options)
        self.addCleanup(self.browser.quit)
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(self.folder)})
        self.resize(size)
        self.browser.get(self.url + address)

    def resize(self, size):
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})

    def find(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        """Of the elements that can be seen."""
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].filter((each) =>"
            " each.checkVisibility({visibilityProperty: true})).map((each) => each.textContent)",
            selector)

    def wait_for_texts(self, selector, expected):
        """`expected` is the texts, or their number."""
        def found():
            return len(self.texts(selector)) if isinstance(expected, int) else self.texts(selector)
        try:
            support.wait_until(lambda: found() == expected)
        finally:
            self.assertEqual(found(), expected)

    def click(self, selector):
        def has_clicked():
            try:
                return [each.click() for each in self.find(selector)[:1]]
            except StaleElementReferenceException:
                return False
        support.wait_until(has_clicked)

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def press_with(self, modifier, key):
        ActionChains(self.browser).key_down(modifier).send_keys(key).key_up(modifier).perform()

    def leave_the_rows(self):
        self.click("h1")

    def assert_clean(self):
        self.assertTrue(self.browser.execute_script(
            "return document.documentElement.scrollWidth <= innerWidth"))
        self.assertEqual([each for each in self.browser.get_log("browser")
                          if each["level"] == "SEVERE"], [])

    def work_the_rows(self, size):
        self.serve([text(word, packet_id=index) for index, word in enumerate(WORDS)], more=5)
        self.open_browser(size)
        said = "#frames td.content bdi"
        self.wait_for_texts(said, WORDS[2::-1])
        self.assertIn("868.100", self.texts("#frames td"))

        # A click opens the row that the pointer came to.
        ActionChains(self.browser).move_to_element(self.find(said)[1]).perform()
        self.play(1)
        self.wait_for_texts("#frames .waiting", ["1 new"])
        ActionChains(self.browser).click().perform()
        self.assertIn(WORDS[1], self.texts("#detail dd"))
        self.press(Keys.ENTER)
        self.assertEqual(self.find("dialog[open]"), [])
        self.leave_the_rows()
        self.wait_for_texts(said, 4)

        # Dragging selects, and the selection is still there to be copied.
        words = self.find(said)[0]
        ActionChains(self.browser).move_to_element_with_offset(
            words, 1 - words.size["width"] // 2, 0).click_and_hold().move_by_offset(
            words.size["width"] + 4, 0).release().move_to_element(self.find("h1")[0]).perform()
        self.play(1)
        self.wait_for_texts("#frames .waiting", ["1 new"])
        self.assertEqual(self.find("dialog[open]"), [])
        self.press_with(Keys.CONTROL, "c")
        self.click("#frames input")
        self.press_with(Keys.CONTROL, "v")
        self.wait_for_texts(said, [WORDS[3]])
        self.press(Keys.ESCAPE)
        self.wait_for_texts(said, 5)

        # The table is one tab stop, and keeps the focus.
        self.press(Keys.TAB, Keys.TAB, Keys.ARROW_DOWN)
        self.play(1)
        self.wait_for_texts("#frames .waiting", ["1 new"])
        self.press(Keys.ENTER)
        self.assertIn(WORDS[3], self.texts("#detail dd"))
        self.press(Keys.ESCAPE, Keys.TAB)
        self.assertEqual(self.find("#frames tbody :focus"), [])
        self.wait_for_texts(said, 6)

        self.click("#pause")
        self.play(2)
        self.wait_for_texts("#frames .waiting", ["2 new"])
        self.assertEqual(len(self.texts(said)), 6)
        self.click("#pause")
        self.wait_for_texts(said, 8)
        self.assert_clean()

    def test_rows_hold_still_on_a_laptop(self):
        self.work_the_rows(LAPTOP)

    def test_rows_hold_still_on_a_phone(self):
        self.work_the_rows(PHONE)

    def test_messages_nodes_and_map_show_strangers_words_as_text(self):
        self.serve(MESH, "--location", "52.5,13.43")
        self.open_browser(PHONE, "#messages")
        self.wait_for_texts("#messages td.sender", ["Anna", "!12345678", LONG_NAME, "Anna"])
        self.assertEqual(self.texts("#messages td.number"), ["0", "0", "0", "0, 1"])
        self.assertEqual(self.texts("#messages td.content")[:2],
                         [MARKUP, r"!0a0b0c0d \u2069\u202eolleh"])
        self.click("#messages .export")
        saved = self.folder / "chirphop-messages.csv"
        support.wait_until(lambda: saved.exists() and "morning" in saved.read_text())
        with saved.open(encoding="utf-8-sig") as file:
            self.assertEqual([(row["text"], row["hops"]) for row in csv.DictReader(file)][2:],
                             [("'=1+1;'@SUM(A1)", "'0"), ("Good morning", "'0 1")])
        self.assert_clean()

        self.click("nav [href='#nodes']")
        self.click("[data-column=frames] button")
        names = "#nodes td:first-child bdi:first-child"
        self.wait_for_texts(names, ["Anna", LONG_NAME, "!12345678"])
        self.assertTrue(self.browser.execute_script(
            "return [...document.querySelectorAll('#nodes td')]"
            ".every((cell) => cell.scrollWidth <= cell.clientWidth)"))
        self.click("#nodes input")
        self.press("anna")
        self.browser.refresh()
        self.wait_for_texts(names, ["Anna"])

        # The stranger's message has Anna's number in it.
        self.click("#nodes tbody tr")
        self.wait_for_texts("#node-frames td.sender", ["Anna"] * 6)
        self.assertEqual(self.texts("#charts h3"), ["SNR", "Battery", "Voltage"])
        self.click("#node-frames td.content")
        self.assertIn(MARKUP, self.texts("#detail dd"))
        self.click("#detail button")
        self.assert_clean()

        self.click("nav [href='#map']")
        self.wait_for_texts("#links td", [LONG_NAME, "Anna", "-4.5"])
        self.wait_for_texts("#chart bdi", 3)
        self.assertEqual((len(self.find("#chart .link")), len(self.find("#chart .link.own"))),
                         (3, 2))
        self.assertEqual((self.find("main img, main b, dialog img, dialog b"), self.browser.title),
                         ([], "chirphop gateway"))
        self.assert_clean()

    def test_tiles_come_from_the_address_that_is_given(self):
        asked = []

        class Tiles(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                asked.append(self.path)

        tiles = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Tiles)
        threading.Thread(target=tiles.serve_forever).start()
        self.addCleanup(tiles.server_close)
        self.addCleanup(tiles.shutdown)
        self.serve(MESH[2:3], "--map-tiles",
                   f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png")
        self.open_browser(address="#map")
        support.wait_until(lambda: "/14/8801/5373.png" in asked)
        self.assert_refused("{z}/{x}/{y}", "gateway", "--replay", "-", "--web", 0,
                            "--map-tiles", "https://127.0.0.1; script-src */{z}/{x}/{y}")

    def test_it_tells_of_a_stall_a_lost_gateway_and_a_restart_and_keeps_the_filter(self):
        self.serve([text("before"), text("other")])
        self.open_browser(PHONE, "#nodes")
        self.wait_for_texts("#link", ["No samples"])
        support.wait_until(lambda: self.texts("#nodes td:last-child") not in ([], ["0 s ago"]))
        self.browser.get(self.url + "#live?words=fore")
        self.wait_for_texts("#frames td.content bdi", ["before"])
        self.gateway.process.kill()
        self.gateway.process.wait()
        self.wait_for_texts("#link", ["No connection"])
        notice = self.find("#link")[0].rect
        self.assertLessEqual(notice["x"] + notice["width"], PHONE[0])
        self.serve([text("therefore"), text("other")], port=self.port)
        self.wait_for_texts("#frames td.content bdi", ["therefore"])
        self.assertIn("started again", self.texts("#notice")[0])

    def test_a_clipping_radio_does_not_look_healthy(self):
        self.gateway = Gateway(self, "--freq", FREQ, "--center", CENTER, "--web", 0, "--device",
                               self.device(np.exp(0.1j * np.arange(1000000))))
        self.gateway.wait_for(lambda: "/\n" in self.gateway.log())
        self.url = re.search(r"http://127.0.0.1:\d+/", self.gateway.log())[0]
        self.open_browser()
        support.wait_until(lambda: "Clipped" in self.texts("#health dt:has(+ .bad)"))


if __name__ == "__main__":
    support.main()

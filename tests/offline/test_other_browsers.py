"""One journey of a gate's phone in each of the engines that are not Chromium's."""

import base64

import pytest
from selenium.common.exceptions import TimeoutException, WebDriverException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from portal.badges.qr import qr_png
from tests.support import other_browsers

# Neither browser's mock camera takes a picture of ours, so a canvas stands in for the camera.
PLUG_IN_A_CAMERA = """
const pen = Object.assign(document.createElement("canvas"), { width: 640, height: 480 }).getContext("2d");
window.badge = new Image();
setInterval(() => {
  Object.assign(pen, { fillStyle: "#fff", imageSmoothingEnabled: false }).fillRect(0, 0, 640, 480);
  if (badge.naturalWidth) pen.drawImage(badge, 220, 140, 200, 200);
}, 500);
MediaDevices.prototype.getUserMedia = async () => pen.canvas.captureStream();
"""


class Phone:
    def __init__(self, driver):
        self.driver = driver

    def wait_for(self, condition):
        patience = WebDriverWait(self.driver, 60, 0.1, ignored_exceptions=[WebDriverException])
        try:
            patience.until(lambda driver: driver.execute_script(f"return Boolean({condition})"))
        except TimeoutException:
            pytest.fail(f"Never {condition}, on: {self.driver.execute_script('return document.body.innerText')!r}")

    def wait_to_read(self, selector, text):
        self.wait_for(f"document.querySelector({selector!r}).textContent.includes({text!r})")

    def start_the_camera(self):
        self.wait_for("!document.getElementById('camera-help').hidden")
        self.driver.execute_script(PLUG_IN_A_CAMERA)
        self.driver.find_element(By.CSS_SELECTOR, "#camera-help button").click()

    def hold_up(self, person):
        picture = base64.b64encode(qr_png(person["code"])).decode()
        self.driver.execute_script("badge.src = arguments[0]", f"data:image/png;base64,{picture}")

    def reload(self):
        """Selenium's own refresh would skip the service worker."""
        self.driver.execute_script("window.isBefore = true; setTimeout(() => location.reload())")
        self.wait_for("!window.isBefore && document.readyState === 'complete'")


@pytest.mark.slow
@pytest.mark.sqlite_only
@pytest.mark.parametrize("start", [other_browsers.firefox, other_browsers.webkit])
def test_phone_pairs_reads_badges_goes_on_offline_through_a_reload_and_syncs(start, owner, network, tmp_path):
    fest = owner.running_festival()
    lunch = fest.item(per_day=True)
    fest.rule(lunch)
    ada, bo = fest.person(), fest.person("Bo Tarn")
    device = fest.post("devices", name="Phone A", checkpoint_ids=[fest.dispenser(lunch)["id"]])
    with start(tmp_path) as driver:
        phone = Phone(driver)
        driver.get(device["pairing_url"])
        driver.find_element(By.CSS_SELECTOR, "button.btn-primary").click()
        phone.wait_for("document.querySelector('#pill[data-ready]')")
        phone.start_the_camera()
        phone.hold_up(ada)
        phone.wait_to_read(".verdict:not(.verdict-red)", "Ada Quill")

        network.unplug()
        phone.hold_up(bo)
        phone.wait_to_read(".verdict:not(.verdict-red)", "Bo Tarn")
        phone.reload()
        phone.start_the_camera()
        phone.hold_up(bo)
        phone.wait_to_read(".verdict-red", "Collected at")
        phone.wait_to_read("#pill", "2 waiting")

        network.plug_in()
        phone.wait_for("document.getElementById('pill').textContent === 'Online'")
    scans = [(scan["participant_id"], scan["result"]) for scan in fest.all("scans", sort="id")]
    assert scans == [(ada["id"], "granted"), (bo["id"], "granted"), (bo["id"], "denied")]
    assert (len(fest.all("scans", offline=True)) >= 2, fest.all("conflicts")) == (True, [])

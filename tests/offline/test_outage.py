"""The real server is stopped and started again under real browsers."""

from playwright.sync_api import expect

from tests.support.browser import PHONE, chromium_options, faults_of, sign_in
from tests.support.offline import pair, scan
from tests.support.server import Server


def test_scans_outlast_a_reload_and_a_restart_and_are_stored_once(tmp_path, playwright, camera, new_page):
    def start_phone():
        return playwright.chromium.launch_persistent_context(tmp_path / "phone", **chromium_options(camera), **PHONE)

    with Server(tmp_path).start() as server:
        fest = server.new_owner().running_festival()
        lunch = fest.item(per_day=True)
        fest.rule(lunch)
        catering = fest.dispenser(lunch)
        ada, bo, cy, di, ed = map(fest.person, ("Ada Quill", "Bo Tarn", "Cy Vale", "Di Moor", "Ed Fen"))
        fest.post(f"credentials/{ed['credentials'][0]['id']}/replace", reason="revoked")
        other = new_page(**PHONE)
        other.add_init_script("delete Navigator.prototype.mediaDevices")  # All pages share the one fake camera.
        pair(other, fest, catering, "Phone B")

        with start_phone() as phone:
            page = phone.new_page()
            pair(page, fest, catering)
            expect(scan(page, di)).to_have_attribute("data-kind", "give")
            address = page.url
            server.stop()
            expect(scan(page, ada)).to_contain_text("0 of 1 left today")
            page.reload()
            expect(scan(page, ada)).to_contain_text("Collected at")
            expect(scan(page, di)).to_contain_text("Collected at")
            expect(scan(page, ed)).to_contain_text("Badge revoked")
            expect(scan(page, bo)).to_have_attribute("data-kind", "give")
        expect(scan(other, bo)).to_have_attribute("data-kind", "give")

        with start_phone() as phone:
            page = phone.new_page()
            page.goto(address)
            expect(page.locator("#pill")).to_contain_text("Offline5 waiting · data")
            camera.show_code(cy["code"])
            expect(page.locator(".verdict-green")).to_contain_text("Cy Vale")
            camera.show(None)
            server.start()
            for each in (page, other):
                expect(each.locator("#pill")).to_have_text("Online")

        scans = fest.all("scans")
        stored = sorted((each["participant_id"], each["result"]) for each in scans)
        granted, denied = (ada, bo, bo, cy, di), (ada, di, ed)
        assert stored == sorted([(p["id"], "granted") for p in granted] + [(p["id"], "denied") for p in denied])
        assert [each["participant_id"] for each in scans if each["conflict"]] == [bo["id"]]
        organiser = sign_in(new_page(base_url=server.url, **PHONE), fest.owner.email)
        organiser.goto(f"{fest.pages}/conflicts")
        expect(organiser.get_by_text("on Phone A and at")).to_contain_text("on Phone B")
        assert faults_of(organiser) == []
        organiser.get_by_role("button", name="Mark as seen").click()
        expect(organiser.get_by_text("No new conflicts")).to_be_visible()

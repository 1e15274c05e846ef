import json

from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.people import pass_url
from tests.support.push import PushService
from tests.support.waiting import wait_until

# Chromium subscribes through Google, and its headless shell shows no notification. Those two steps are stood in for.
SUBSCRIBING = """{
    Object.defineProperty(Notification, "permission", {get: () => "granted"});
    Notification.requestPermission = async () => "granted";
    const made = () => JSON.parse(localStorage.subscription ?? "null");
    PushManager.prototype.getSubscription = async () => made();
    PushManager.prototype.subscribe = async options => {
        localStorage.subscription ??= JSON.stringify(await subscribeWith(options.applicationServerKey));
        return made();
    };
}"""
NOTING = """() => {
    self.shown = [];
    registration.showNotification = async (title, options) => shown.push({title, ...options});
}"""


def test_message_goes_from_the_switch_on_the_page_to_the_service_worker(new_page, live, server):
    phone, browsers = new_page(**PHONE), []
    with PushService() as service:
        phone.expose_function(
            "subscribeWith", lambda key: browsers.append(service.browser(key)) or browsers[0].subscription
        )
        phone.add_init_script(SUBSCRIBING)
        phone.goto(url := pass_url(live, live.person()))
        phone.get_by_role("button", name="Turn on notifications").click()
        expect(phone.get_by_text("Notifications are on.")).to_be_visible()
        storm = {"subject": "Storm", "body": "Go in", "urgency": "urgent", "channels": ["push"]}
        live.post(f"messages/{live.post('messages', audience='everyone', **storm)['id']}/send")
        [pushed] = wait_until(lambda: browsers[0].shown)

    [worker], devtools, registrations = phone.context.service_workers, phone.context.new_cdp_session(phone), []
    worker.evaluate(NOTING)
    devtools.on("ServiceWorker.workerRegistrationUpdated", lambda event: registrations.extend(event["registrations"]))
    devtools.send("ServiceWorker.enable")
    wait_until(lambda: phone.title() and registrations)
    delivery = {"origin": server.url, "registrationId": registrations[0]["registrationId"], "data": json.dumps(pushed)}
    devtools.send("ServiceWorker.deliverPushMessage", delivery)
    [shown] = wait_until(lambda: worker.evaluate("() => self.shown"))
    assert (shown["title"], shown["body"], shown["requireInteraction"]) == ("Storm · Testival", "Go in", True)
    assert (server.url + shown["data"]).startswith(url)

    phone.reload()
    phone.get_by_role("button", name="Turn off notifications").click()
    expect(phone.get_by_role("button", name="Turn on notifications")).to_be_visible()
    assert phone.request.get(f"{url}/notifications").json()["endpoints"] == []

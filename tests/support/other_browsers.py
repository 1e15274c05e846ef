"""Firefox and WebKit under Selenium. Each is kept off the network, and is skipped where it is not installed."""

import os
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver.common.utils import free_port, is_connectable
from selenium.webdriver.remote.client_config import ClientConfig
from selenium.webdriver.remote.remote_connection import RemoteConnection

from tests.support.waiting import wait_until

GECKODRIVER_FOLDER = Path(__file__).parents[2] / ".geckodriver/bin"  # Where scripts/other-browsers puts it.

_FIREFOX_SETTINGS = {
    "media.navigator.permission.disabled": True,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "app.update.disabledForTesting": True,
    "app.normandy.enabled": False,
    "datareporting.healthreport.uploadEnabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "toolkit.telemetry.enabled": False,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "network.dns.disabled": True,
    "extensions.update.enabled": False,
    "extensions.systemAddon.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
    "browser.region.network.url": "",
    "dom.push.connection.enabled": False,
    "fission.autostart": False,  # Fewer processes start sooner.
}


def _find(what, *names, folder=None):
    path = os.pathsep.join([os.environ["PATH"], *([str(folder)] if folder else [])])
    found = next(filter(None, (shutil.which(name, path=path) for name in names)), None)
    return found or pytest.skip(f"{what} is not installed. scripts/other-browsers installs it where it can.")


@contextmanager
def _dead_end():
    """A port of our own that takes no connection. As a browser's proxy, it leaves only this computer in reach."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held.getsockname()[1]


def _environment(folder):
    """Keeps all that a browser stores inside the test's folder."""
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))
    return {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")} | homes


@contextmanager
def _driven(command, port, environment, options, folder):
    """Starts a driver in a process group of its own, so that all that it starts ends with it."""
    with (
        (folder / "driver.log").open("w") as log,
        subprocess.Popen(command, env=environment, stdout=log, stderr=log, start_new_session=True) as process,
        ExitStack() as ending,
    ):
        ending.callback(os.killpg, process.pid, signal.SIGTERM)
        wait_until(lambda: is_connectable(port, "127.0.0.1"))
        url = f"http://127.0.0.1:{port}"
        driver = webdriver.Remote(RemoteConnection(client_config=ClientConfig(url, timeout=60)), options=options)
        ending.callback(driver.quit)
        yield driver


@contextmanager
def firefox(folder):
    options, port = webdriver.FirefoxOptions(), free_port()
    options.binary_location = _find("Firefox", "firefox-esr", "firefox")
    command = [_find("geckodriver", "geckodriver", folder=GECKODRIVER_FOLDER), f"--port={port}", "--websocket-port=0"]
    options.add_argument("--headless")
    with _dead_end() as proxy:
        proxied = {"type": 1, "http": "127.0.0.1", "ssl": "127.0.0.1", "http_port": proxy, "ssl_port": proxy}
        proxied |= {"failover_direct": False, "allow_bypass": False}
        for name, value in (_FIREFOX_SETTINGS | {f"network.proxy.{k}": v for k, v in proxied.items()}).items():
            options.set_preference(name, value)
        environment = _environment(folder) | {"MOZ_REMOTE_SETTINGS_DEVTOOLS": "1"}
        with _driven(command, port, environment, options, folder) as driver:
            yield driver


@contextmanager
def webkit(folder):
    options, port = webdriver.WebKitGTKOptions(), free_port()
    command = [_find("WebKit's driver", "WebKitWebDriver"), f"--port={port}"]
    command = [_find("Xvfb, which WebKit needs as a screen,", "xvfb-run"), "--auto-servernum", *command]
    browsers = [
        *Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"),
        *Path("/usr/libexec").glob("webkit*/MiniBrowser"),
    ]
    options.binary_location = _find("WebKit's MiniBrowser", *map(str, browsers))
    with _dead_end() as proxy:
        offline = (f"--proxy=http://127.0.0.1:{proxy}", "--ignore-host=127.0.0.1")
        for argument in ("--automation", *offline):
            options.add_argument(argument)
        with _driven(command, port, _environment(folder), options, folder) as driver:
            yield driver

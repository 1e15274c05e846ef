"""A scan page that lacks one module does not start at all when it is reloaded with no network."""

import posixpath
import re

import pytest

from portal.core.files.bundled import STATIC
from portal.web.offline.scan_worker import release


@pytest.mark.sqlite_only
def test_service_worker_keeps_every_file_that_the_scan_page_loads(fest, site, organiser):
    page = organiser.get(fest.gate(site)["scan_url"]).text
    waiting, loaded = re.findall(r'"/static/v-\w+/([^"]+)"', page), set()
    while waiting:
        loaded.add(name := waiting.pop())
        if name.endswith(".js"):
            imported = re.findall(r'(?:from |^import )"(\.[^"]+)"', (STATIC / name).read_text(), re.MULTILINE)
            waiting += {posixpath.normpath(posixpath.join(posixpath.dirname(name), each)) for each in imported} - loaded
    assert {"js/scanning/page.js", "js/campaigns/emergencies.js"} <= loaded
    assert loaded - set(release().files) == set()

from portal.core.security.keys import Keys
from portal.core.settings import Settings


def test_codes_stay_readable_when_a_secret_key_is_set_or_changed(tmp_path):
    under_generated = Keys(Settings(data_dir=tmp_path)).cipher.encrypt(b"one")
    under_first = Keys(Settings(data_dir=tmp_path, secret_key="first")).cipher.encrypt(b"two")
    now = Keys(Settings(data_dir=tmp_path, secret_key="second", former_secret_keys="first")).cipher
    assert (now.decrypt(under_generated), now.decrypt(under_first)) == (b"one", b"two")
    assert (tmp_path / "secret.key").stat().st_mode & 0o077 == 0

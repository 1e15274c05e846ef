"""Settings, from the STAGEDOOR_… environment variables."""

from email.utils import parseaddr
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from flask import current_app
from platformdirs import user_data_path
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from portal.core.twilio_account import TwilioAccount


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="STAGEDOOR_", env_ignore_empty=True, hide_input_in_errors=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("stagedoor"))
    files_dir: Path | None = None
    database_url: str | None = None
    redis_url: str | None = None
    base_url: str | None = None
    secret_key: str | None = None
    former_secret_keys: str = ""
    trusted_proxies: int = Field(0, ge=0)
    smtp_url: str | None = Field(None, repr=False)
    mail_from: str | None = None
    mail_per_minute: int = Field(0, ge=0)  # 0 is no limit.
    sms_url: str | None = Field(None, repr=False)
    apple_pass_p12: Path | None = None
    apple_pass_password: str | None = Field(None, repr=False)
    apple_wwdr_cert: Path | None = None
    apple_push_url: str = "https://api.push.apple.com"
    google_wallet_key: Path | None = None
    google_wallet_issuer: str | None = None
    google_wallet_url: str = "https://walletobjects.googleapis.com"
    webhook_allow_private: bool = False
    push_hosts: str = ""  # Push services beyond the browsers' own, with commas between.
    metrics_token: str | None = Field(None, repr=False)
    log_level: Literal["info", "warning", "error"] = "warning"
    own_url: str | None = None  # Set by `serve` when it listens on every address and has no BASE_URL.

    @field_validator("data_dir", "files_dir", "apple_pass_p12", "apple_wwdr_cert", "google_wallet_key")
    @classmethod
    def _absolute(cls, folder: Path | None) -> Path | None:
        return folder and folder.expanduser().resolve()

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("base_url")
    @classmethod
    def _origin(cls, url: str | None) -> str | None:
        if url and not (urlsplit(url).scheme in ("http", "https") and urlsplit(url).hostname):
            raise ValueError("must look like https://gate.example.org")
        return url and url.rstrip("/")

    @field_validator("database_url")
    @classmethod
    def _database(cls, url: str | None) -> str | None:
        if not url:
            return None
        scheme, _, rest = url.partition("://")
        if scheme in ("postgres", "postgresql", "postgresql+psycopg"):
            return f"postgresql+psycopg://{rest}"
        if scheme == "sqlite":
            return url
        raise ValueError("must start with postgresql:// or sqlite:///")

    @field_validator("redis_url")
    @classmethod
    def _redis(cls, url: str | None) -> str | None:
        if url and urlsplit(url).scheme not in ("redis", "rediss", "unix"):
            raise ValueError("must start with redis://, rediss:// or unix://")
        return url

    @field_validator("smtp_url")
    @classmethod
    def _smtp(cls, url: str | None) -> str | None:
        parts = urlsplit(url or "")
        if url and not (parts.scheme in ("smtp", "smtps", "smtp+starttls") and parts.hostname and parts.port != 0):
            raise ValueError("must look like smtp://user:password@mail.example.org:587, or smtps://…")
        return url

    @field_validator("sms_url")
    @classmethod
    def _sms(cls, url: str | None) -> str | None:
        if url:
            TwilioAccount.at(url)
        return url

    @field_validator("mail_from")
    @classmethod
    def _sender(cls, sender: str | None) -> str | None:
        if sender and not (sender.isprintable() and "@" in parseaddr(sender)[1]):
            raise ValueError("must look like passes@example.org, or Festival <passes@example.org>")
        return sender

    @property
    def files(self) -> Path:
        return self.files_dir or self.data_dir / "files"

    @property
    def is_https(self) -> bool:
        return (self.base_url or "").startswith("https:")

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir / 'stagedoor.sqlite3'}"


def current_settings() -> Settings:
    settings: Settings = current_app.extensions["settings"]
    return settings

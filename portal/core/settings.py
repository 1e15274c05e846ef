"""Settings, from the STAGEDOOR_… environment variables."""

from pathlib import Path
from urllib.parse import urlsplit

from flask import current_app
from platformdirs import user_data_path
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="STAGEDOOR_", env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: user_data_path("stagedoor"))
    database_url: str | None = None
    redis_url: str | None = None
    base_url: str | None = None
    secret_key: str | None = None
    former_secret_keys: str = ""
    trusted_proxies: int = Field(0, ge=0)

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().resolve()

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

    @property
    def database(self) -> str:
        return self.database_url or f"sqlite:///{self.data_dir / 'stagedoor.sqlite3'}"


def current_settings() -> Settings:
    settings: Settings = current_app.extensions["settings"]
    return settings

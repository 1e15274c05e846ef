"""`stagedoor doctor`: checks an installation, and says how to fix what is wrong. It migrates nothing."""

import textwrap

import click

from portal.app import create_app
from portal.cli.doctor import machine, outside, stores, wallets
from portal.cli.doctor.findings import Finding, Verdict

_COLOURS = {Verdict.OK: "green", Verdict.NOTE: "yellow", Verdict.FAIL: "red"}
_INDENT = " " * 18


@click.command()
def doctor() -> None:
    """Check the platform, database, Redis, workers, mail, SMS, wallets, fonts, URL, keys and disk.

    Exits with 1 if a check fails.
    """
    checks = {
        "Platform": machine.system,
        "Database": stores.database,
        "Migrations": stores.migrations,
        "Redis": stores.redis,
        "Worker": stores.worker,
        "Mail": outside.mail,
        "SMS": outside.sms,
        "Apple": wallets.apple,
        "Google": wallets.google,
        "Fonts": machine.fonts,
        "URL": outside.url,
        "Keys": machine.keys,
        "Files": machine.uploads,
        "Disk": machine.disk,
        "Backup": machine.backup,
    }
    app, failed = create_app(), []
    for name, check in checks.items():
        with app.app_context():
            finding = check()
        _show(name, finding)
        if finding.verdict is Verdict.FAIL:
            failed.append(name)
    if failed:
        raise click.ClickException(f"To fix: {', '.join(failed)}.")


def _show(name: str, finding: Finding) -> None:
    click.secho(f"{finding.verdict:<6}", fg=_COLOURS[finding.verdict], bold=True, nl=False)
    lines = [line for text in (finding.found, finding.fix) for line in _wrapped(text)]
    click.echo(f"{name:<12}" + f"\n{_INDENT}".join(lines))


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(" ".join(text.split()), 100, break_long_words=False, break_on_hyphens=False)

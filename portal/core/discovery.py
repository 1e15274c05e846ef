"""Imports a package's modules, so that a new one with routes, hooks or jobs needs no entry anywhere."""

import importlib
import pkgutil
from collections.abc import Collection, Iterator
from types import ModuleType

from flask import Blueprint


def modules_in(package: str, leaving_out: Collection[str] = ()) -> Iterator[ModuleType]:
    for found in pkgutil.iter_modules(importlib.import_module(package).__path__):
        if found.name not in leaving_out:
            yield importlib.import_module(f"{package}.{found.name}")
            if found.ispkg:
                yield from modules_in(f"{package}.{found.name}")


def blueprints_in(package: str) -> list[Blueprint]:
    return list(dict.fromkeys(module.blueprint for module in modules_in(package) if hasattr(module, "blueprint")))

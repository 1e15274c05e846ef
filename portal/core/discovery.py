"""Finds a door's blueprints, so that a new module of routes needs no entry anywhere."""

import importlib
import pkgutil
from collections.abc import Iterator

from flask import Blueprint


def blueprints_in(package: str) -> Iterator[Blueprint]:
    """The `blueprint` of every module in the package that has one."""
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    modules = (importlib.import_module(module.name) for module in found)
    return iter(dict.fromkeys(module.blueprint for module in modules if hasattr(module, "blueprint")))

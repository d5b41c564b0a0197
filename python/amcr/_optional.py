"""The packages that only plots and graphs need."""

from importlib import import_module
from types import ModuleType


def optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as cause:
        raise ImportError(f"this needs {name}: pip install {name.split('.')[0]}") from cause

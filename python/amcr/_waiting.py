"""Follows a call to its end, with its progress and its warnings."""

import logging
import os
import sys
import warnings
from typing import Any

from . import _native
from ._errors import AmcrWarning, CheckWarning

LOG = logging.getLogger("amcr")
SECONDS_BETWEEN_LOOKS = 0.05
# A call that is over by then draws no bar.
LOOKS_BEFORE_THE_BAR = 6


def wait_for(call: _native.Call, progress: bool | None) -> Any:
    """An interrupt, or a warning that the caller has made an error, stops the work."""
    bar = Bar(progress)
    try:
        while True:
            is_over, position, said = call.poll(SECONDS_BETWEEN_LOOKS)
            for kind, text, check in said:
                bar.clear()
                say(kind, text, check)
            if is_over:
                return call.answer()
            bar.show(position)
    finally:
        call.cancel()
        bar.close()


def say(kind: str, text: str, check: tuple[str, str, list[str], list[str]] | None) -> None:
    if check is not None:
        warning = CheckWarning(text)
        warning.code, _, warning.samples, warning.variables = check
        warnings.warn(warning, stacklevel=level_of_caller())
    elif kind == "warning":
        warnings.warn(text, AmcrWarning, stacklevel=level_of_caller())
    else:
        LOG.log(logging.WARNING if kind == "trouble" else logging.INFO, "%s", text)


def level_of_caller() -> int:
    """That of the first frame outside the package."""
    frame, level, package = sys._getframe(1), 1, os.path.dirname(__file__) + os.sep
    while frame.f_back and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    return level


class Bar:
    def __init__(self, is_wanted: bool | None) -> None:
        if is_wanted is None:
            is_wanted = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self.is_wanted = is_wanted
        self.looks = 0
        self.position: tuple[str, int, int] | None = None
        self.bar: Any = None

    def show(self, position: tuple[str, int, int] | None) -> None:
        self.looks, self.position = self.looks + 1, position or self.position
        if not (self.is_wanted and self.position and self.looks >= LOOKS_BEFORE_THE_BAR):
            return
        task, done, total = self.position
        if self.bar is None:
            self.bar = new_bar()
        if (task, total) != (self.bar.desc, self.bar.total):
            self.bar.set_description_str(task, refresh=False)
            self.bar.reset(total)
        self.bar.update(done - self.bar.n)

    def clear(self) -> None:
        if self.bar is not None:
            self.bar.clear()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()


def new_bar() -> Any:
    with warnings.catch_warnings():
        # Of a notebook without widgets, where the bar of text does as well.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm
    shape = "{desc} {bar} {n_fmt}/{total_fmt} {elapsed}"
    return tqdm(total=1, leave=False, miniters=0, bar_format=shape)

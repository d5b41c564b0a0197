"""Checks the rules of docs/architecture.md that the compiler does not: no modules import each
other in a circle, and no library spells a flag."""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

Module = tuple[str, ...]

ROOT = Path(__file__).parent.parent
# They belong to other programs, which a message tells the user to run.
OTHERS_FLAGS = {"--export", "--make-bed", "--no-version", "--ultra"}


def code_of(path: Path) -> str:
    """Without its tests."""
    return re.split(r"#\[cfg\(test\)\]\nmod \w+ \{", path.read_text())[0]


def modules_of(crate: Path) -> dict[Module, str]:
    modules = {}
    for path in (crate / "src").rglob("*.rs"):
        parts = path.relative_to(crate / "src").with_suffix("").parts
        if parts[-1] not in ("tests", "testing"):
            code = re.sub(r"//.*", "", code_of(path))
            modules[parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts] = code
    return modules


def paths_in(tree: str) -> list[Module]:
    """`a::{b, c::d}` gives a::b and a::c::d."""
    tree = re.sub(r"\s+as\s+\w+|\s", "", tree)
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        items = ",".join(group[1] + item for item in group[2].split(",") if item)
        tree = tree[: group.start()] + items + tree[group.end() :]
    return [tuple(path.split("::")) for path in tree.split(",")]


def named_by(module: Module, code: str) -> Iterator[Module]:
    """Paths from the crate's root. Those of other crates lead nowhere."""
    trees = re.findall(r"\buse ([^;<]+);", code) + re.findall(r"\b(?:crate|super)(?:::\w+)+", code)
    for path in (path for tree in trees for path in paths_in(tree)):
        base = () if path[0] == "crate" else module
        for part in path:
            base = (
                base[:-1] if part == "super" else base + (part,) * (part not in ("crate", "self"))
            )
        yield base


def home_of(path: Module, modules: dict[Module, str]) -> Module:
    """The module that defines it, through any re-exports."""
    length = max(length for length in range(len(path) + 1) if path[:length] in modules)
    module = path[:length]
    if length < len(path):
        for source in named_by(module, modules[module]):
            if source[-1] == path[length] and source[:-1] != module and source[:-1] in modules:
                return home_of(source, modules)
    return module


def circle_in(crate: Path) -> str | None:
    """An import counts between the two siblings that hold its ends."""
    modules, graph = modules_of(crate), TopologicalSorter[str]()
    for module, code in modules.items():
        for home in (home_of(path, modules) for path in named_by(module, code)):
            forks = [at for at, (a, b) in enumerate(zip(module, home, strict=False)) if a != b]
            if forks:
                graph.add("::".join(module[: forks[0] + 1]), "::".join(home[: forks[0] + 1]))
    try:
        graph.prepare()
    except CycleError as error:
        return " <- ".join(error.args[1])
    return None


def faults() -> Iterator[str]:
    for crate in sorted(
        manifest.parent
        for manifest in [*ROOT.glob("*/Cargo.toml"), *ROOT.glob("bindings/*/Cargo.toml")]
    ):
        if circle := circle_in(crate):
            yield f"{crate.name}: modules import each other: {circle}"
        files = [*(crate / "src").rglob("*.rs"), *crate.glob("templates/**/*.html")]
        for path in files if crate.name != "cli" else []:
            flags = set(re.findall(r"(?<![\w<!(-])--[a-z][a-z-]*", code_of(path))) - OTHERS_FLAGS
            if flags:
                yield f"{path.relative_to(ROOT)} spells {', '.join(sorted(flags))}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)

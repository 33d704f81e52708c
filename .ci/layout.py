"""Keeps the source to the layout in docs/architecture.md.

Imports are followed through re-exports to the file that defines each name. Tests may use anything.
"""

import ast
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAX_FILES = 20
COMMENT_OR_STRING = re.compile(r"""//[^\n]*|'\\?"'|r#".*?"#|"(?:\\.|[^"\\])*\"""", re.DOTALL)

Module = tuple[str, ...]


def folder_order() -> list[str]:
    layout = (ROOT / "docs/architecture.md").read_text().split("## Layout")[1].split("\n## ")[0]
    return re.findall(r"^\| `(\w+)` \|", layout, re.MULTILINE)


def sources() -> dict[Module, str]:
    """The code of each module of the library, without its comments and tests."""
    found = {}
    for path in sorted((ROOT / "src").rglob("*.rs")):
        parts = path.relative_to(ROOT / "src").with_suffix("").parts
        if parts[0] not in ("bin", "python") and parts[-1] != "tests":
            code = path.read_text().split("#[cfg(test)]\nmod tests {")[0]
            found[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = COMMENT_OR_STRING.sub("", code)
    return found


def leaves(tree: str) -> Iterator[Module]:
    """The paths in a tree such as `a::{b, c::{d, e}}`."""
    stack: list[Module] = [()]
    path: Module = ()
    for token in re.findall(r"\w+|[{},]", re.sub(r"\sas \w+", "", tree) + ","):
        if token == "{":
            stack.append(stack[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                yield stack[-1] + path
            path = ()
            if token == "}":
                stack.pop()
        else:
            path += (token,)


def absolute(module: Module, path: Module) -> Module:
    if path[0] == "crate":
        return path[1:]
    if path[0] == "super":
        return absolute(module[:-1], path[1:])
    return module + path


def import_graph(code: dict[Module, str]) -> dict[Module, set[Module]]:
    """For each module, those that define what it names."""
    exports = {
        module + path[-1:]: absolute(module, path)
        for module, text in code.items()
        for tree in re.findall(r"^pub(?:\([\w: ]+\))? use ([^;]+);", text, re.MULTILINE)
        for path in leaves(tree)
        if len(path) > 1
    }

    def home(path: Module) -> Module:
        length = max(n for n in range(len(path) + 1) if path[:n] in code)
        return home(exports[path[: length + 1]]) if path[: length + 1] in exports else path[:length]

    graph = {}
    for module, text in code.items():
        named = [path for tree in re.findall(r"\buse ([^;]+);", text) for path in leaves(tree)]
        body = re.sub(r"\buse [^;]+;|pub\(in [\w:]+\)", "", text)
        named += [tuple(path.split("::")) for path in re.findall(r"(?<![$\w])(?:crate|super)(?:::\w+)+", body)]
        own = [path for path in named if path[0] in ("crate", "super") or module + path[:1] in code]
        graph[module] = {home(absolute(module, path)) for path in own} - {module}
    return graph


def python_imports(path: Path) -> set[Module]:
    """The modules of its own package that one imports, even if only for their types."""
    imports = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom) and node.level]
    return {(node.module or name.name,) for node in imports for name in node.names}


def faults() -> Iterator[str]:
    order = folder_order()
    code = sources()
    graph = import_graph(code)
    for module, used in graph.items():
        if module and module[0] not in order:
            yield f"{module[0]} is not in the layout"
        elif module:
            for other in used:
                if other and other[0] not in order[: order.index(module[0]) + 1]:
                    yield f"{'::'.join(module)} uses {'::'.join(other)}, which is below it"
    package = {(path.stem,): python_imports(path) for path in (ROOT / "src/python/cochain").glob("_[a-z]*.py")}
    for imports in graph, package:
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            yield "a circle of imports: " + " <- ".join("::".join(module) for module in error.args[1])

    for folder in [ROOT / "src", *(ROOT / "src").rglob("*/")]:
        if len(list(folder.glob("*.rs"))) > MAX_FILES:
            yield f"{folder.relative_to(ROOT)} has more than {MAX_FILES} files"
    for path in (ROOT / "src/engine").rglob("*.rs"):
        if "toleran" in path.read_text().lower():
            yield f"{path.relative_to(ROOT)} names a tolerance"

    homes: dict[str, Module] = {}
    for module, text in code.items():
        for name in re.findall(r"^(?:pub\S* (?:\S+\) )?)?(?:struct|enum|trait|type) (\w+)", text, re.MULTILINE):
            if homes.setdefault(name, module) != module:
                yield f"{name} is defined in both {'::'.join(homes[name])} and {'::'.join(module)}"

    guide = (ROOT / "docs/guide.md").read_text()
    for path in (ROOT / "examples").glob("guide_*.rs"):
        if path.read_text().split("\n\n", 1)[1] not in guide:
            yield f"docs/guide.md differs from {path.relative_to(ROOT)}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)

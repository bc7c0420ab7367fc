"""Check the layout of the C sources. Usage: check_layout.py [ROOT]

1. A file includes only from the folders that MAY_INCLUDE allows its own.
2. x.h declares the functions that x.c defines for others, and no more. A function of the public
   API is declared in include/ instead.
3. No type name that starts with fano_ is defined twice.

This is no C parser. It reads what stands outside braces, in every branch of an #if, and expands no
macro but one of the same file that stands for `static`.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

# What each folder may include besides itself and OPEN_TO_ALL. Permissions are transitive: a folder
# may also include whatever those that it names may. A single header, named in place of a folder,
# brings nothing else with it.
MAY_INCLUDE = {
    "core/base": "",
    "core/linalg": "",
    "core/model": "",
    "core/fit": "core/model core/linalg",
    "core/geometry": "core/model",
    "core/mesh": "core/geometry",
    "core/nep": "core/linalg",
    "core/rom": "core/nep",
    "core/fem": "core/mesh core/linalg core/nep/split_form.h",
    "core/field": "core/fem",
    "core/grating": "core/fem core/nep",
    "core/adapt": "core/grating core/rom",
    "core/post": "core/adapt core/field",
    "core/solve": "core/post core/fit",
    # In both programs.
    "server/common": "",
    "server/embed": "",
    "server/table": "server/common",
    "server/spec": "server/table core/model core/fit/fit.h core/geometry/cusps.h",
    # fanod. Of the core it reaches only the model, its cusps and the types of a fit: it solves
    # nothing.
    "server/service": "server/common server/spec/quota.h",
    "server/store": "server/service server/embed",
    "server/queue": "server/store",
    "server/queue/slurm": "server/queue",
    "server/http": "server/queue/slurm server/spec",
    # fano. It solves through the public API; only `fano export` reaches the operator itself.
    "server/worker/job": "server/spec",
    "server/worker/plot": "server/worker/job",
    "server/worker/render": "server/worker/plot",
    "server/worker/report": "server/worker/plot",
    "server/worker/cli": "server/worker/render server/worker/report core/solve",
}
OPEN_TO_ALL = {"include/fano", "core/base"}

INCLUDE_PATH = ("include", "core", "server")
NOT_CODE = re.compile(r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'""", re.S)
DIRECTIVE = re.compile(r"^[ \t]*#(?:\\\n|.)*", re.M)
INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*["<]([^">]+)[">]', re.M)
STATIC_MACRO = re.compile(r"^#define (\w+) .*\bstatic\b", re.M)
ATTRIBUTE = re.compile(r"__attribute__\s*\(\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)\)")
# The name before the first parenthesis, unless that opens a pointer: int (*name)(void).
FUNCTION = re.compile(r"[^(={]*\w[\s*]+(\w+)\s*\((?!\s*\*)")


@dataclass
class Source:
    """What one file includes, declares and defines. Static functions are left out."""

    path: Path
    includes: list[str]
    declared: set[str] = field(default_factory=set)
    defined: set[str] = field(default_factory=set)
    types: set[str] = field(default_factory=set)


def statements(text: str) -> Iterator[str]:
    """The declarations and definitions at file scope, with {} for each body."""
    code = ATTRIBUTE.sub("", DIRECTIVE.sub("", NOT_CODE.sub(" ", text)))
    for name in STATIC_MACRO.findall(text):
        code = re.sub(rf"\b{name}\b", "static", code)
    code = re.sub(r"\bextern\s*\{", "", code)  # what is left of extern "C" {
    depth, statement = 0, ""
    for piece in re.split(r"([{};])", code):
        if piece == "{":
            depth += 1
        elif piece == "}" and depth > 0:
            depth -= 1
            statement += "{}" if depth == 0 else ""
        elif depth == 0 and piece != "}":
            statement += piece
        if depth == 0 and re.search(r"(;|\)\s*\{\})$", statement):
            yield " ".join(statement.rstrip(";").split())
            statement = ""


def type_names(statement: str) -> set[str]:
    """`typedef struct x x` only announces a type, which `struct x {...}` then defines."""
    names = set(re.findall(r"\b(?:struct|union|enum) (\w+) ?\{", statement))
    if re.fullmatch(r"typedef (?:(?!(?:struct|union) (\w+) \1$).)*", statement):
        name = (FUNCTION.match(statement) or re.search(r"\(\*(\w+)\)", statement)
                or re.search(r"(\w+)(?:\[.*\])?$", statement))
        names |= {name[1]} if name else set()
    return names


def read_sources(root: Path) -> list[Source]:
    texts = {path.relative_to(root): path.read_text(encoding="utf-8")
             for top in (*INCLUDE_PATH, "tests", "examples")
             for path in sorted((root / top).rglob("*.[ch]"))}
    parsed = {path: list(statements(text)) for path, text in texts.items()}
    # After `typedef void handler(int);`, the line `handler a, b;` declares two functions.
    function_types = {found[1] for lines in parsed.values() for line in lines
                      if line.startswith("typedef ") and (found := FUNCTION.match(line))}
    sources = []
    for path, lines in parsed.items():
        source = Source(path, INCLUDE.findall(texts[path]))
        for line in lines:
            source.types |= type_names(line)
            first, _, rest = line.partition(" ")
            if re.match(r"[\w ]*\b(typedef|static)\b", line):
                continue
            if found := FUNCTION.match(line):
                (source.defined if line.endswith("{}") else source.declared).add(found[1])
            elif first in function_types and re.fullmatch(r"[\w, ]+", rest):
                source.declared.update(re.findall(r"\w+", rest))
        sources.append(source)
    return sources


def reachable(folder: str, table: Mapping[str, str]) -> set[str]:
    """The folders and headers that the table gives a folder, directly or through others."""
    found: set[str] = set()
    waiting = table[folder].split()
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += table.get(name, "").split()
    return found


def check_table(table: Mapping[str, str]) -> Iterator[str]:
    for folder in table:
        allowed = reachable(folder, table)
        if folder in allowed:
            yield f"{folder}: MAY_INCLUDE leads from this folder back to itself"
        if folder.startswith("core/") and any(name.startswith("server/") for name in allowed):
            yield f"{folder}: MAY_INCLUDE lets the core include the server"


def check_includes(sources: list[Source], table: Mapping[str, str]) -> Iterator[str]:
    paths = {source.path for source in sources}
    for folder in sorted({str(path.parent) for path in paths} - set(table) - OPEN_TO_ALL):
        yield f"{folder}: this folder is not in MAY_INCLUDE"
    for source in sources:
        folder = str(source.path.parent)
        if folder in table:
            allowed = {folder} | OPEN_TO_ALL | reachable(folder, table)
        elif folder.startswith("include/"):
            allowed = {folder}
        else:
            continue
        for name in source.includes:
            if ".." in Path(name).parts:
                yield f"{source.path}: includes {name} by a relative path"
            for header in paths & {Path(top, name) for top in INCLUDE_PATH}:
                if not allowed & {str(header), str(header.parent)}:
                    yield f"{source.path}: {folder} may not include {header}"


def check_headers(sources: list[Source]) -> Iterator[str]:
    by_path = {source.path: source for source in sources}
    public = {name for source in sources if source.path.parts[0] == "include"
              for name in source.declared}
    defined = {name for source in sources for name in source.defined}
    for source in sources:
        path = source.path
        if path.parts[0] == "include":
            for name in sorted(source.declared - defined):
                yield f"{path}: declares {name}, which nothing defines"
        elif path.suffix == ".h":
            body = by_path.get(path.with_suffix(".c"), Source(path, []))
            for name in sorted(source.declared - body.defined):
                yield f"{path}: declares {name}, which {path.stem}.c does not define"
        else:
            header = by_path.get(path.with_suffix(".h"), Source(path, []))
            for name in sorted(source.defined - header.declared - public - {"main"}):
                if not name.startswith("__"):  # a hook of the compiler's runtime
                    yield f"{path}: defines {name}, which {path.stem}.h does not declare"


def check_types(sources: list[Source]) -> Iterator[str]:
    homes = defaultdict(list)
    for source in sources:
        for name in source.types:
            homes[name].append(source.path)
    for name, paths in sorted(homes.items()):
        if name.startswith("fano_"):
            for path in paths[1:]:
                yield f"{path}: defines the type {name}, and so does {paths[0]}"


def check(root: Path, table: Mapping[str, str]) -> list[str]:
    """Every fault of the tree at `root`. Tests and examples answer only for their type names."""
    sources = read_sources(root)
    product = [source for source in sources if source.path.parts[0] in INCLUDE_PATH]
    return [*check_table(table), *check_includes(product, table), *check_headers(product),
            *check_types(sources)]


if __name__ == "__main__":
    faults = check(Path(sys.argv[1] if len(sys.argv) > 1 else "."), MAY_INCLUDE)
    sys.exit("\n".join(faults) or None)

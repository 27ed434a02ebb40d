"""Writes the reference of both libraries, from the docstrings and the headers.

Run it after a change to those: PYTHONPATH=build/python python3 packaging/write_reference.py
"""

import ast
import inspect
import re
import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import quadrat

ROOT = Path(__file__).resolve().parents[1]
HEADERS = ["formula", "session", "solutions", "options", "count", "results", "errors"]
WIDTH = 100


def _prose(text: str) -> str:
    """Keeps Markdown from taking a docstring's operators for markup."""
    pieces = re.split(r"(`[^`]*`)", " ".join(text.split()))
    pieces[::2] = [re.sub(r"([*<|])", r"\\\1", piece) for piece in pieces[::2]]
    return "".join(pieces)


def _table(*rows: tuple[str, ...]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]])


def _code(node: ast.expr) -> str:
    return "`" + ast.unparse(node).replace("|", "\\|") + "`"


def _assignments(body: list[ast.stmt]) -> Iterator[tuple[str, ast.AnnAssign, str]]:
    """The public annotated names, each with the docstring that follows it."""
    for node, after in pairwise([*body, ast.Pass()]):
        if not isinstance(node, ast.AnnAssign) or ast.unparse(node.target).startswith("_"):
            continue
        is_text = isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
        text = ast.literal_eval(ast.unparse(after)) if is_text else ""
        yield ast.unparse(node.target), node, _prose(text)


def _docstring(item: object) -> Iterator[str]:
    for paragraph in inspect.cleandoc(item.__doc__ or "").split("\n\n"):
        heading, _, rest = paragraph.partition("\n")
        if heading == "Args:":
            entries = re.split(r"^    (\w+): ", rest, flags=re.MULTILINE)[1:]
            rows = zip(entries[::2], entries[1::2], strict=True)
            yield _table(
                ("Argument", "Meaning"), *((f"`{name}`", _prose(text)) for name, text in rows)
            )
        elif paragraph:
            yield _prose(paragraph)


def _definition(item: Any) -> ast.stmt:
    """As it is written, since the evaluated annotations spell out every alias."""
    return ast.parse(textwrap.dedent(inspect.getsource(item))).body[0]


def _signature(name: str, function: Any) -> str:
    node = _definition(function)
    assert isinstance(node, ast.FunctionDef)
    node.args.args = [each for each in node.args.args if each.arg != "self"]
    result = ast.unparse(node.returns) if node.returns else "None"
    arguments = re.sub(r"(?<=[\w\]'])=(?!=)", " = ", ast.unparse(node.args))
    text = f"{name}({arguments})" + ("" if result == "None" else f" -> {result}")
    # Lines break only between arguments.
    unbroken = re.sub(r"(?<!,) ", "\0", text)
    lines = textwrap.wrap(unbroken, WIDTH, subsequent_indent="    ", break_on_hyphens=False)
    return "```python\n" + "\n".join(lines).replace("\0", " ") + "\n```"


def _python_class(name: str, kind: type) -> Iterator[str]:
    yield from _docstring(kind)
    if issubclass(kind, Exception):
        yield f"It is derived from `{kind.__bases__[0].__name__}`."
        return
    node = _definition(kind)
    assert isinstance(node, ast.ClassDef)
    if name in ("Session", "Formula"):
        yield _signature(name, vars(kind)["__init__"])
    fields = [
        (f"`{name}`", _code(each.annotation), text) for name, each, text in _assignments(node.body)
    ]
    if fields:
        yield _table(("Attribute", "Type", "Meaning"), *fields)
    for member, value in vars(kind).items():
        is_property = isinstance(value, property)
        if member.startswith("_") or not (is_property or inspect.isfunction(value)):
            continue
        yield f"#### `{name}.{member}`"
        signature = _signature(member, value.fget if is_property else value)
        yield signature.replace("() ->", ":") if is_property else signature
        yield from _docstring(value)


def _aliases(page: str) -> str:
    rows = [
        (f"`{name}`", text or _code(node.value))
        for path in sorted((ROOT / "python/quadrat").glob("*.py"))
        for name, node, text in _assignments(ast.parse(path.read_text()).body)
        if ast.unparse(node.annotation) == "TypeAlias" and node.value and f": {name}" in page
    ]
    return _table(("Name", "What it takes"), *sorted(rows))


def python_page() -> str:
    items = {name: getattr(quadrat, name) for name in sorted([*quadrat.__all__, "compile"])}
    blocks = [
        "# Python reference",
        "This page is made from the docstrings by `packaging/write_reference.py`. "
        "[Libraries](libraries.md#python) has examples, and "
        "[Coming from other tools](migrating.md#python-programs) has `quadrat.compat`.",
        "## Functions",
        "Each function asks one question of a new session. Its `**options` are the keyword "
        "arguments of [`Session`](#quadratsession).",
    ]
    for name, item in items.items():
        if inspect.isfunction(item):
            blocks += [f"### `quadrat.{name}`", _signature(name, item), *_docstring(item)]
    blocks.append("## Classes")
    for name, item in sorted(items.items(), key=lambda pair: pair[0] != "Session"):
        if inspect.isclass(item):
            blocks += [f"### `quadrat.{name}`", *_python_class(name, item)]
    blocks += ["## Types of arguments", _aliases("\n".join(blocks))]
    return "\n\n".join(blocks) + "\n"


def _declarations(header: str) -> Iterator[tuple[str, str]]:
    """The comment and the public code of each declaration at the top of the namespace."""
    text = (ROOT / f"include/quadrat/{header}.hpp").read_text()
    text = text.partition("namespace quadrat {\n")[2].rpartition("\n}  // namespace")[0]
    text = re.sub(r"namespace internal \{.*?\n\}\n|struct \w+;\n", "", text, flags=re.DOTALL)
    text = re.sub(r"\n private:.*?\n(?=\};)", "", text, flags=re.DOTALL)
    for block in re.split(r"\n\n(?=\S)", text.replace("QUADRAT_EXPORT ", "").strip()):
        lines = block.splitlines()
        comment = [line.removeprefix("///") for line in lines if line.startswith("///")]
        yield "\n".join(comment), "\n".join(lines[len(comment) :])


def cpp_page() -> str:
    blocks = [
        "# C++ reference",
        "This page is made from the headers by `packaging/write_reference.py`. All is in the "
        "namespace `quadrat`, and `<quadrat/quadrat.hpp>` includes it all. "
        "[Libraries](libraries.md#c) has an example.",
    ]
    for header in HEADERS:
        blocks.append(f"## `<quadrat/{header}.hpp>`")
        for comment, code in _declarations(header):
            name = re.match(r"(?:enum class|class|struct|using) (\w+)", code)
            assert name, code
            blocks.append(f"### `{name[1]}`")
            blocks += [_prose(paragraph) for paragraph in comment.split("\n\n") if paragraph]
            blocks.append(f"```cpp\n{code}\n```")
    return "\n\n".join(blocks) + "\n"


PAGES = {"reference-python.md": python_page, "reference-cpp.md": cpp_page}

if __name__ == "__main__":
    for file, page in PAGES.items():
        (ROOT / "docs" / file).write_text(page())

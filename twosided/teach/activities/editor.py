"""Run a reader's program. What it prints stays text, and is passed on as it comes."""

import ast
import io
import json
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from html import escape
from types import ModuleType
from typing import Any

from .. import text
from .form import Form

MOST = 500_000  # characters of output. A piece counts for ten more, as the page must handle it.
FILE = "<your code>"
# A piece of output has "text/plain", and may have "text/html", "steps" or "error" in its place.
Piece = dict[str, Any]


class _Output(io.TextIOBase):
    def __init__(self, send: Callable[[Piece], object]) -> None:
        self.send, self.size = send, 0

    def write(self, words: str) -> int:
        self.show({"text/plain": words[:MOST]})
        return len(words)

    def show(self, piece: Piece) -> None:
        self.send(piece)
        self.size += len(piece["text/plain"]) + 10
        if self.size >= MOST:
            raise RuntimeError(
                "the output is longer than the page can show, so the program was stopped"
            )


def _message(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "Stopped."
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == FILE]
    if isinstance(error, SyntaxError) and error.filename == FILE:
        return f"Line {error.lineno}: {type(error).__name__}: {error.msg}"
    words = "".join(traceback.format_exception_only(error)).strip()[:2000]
    words += " (input() has no keyboard here)" * ("when reading a line" in words)
    return f"Line {lines[-1]}: {words}" if lines else words


def run(code: str, send: Callable[[Piece], object]) -> None:
    """Run a program as a notebook runs a cell: the value of a last expression is shown."""
    output, before = _Output(send), sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")  # pickle looks for a program's classes there
    names = vars(sys.modules["__main__"])
    try:
        with redirect_stdout(output), redirect_stderr(output), text.shown_by(output.show):
            tree = ast.parse(code, FILE)
            last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, FILE, "exec"), names)
            if isinstance(last, ast.Expr):
                value = eval(compile(ast.Expression(last.value), FILE, "eval"), names)
                output.write("" if value is None else f"{value!r}\n")
    except BaseException as error:
        if not isinstance(error, SystemExit) or error.code:
            send({"text/plain": "", "error": _message(error)})
    finally:
        sys.modules["__main__"] = before


def editor(form: Form) -> str | None:
    """The editor as a plain form, which the notebooks of an earlier release ask for."""
    originals = json.loads(form.add("hidden", "programs"))
    drafts = json.loads(form.add("hidden", "drafts", default="{}"))
    name, shown = form.choice("program", "program", list(originals)), form.add("hidden", "shown")
    if shown:
        drafts[shown] = form.values["code"]
    form.row()
    form.add("code", "code", "Python code")
    form.row()
    running = form.button("run", "Run")
    if form.button("reset", "Undo my changes"):
        drafts.pop(name, None)
    code = drafts.get(name, originals[name])
    form.values.update(code=code, shown=name, drafts=json.dumps(drafts))
    if not running:
        return None if name == shown else ""
    pieces: list[Piece] = []
    run(code, pieces.append)
    if pieces and "error" in pieces[-1]:
        form.errors["code"] = pieces[-1]["error"]
    html = "".join(each.get("text/html") or escape(each["text/plain"]) for each in pieces)
    return f'<div style="white-space:pre-wrap">{html}</div>'

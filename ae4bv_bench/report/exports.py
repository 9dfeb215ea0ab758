"""Tables as CSV and LaTeX, in which users' text stays text."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
        "*": "{*}", "≥": r"$\geq$", "≤": r"$\leq$", "·": r"$\cdot$", "–": "--", "\n": " ",
    }
)  # fmt: skip


def csv_text(table: pd.DataFrame) -> str:
    # The writer quotes a cell only for the characters that end its own lines.
    text: str = table.map(no_formula).to_csv(index=False, lineterminator="\r\n")
    return text


def no_formula(cell: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell


def latex_text(heads: Sequence[str], rows: Sequence[Sequence[str]], alignment: str) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cell.translate(_LATEX) for cell in cells) + r" \\"

    body = [line(heads), r"\hline", *map(line, rows)]
    return "\n".join(
        [rf"\begin{{tabular}}{{{alignment}}}", r"\hline", *body, r"\hline", r"\end{tabular}", ""]
    )

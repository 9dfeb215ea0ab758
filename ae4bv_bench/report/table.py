"""The one table type, for pages, spreadsheets, LaTeX, Markdown and the terminal.

In each of them, users' text stays text.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from tabulate import tabulate

if TYPE_CHECKING:
    import pandas as pd

MARKS = {"better": "▼", "worse": "▲", "": ""}


_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
        "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
        "*": "{*}", "≥": r"$\geq$", "≤": r"$\leq$", "·": r"$\cdot$", "–": "--", "\n": " ",
    }
)  # fmt: skip


class Column(NamedTuple):
    name: str
    head: str
    # A format specification; empty for text.
    spec: str = ""
    # The figure, such as `speedup`, whose time-outs can make this one only a bound.
    bounded_as: str = ""


class Cell(NamedTuple):
    text: str
    # `better` or `worse` than the solver alone, or empty.
    tone: str = ""
    # Whether the paired interval confirms the tone.
    is_clear: bool = False


class Export(NamedTuple):
    """A table's file in parts, so that a page can leave out rows and put them in order."""

    head: str
    rows: list[str]
    foot: str = ""

    @property
    def text(self) -> str:
        return "".join([self.head, *self.rows, self.foot])


@dataclass(frozen=True, eq=False)
class Table:
    id: str
    title: str
    caption: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    # The values behind each row, by the names of the columns.
    records: Sequence[Mapping[str, Any]]

    @classmethod
    def of_frame(
        cls, id: str, title: str, caption: str, columns: Sequence[Column], data: "pd.DataFrame"
    ) -> Self:
        records = data.astype(object).where(data.notna(), None).to_dict("records")
        rows = [[Cell(cell_text(record, column)) for column in columns] for record in records]
        return cls(id, title, caption, columns, rows, records)

    @classmethod
    def of_cells(
        cls,
        id: str,
        title: str,
        caption: str,
        heads: Sequence[str],
        rows: Iterable[Sequence[Cell | str]],
    ) -> Self:
        """The first column names each row, and the others are figures."""
        columns = [Column(head, head, "s" * bool(at)) for at, head in enumerate(heads)]
        cells = [[Cell(own) if isinstance(own, str) else own for own in row] for row in rows]
        records = [dict(zip(heads, (cell.text for cell in row), strict=True)) for row in cells]
        return cls(id, title, caption, columns, cells, records)

    def without(self, name: str) -> Self:
        kept = [column.name != name for column in self.columns]
        rows = [list(compress(row, kept)) for row in self.rows]
        return replace(self, columns=list(compress(self.columns, kept)), rows=rows)

    @property
    def heads(self) -> list[str]:
        return [column.head for column in self.columns]

    def turned(self, corner: str) -> "Table":
        """Its columns as rows."""
        names, *columns = zip(*self.rows, strict=True)
        rows = [[head, *column] for head, column in zip(self.heads[1:], columns, strict=True)]
        heads = [corner, *(name.text for name in names)]
        return Table.of_cells(self.id, self.title, self.caption, heads, rows)

    @property
    def constants(self) -> dict[Column, str]:
        """The columns that tell no rows apart, each with its one text."""
        texts = ({cell.text for cell in cells} for cells in zip(*self.rows, strict=True))
        found = zip(self.columns, texts, strict=False)
        return {column: min(own) for column, own in found if len(own) == 1 < len(self.rows)}

    def csv_export(self) -> Export:
        """Numbers stay numbers, so a sign such as ≥ has the column before its own."""

        def line(cells: Iterable[Any]) -> str:
            csv.writer(text := io.StringIO()).writerow(map(no_formula, cells))
            return text.getvalue()

        columns: dict[str, list[Any]] = {}
        for name, _, _, bounded_as in self.columns:
            if bounded_as:
                columns[f"{name}_relation"] = [relation(row, bounded_as) for row in self.records]
            columns[name] = [row[name] for row in self.records]
        return Export(line(columns), list(map(line, zip(*columns.values(), strict=True))))

    def latex_export(self) -> Export:
        def line(cells: Iterable[str]) -> str:
            return " & ".join(cell.translate(_LATEX) for cell in cells) + " \\\\\n"

        alignment, rule = "".join("r" if own.spec else "l" for own in self.columns), "\\hline\n"
        return Export(
            f"\\begin{{tabular}}{{{alignment}}}\n{rule}{line(self.heads)}{rule}",
            [line(cell.text for cell in row) for row in self.rows],
            rule + "\\end{tabular}\n",
        )

    def markdown(self) -> str:
        def marked(cell: Cell) -> str:
            text = markdown_text(cell.text)
            return (f"**{text}**" if cell.is_clear else text) + MARKS[cell.tone]

        return self._tabulated("pipe", marked)

    def plain(self, marks: Mapping[str, str] | None = None) -> str:
        """For the terminal. It is never cut or wrapped, so that a log holds every figure."""
        return self._tabulated(
            "plain", lambda cell: cell.text.replace("–", "-") + (marks or {}).get(cell.tone, "")
        )

    def _tabulated(self, style: str, shown: Callable[[Cell], str]) -> str:
        return tabulate(
            [list(map(shown, row)) for row in self.rows],
            [shown(Cell(head)) for head in self.heads],
            style,
            disable_numparse=True,
            preserve_whitespace=True,
            colalign=["right" if column.spec else "left" for column in self.columns if self.rows],
        )


def cell_text(record: Mapping[str, Any], column: Column) -> str:
    value = record[column.name]
    if value is None or value != value:
        return "–"
    text = format(value, column.spec) if column.spec else str(value)
    return f"{relation(record, column.bounded_as)} {text}".lstrip() if column.bounded_as else text


def relation(record: Mapping[str, Any], name: str) -> str:
    """How the true figure stands to the one that was measured."""
    signs = {"lower": "≥", "upper": "≤"}
    return "".join(s for side, s in signs.items() if record.get(f"{name}_is_{side}_bound") is True)


def speedup_text(record: Mapping[str, Any], name: str = "speedup") -> str:
    return cell_text(record, Column(name, "", ".1f", name))


def no_formula(cell: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    is_risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if is_risky else cell


def markdown_text(text: str) -> str:
    text = re.sub(r"([\\`*|\[\]]|\b_|_\b)", r"\\\1", " ".join(text.split()))
    return text.replace("&", "&amp;").replace("<", "&lt;")


def plain_table(heads: Sequence[str], rows: Iterable[Sequence[Cell | str]]) -> str:
    return Table.of_cells("", "", "", heads, rows).plain()

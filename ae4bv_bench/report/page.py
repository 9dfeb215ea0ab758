"""A report as one HTML file that needs no network. Its templates are in `dashboards/`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from ae4bv_bench._plumbing.folders import bundled_folder
from ae4bv_bench.report.figure import Figure, colour
from ae4bv_bench.report.table import MARKS, Export, Table


@dataclass(frozen=True)
class Page:
    template: str
    title: str
    sections: Sequence[Table | Figure]
    # What else its template shows.
    values: Mapping[str, Any]

    @property
    def exports(self) -> dict[str, dict[str, Export]]:
        """By table, and by the ending of the file."""
        tables = (own for own in self.sections if isinstance(own, Table))
        return {
            table.id: {"csv": table.csv_export(), "tex": table.latex_export()} for table in tables
        }

    def html(self) -> str:
        loader = FileSystemLoader(bundled_folder("dashboards"))
        environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        figures = (own for own in self.sections if isinstance(own, Figure))
        return environment.get_template(self.template).render(
            {"filters": {}, **self.values},
            title=self.title,
            sections=self.sections,
            figures={own.id: {"traces": own.traces, "layout": own.layout} for own in figures},
            exports=self.exports,
            colour=colour,
            marks=MARKS,
            plotly=get_plotlyjs(),
        )

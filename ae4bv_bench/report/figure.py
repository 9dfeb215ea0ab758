"""A figure as Plotly JSON, and the style that all figures share."""

from dataclasses import dataclass
from html import escape
from typing import Any
from zlib import crc32

Trace = dict[str, Any]
SMALLEST_GAP = 1e-4

# Paul Tol's muted scheme, with black and grey: distinct under the common colour blindnesses.
PALETTE = [
    "#332288", "#CC6677", "#117733", "#DDCC77", "#88CCEE", "#882255", "#44AA99", "#999933",
    "#AA4499",
]  # fmt: skip
_METHODS = (
    "ae4bv", "ae4bv-paper", "auto", "fix-constant", "ae4bv-local", "knn-fix", "replay",
    "trust-region", "knn-start",
)  # fmt: skip
_COLOURS = dict(zip(_METHODS, PALETTE, strict=True)) | {
    "plain": "#000000", "tree": "#999999", "plain-tuned": "#666666",
    "ae4bv-search": "#0077BB", "knn-search": "#EE7733", "rens": "#33BBEE",
    "balans": "#CC3311", "cp-sat": "#AA3377", "miplearn": "#997700",
    "ae4bv-graph": "#332288", "predict-and-search": "#CC6677",
}  # fmt: skip
_VARIANT_STYLES = [
    ("dash", "diamond"),
    ("dot", "square"),
    ("dashdot", "triangle-up"),
    ("longdash", "cross"),
]
# With more ticks, those from 6 to 10 overprint.
_LOG_AXIS = {"type": "log", "minorloglabels": "complete", "tickformat": "~r", "nticks": 6}
_OWN_METHOD_COLOURS = ["#EE3377", "#225555", "#CC3311", "#663333"]


@dataclass(frozen=True)
class Figure:
    """A trace's `meta` names its solver, method and perturbation for the filters.

    Traces with a `view` in `meta` are shown one view at a time, chosen from a list.
    """

    id: str
    title: str
    caption: str
    traces: list[Trace]
    layout: dict[str, Any]


def colour(method: str) -> str:
    """A variant has the colour of its method."""
    name = method.partition("/")[0]
    return (
        _COLOURS.get(name) or _OWN_METHOD_COLOURS[crc32(name.encode()) % len(_OWN_METHOD_COLOURS)]
    )


def drawn_gap(percent: float) -> float:
    """A logarithmic axis has no zero."""
    return max(percent, SMALLEST_GAP)


def text(value: object) -> str:
    """Plotly reads tags in labels, and templates in hover texts."""
    return escape(str(value), quote=False).replace("%{", "%&#123;")


def method_trace(method: str, **meta: str) -> Trace:
    variant = method.partition("/")[2]
    dash, symbol = _VARIANT_STYLES[crc32(variant.encode()) % 4] if variant else ("solid", "circle")
    return {
        "name": text(method),
        "legendgroup": method,
        "line": {"color": colour(method), "dash": dash},
        "marker": {"color": colour(method), "symbol": symbol},
        "meta": {"method": method, **meta},
    }


def axes(x: str, y: str, log: str = "", **more: Any) -> dict[str, Any]:
    """`log` names the logarithmic axes: "x", "y" or both."""
    layout = {
        f"{name}axis": {"title": {"text": title}, "automargin": True, "gridcolor": "#e6e6e6"}
        | (_LOG_AXIS if name in log else {})
        for name, title in (("x", x), ("y", y))
    }
    return layout | more

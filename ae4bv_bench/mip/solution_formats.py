"""Solution files that are not pairs: CPLEX's, GLPK's, python-mip's and Gurobi's JSON."""

import json
import re
from html import unescape
from typing import NamedTuple

_CPLEX_OPTIMAL = ("1", "101", "102")
_GUROBI_OPTIMAL = 2
_ATTRIBUTE = re.compile(r"""(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_GLPK_COLUMN = re.compile(r"\s*\d+ (\S+)\s+(?:\*|B|N[LUFS])?\s*(\S+)")
# Stands before a column's position, in a file that has no names.
POSITION = "column #"


class Listing(NamedTuple):
    """`entries` are a line number, a name and a value. `maximize` is the sense that it states."""

    entries: list[tuple[int, str, str]]
    objective: float | None
    status: str
    maximize: bool | None = None
    lists_zeros: bool = True


def structured_listing(text: str) -> Listing | None:
    """None for any other format. Raises ValueError for a damaged file."""
    start = text.lstrip()
    if start.startswith("<"):
        return _cplex(text)
    if start.startswith("{"):
        return _gurobi_json(text)
    if re.search(r"^s (?:mip|bas|ipt) \d+ \d+ ", text, re.MULTILINE):
        return _glpk_raw(text)
    if re.search(r"^\s+No\. Column name", text, re.MULTILINE):
        return _glpk_report(text)
    if header := re.match(r"(\w+) solution - objective ", start):
        return _python_mip(text, header[1])
    return None


def looks_like_solution(start: str) -> bool:
    """For endings that other files have too."""
    return bool(
        re.search(r'"SolutionInfo"|<CPLEXSolution|No\. +Row name|^s mip ', start, re.MULTILINE)
    )


def _cplex(text: str) -> Listing:
    """By patterns, as entities could blow an XML parser up. A pool's first is its best."""
    first, closed, _ = text.partition("</CPLEXSolution>")
    if "<CPLEXSolution" not in first or not closed:
        raise ValueError("is XML, but not a whole CPLEX solution")

    def tags(name: str) -> list[dict[str, str]]:
        found = re.findall(rf"""<{name}\s((?:[^<>"']|"[^"]*"|'[^']*')*+)>""", first)
        return [{k: unescape(a or b) for k, a, b in _ATTRIBUTE.findall(tag)} for tag in found]

    header, variables = next(iter(tags("header")), {}), tags("variable")
    if not variables or any({"name", "value"} - variable.keys() for variable in variables):
        raise ValueError("holds no variables with a name and a value")
    is_optimal = header.get("solutionStatusValue") in _CPLEX_OPTIMAL
    status = (
        "optimal" if is_optimal else header.get("solutionStatusString", "").replace("optimal", "")
    )
    objective = float(header["objectiveValue"]) if "objectiveValue" in header else None
    entries = [(at, v["name"], v["value"]) for at, v in enumerate(variables, 1)]
    return Listing(entries, objective, status.strip() or "feasible")


def _gurobi_json(text: str) -> Listing:
    try:
        content = json.loads(text)
        info, variables = content["SolutionInfo"], content.get("Vars", [])
        if not int(info.get("SolCount", "ObjVal" in info)):
            raise ValueError("holds no solution")
        entries = [(at, str(v["VarName"]), str(v["X"])) for at, v in enumerate(variables, 1)]
        is_proved = int(info["Status"]) == _GUROBI_OPTIMAL and float(info.get("MIPGap", 0)) <= 1e-4
        return Listing(entries, float(info["ObjVal"]), "optimal" if is_proved else "feasible")
    except (KeyError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise ValueError(
            f"is JSON, but not a Gurobi solution with variable names ({error})"
        ) from None


def _glpk_raw(text: str) -> Listing:
    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    head = next(fields for _, fields in lines if fields[:1] == ["s"])
    at = 3 if head[1:2] == ["bas"] else 2
    listed = [(n, fields) for n, fields in lines if fields[:1] == ["j"] and len(fields) > at]
    if (
        len(head) < 6
        or [fields[1] for _, fields in listed] != [str(j + 1) for j in range(len(listed))]
        or head[3] != str(len(listed))
    ):
        raise ValueError("is truncated: it lists other columns than it announces")
    statuses = {"o": "optimal", "f": "feasible", "f f": "optimal"}
    status = statuses.get(" ".join(head[4:-1]), "infeasible or undefined")
    entries = [(n, f"{POSITION}{fields[1]}", fields[at]) for n, fields in listed]
    return Listing(entries, float(head[-1]), status, _glpk_sense(text))


def _glpk_report(text: str) -> Listing:
    """A long name has its numbers on the next line."""
    head, _, table = text.partition("No. Column name")
    announced, status = re.search(r"Columns:\s+(\d+)", head), re.search(r"Status:\s+(.+)", head)
    rows = re.split(r"\n(?= {0,5}\d+ )", re.split(r"\n\s*\n(?=[A-Z])", table)[0])[1:]
    found = [_GLPK_COLUMN.match(row) for row in rows]
    if not (announced and status) or not all(found) or str(len(found)) != announced[1]:
        raise ValueError("is truncated: it lists other columns than it announces")
    words = status[1].strip().lower().removeprefix("integer ")
    words = {"non-optimal": "feasible", "optimal": "optimal", "feasible": "feasible"}.get(
        words, f"infeasible or {words}"
    )
    objective = re.search(r"Objective:.*= (\S+)", head)
    entries = [(at, row[1], row[2]) for at, row in enumerate(found, 1) if row]
    return Listing(entries, float(objective[1]) if objective else None, words, _glpk_sense(head))


def _glpk_sense(text: str) -> bool | None:
    return True if "(MAXimum)" in text else False if "(MINimum)" in text else None


def _python_mip(text: str, status: str) -> Listing:
    """Its header's objective is always zero, so only the values count."""
    lines = [
        (number, line.split()) for number, line in enumerate(text.split("\n"), 1) if line.strip()
    ]
    for number, fields in lines[1:]:
        if len(fields) != 4 or not fields[0].isdigit():
            raise ValueError(f"line {number}: is not an index, a name, a value and a cost")
    return Listing([(n, f[1], f[2]) for n, f in lines[1:]], None, status.lower(), lists_zeros=False)

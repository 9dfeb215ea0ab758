"""The errors that a user can cause and mend. The command line prints them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class Ae4bvError(Exception):
    """A failure whose message alone tells the user what to do."""

    exit_status = 1


class InputError(Ae4bvError):
    """A file, setting or argument is wrong."""

    exit_status = 2


class SolverUnavailableError(Ae4bvError):
    """A solver is not installed, or its licence refuses the model."""

    exit_status = 3


class LicenceBusyError(SolverUnavailableError):
    """A licence exists but cannot be had just now: no token is free, or its server is away."""


class InputWarning(UserWarning):
    """An input was used, but part of it was left out or looks like a mistake."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Word the complaint about a misspelt name, with the likeliest correction."""
    choices = sorted(known)
    close = get_close_matches(name, choices, n=1)
    if close:
        return f"unknown {kind} '{name}'; did you mean '{close[0]}'?"
    return f"unknown {kind} '{name}'; choose from: {', '.join(choices) or 'nothing'}"

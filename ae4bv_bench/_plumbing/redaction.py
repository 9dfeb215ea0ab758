"""Keep credentials out of whatever is printed or stored."""

import os
import re
from urllib.parse import quote, unquote, urlsplit

from ae4bv_bench.errors import InputError

_USER_INFO = re.compile(r"(?<=://)[^/\s]*@")
_SECRET_QUERY = re.compile(r"([?&][\w-]*(?:token|key|secret|password|sig)[\w-]*=)[^&\s\"']+", re.I)
_SECRET_VARIABLES = (
    "MLFLOW_TRACKING_PASSWORD",
    "MLFLOW_TRACKING_TOKEN",
    "RAY_AUTH_TOKEN",
    "AWS_SECRET_ACCESS_KEY",
)


def checked_uri(uri: str, setting: str) -> str:
    """With its password encoded, so that every library, and `redact`, finds the same one.

    A password that does not parse as one would be printed as a host, a port or a path.
    """
    before = uri.rpartition("@")[0]
    if ":" not in re.sub(r"^[\w+.-]+://(/.*)?", "", before):
        return uri
    try:
        parts = urlsplit(uri)
    except ValueError:
        parts = urlsplit("")
    if parts.password is None or parts.netloc.count("@") < uri.count("@"):
        raise InputError(
            f"{setting} is not of the form scheme://user:password@host. Write / as %2F, ? as %3F, "
            "# as %23, [ as %5B, ] as %5D and any further @ as %40."
        )
    user, password = (quote(unquote(own or ""), "") for own in (parts.username, parts.password))
    return f"{parts.scheme}://{user}:{password}{uri[len(before) :]}"


def redact(text: str) -> str:
    for variable in _SECRET_VARIABLES:
        if secret := os.environ.get(variable):
            text = text.replace(secret, "***")
    return _SECRET_QUERY.sub(r"\1***", _USER_INFO.sub("***@", text))

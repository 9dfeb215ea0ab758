"""Keep credentials out of whatever is printed or stored."""

import os
import re

_USER_INFO = re.compile(r"(?<=://)[^/\s]*@")
_SECRET_QUERY = re.compile(r"([?&][\w-]*(?:token|key|secret|password|sig)[\w-]*=)[^&\s\"']+", re.I)
_SECRET_VARIABLES = (
    "MLFLOW_TRACKING_PASSWORD",
    "MLFLOW_TRACKING_TOKEN",
    "RAY_AUTH_TOKEN",
    "AWS_SECRET_ACCESS_KEY",
)


def redact(text: str) -> str:
    for variable in _SECRET_VARIABLES:
        if secret := os.environ.get(variable):
            text = text.replace(secret, "***")
    return _SECRET_QUERY.sub(r"\1***", _USER_INFO.sub("***@", text))

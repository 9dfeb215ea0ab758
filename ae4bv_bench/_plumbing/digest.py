"""Short keys that change exactly when the content behind them does."""

import hashlib
import json
from typing import Any


def digest(*parts: Any) -> str:
    """Parts are bytes, or anything that JSON can hold."""
    hasher = hashlib.sha256()
    for part in parts:
        content = part if isinstance(part, bytes) else json.dumps(part, sort_keys=True).encode()
        hasher.update(len(content).to_bytes(8, "big") + content)
    return hasher.hexdigest()[:24]

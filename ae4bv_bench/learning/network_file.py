"""A network's weights and loss curve as a file."""

from pathlib import Path

from ae4bv_bench.learning.archive import pack, unpacked
from ae4bv_bench.learning.network import Network

_KIND, FORMAT = "ae4bv network", 1


def network_bytes(network: Network) -> bytes:
    manifest = {"skip": network.skip, "losses": network.losses, "seconds": network.seconds}
    return pack(_KIND, FORMAT, manifest, network.weights)


def load_network(path: Path) -> Network:
    with unpacked(path, _KIND, FORMAT) as (manifest, arrays):
        weights = {name: arrays[name] for name in arrays if name != "manifest"}
        return Network(weights, manifest["skip"], manifest["losses"], manifest["seconds"])

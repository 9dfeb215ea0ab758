"""A network's weights and loss curve as a file."""

from pathlib import Path

from ae4bv_bench.learning.archive import pack, unpacked
from ae4bv_bench.learning.network import Network

_KIND, FORMAT = "ae4bv network", 2


def network_bytes(network: Network) -> bytes:
    manifest = {"skip": network.skip, "losses": network.losses, "seconds": network.seconds}
    return pack(_KIND, FORMAT, manifest | {"rectified": network.rectified}, network.weights)


def load_network(path: Path) -> Network:
    with unpacked(path, _KIND, FORMAT) as (manifest, arrays):
        weights = {name: arrays[name] for name in arrays if name != "manifest"}
        rectified = manifest["format"] > 1 and manifest["rectified"]
        return Network(
            weights, manifest["skip"], manifest["losses"], manifest["seconds"], rectified
        )

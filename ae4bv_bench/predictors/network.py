"""A trained autoencoder as plain arrays, usable without torch, and its file."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.history.archive import pack, unpacked
from ae4bv_bench.history.table import places_in


@dataclass(frozen=True, eq=False)
class Decoder:
    """Logits are `codes @ weights.T + bias`. `codes` has one row per optimum of the history."""

    weights: Floats
    bias: Floats
    codes: Floats

    def logits(self) -> Floats:
        return self.codes @ self.weights.T + self.bias


@dataclass(frozen=True, eq=False)
class Network:
    weights: dict[str, Floats]
    skip: bool
    losses: list[float]
    seconds: float
    rectified: bool = False
    validation_losses: Sequence[float] = ()

    def encode(self, vectors: Flags) -> Floats:
        hidden: Floats = 2 * vectors.astype(np.float32) - 1
        for block in count():
            if f"blocks.{block}.0.weight" not in self.weights:
                break
            narrow = _leaky(self._linear(f"blocks.{block}.0", hidden))
            wide = _leaky(self._linear(f"blocks.{block}.3", narrow))
            hidden = hidden + wide if self.skip else wide
        codes = self._linear("to_latent", hidden)
        return (_leaky(codes) if self.rectified else codes).astype(float)

    def decoder(self, history: Flags) -> Decoder:
        weights, bias = self.weights["decoder.weight"], self.weights["decoder.bias"]
        return Decoder(weights.astype(float), bias.astype(float), self.encode(history))

    def decoder_over(self, history: Flags, names: Sequence[str], own: Sequence[str]) -> Decoder:
        """For a history of other binaries than its `own`. A new one's logit is constant."""
        if names == own:
            return self.decoder(history)
        places = places_in(names, own)
        whole = self.decoder(history[:, places] & (places >= 0))
        weights, bias = np.zeros((len(names) + 1, whole.weights.shape[1])), np.zeros(len(names) + 1)
        weights[places], bias[places] = whole.weights, whole.bias
        return Decoder(weights[:-1], bias[:-1], whole.codes)

    def _linear(self, layer: str, inputs: Floats) -> Floats:
        return inputs @ self.weights[f"{layer}.weight"].T + self.weights[f"{layer}.bias"]


def _leaky(values: Floats) -> Floats:
    return np.where(values > 0, values, 0.01 * values)


_KIND, FORMAT = "ae4bv network", 2


def network_bytes(network: Network) -> bytes:
    manifest = {"skip": network.skip, "losses": network.losses, "seconds": network.seconds}
    manifest |= {"rectified": network.rectified, "validation_losses": network.validation_losses}
    return pack(_KIND, FORMAT, manifest, network.weights)


def load_network(path: Path) -> Network:
    with unpacked(path, _KIND, FORMAT) as (manifest, arrays):
        weights = {name: arrays[name] for name in arrays if name != "manifest"}
        rectified = manifest["format"] > 1 and manifest["rectified"]
        return Network(
            weights, manifest["skip"], manifest["losses"], manifest["seconds"], rectified,
            manifest.get("validation_losses", ()),
        )  # fmt: skip

import io
import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st
from support import Knapsacks, family_of, same_models

from ae4bv_bench import InputError, load_model
from ae4bv_bench.families.parameter_table import read_table
from ae4bv_bench.history import parameters
from ae4bv_bench.history.archive import pack
from ae4bv_bench.history.spread import spread_rows
from ae4bv_bench.predictors.autoencoder import Autoencoder
from ae4bv_bench.predictors.autoencoder_training import shard, train_network
from ae4bv_bench.predictors.cuts import printed_cuts, script_cuts, tight_cuts
from ae4bv_bench.predictors.network import Decoder, load_network, network_bytes
from ae4bv_bench.predictors.network_quality import contains, hamming_loss_percent, inside_percent
from ae4bv_bench.predictors.network_settings import PAPER_NETWORK, NetworkSettings


def test_the_three_vertex_example():
    vertices = np.array([[0, 0, 0], [0, 1, 0], [0, 0, 1]], bool)
    settings = NetworkSettings(latent=1, widths=(8,), dropout=0, epochs=600, learning_rate=0.03)
    cuts = printed_cuts(train_network(vertices, settings).decoder(vertices))
    inside = {v for v in product([0, 1], repeat=3) if contains(cuts, np.array(v, bool))}
    assert inside == {(0, 0, 0), (0, 1, 0), (0, 0, 1)}


def test_the_printed_cuts_are_as_printed():
    decoder = Decoder(np.array([[1.0], [-2.0]]), np.array([0.5, 1.0]), np.array([[-1.0], [3.0]]))
    restriction = printed_cuts(decoder)
    cuts, big_m = restriction.cuts, 5.0
    assert not restriction.fixed.any()
    assert (cuts.latent_lower[0], cuts.latent_upper[0]) == (-np.inf, np.inf)
    for u, h in product(product([0.0, 1.0], repeat=2), np.arange(-7, 7, 0.25)):
        logits, u = decoder.weights[:, 0] * h + decoder.bias, np.array(u)
        rows = cuts.on_binaries @ u + cuts.on_latent[:, 0] * h
        printed = np.all((big_m * (u - 1) <= logits) & (logits <= big_m * u))
        assert np.all((cuts.lower <= rows) & (rows <= cuts.upper)) == printed


@given(seed=st.integers(0, 10**6), latent=st.sampled_from([4, 20]))
def test_the_scripts_cuts_are_as_scripted(seed, latent):
    random = np.random.default_rng(seed)
    decoder = Decoder(*(random.normal(size=size) for size in [(14, latent), 14, (6, latent)]))
    cuts, kept = script_cuts(decoder).cuts, min(latent, 10)
    assert cuts.latent_lower.tolist() == [0] * kept and np.all(cuts.latent_upper == np.inf)
    u, h = random.integers(0, 2, 14), random.exponential(size=kept)
    logits = decoder.weights[:, :kept] @ h + decoder.bias[:10].sum()
    rows = cuts.on_binaries @ u + cuts.on_latent @ h
    np.testing.assert_allclose((rows - cuts.lower)[:14], logits - decoder.logits().min() * (1 - u))
    np.testing.assert_allclose((cuts.upper - rows)[14:], decoder.logits().max() * u - logits)


@given(
    seed=st.integers(0, 10**6),
    split=st.sampled_from(["zero", "decoded", "recorded"]),
    region=st.sampled_from(["box", "rotated", "hull"]),
)
def test_tight_cuts_hold_what_they_promise(seed, split, region):
    random = np.random.default_rng(seed)
    vectors = random.random((5, 8)) < 0.5
    vectors[:, 0] = True
    decoder = Decoder(random.normal(size=(8, 2)), random.normal(size=8), random.normal(size=(5, 2)))
    cuts = tight_cuts(decoder, vectors, split, region, keep=2)
    assert inside_percent(cuts, vectors if split == "recorded" else vectors[[2]]) == 100
    assert not contains(cuts, vectors[2] & (np.arange(8) > 0))


@pytest.mark.parametrize("design", [{}, {"skip": False}, {"rectified": True}])
def test_the_stored_encoder_is_the_torch_encoder(design, tmp_path):
    vectors = np.random.default_rng(0).random((30, 12)) < 0.5
    settings = NetworkSettings(latent=3, epochs=20, **design)
    (tmp_path / "network").write_bytes(network_bytes(train_network(vectors, settings)))
    network = load_network(tmp_path / "network")
    module = Autoencoder(12, settings).eval()
    module.load_state_dict({name: torch.tensor(array) for name, array in network.weights.items()})
    logits = module(torch.tensor(vectors).float()).detach().numpy()
    np.testing.assert_allclose(network.decoder(vectors).logits(), logits, atol=1e-4)
    assert network.losses[-1] < network.losses[0]
    assert network.losses == train_network(vectors, settings).losses


@given(rows=st.integers(1, 50), workers=st.integers(1, 5))
def test_shards_are_equal_and_cover_the_rows(rows, workers):
    shards = [shard(rows, rank, workers) for rank in range(workers)]
    assert {len(own) for own in shards} == {-(-rows // workers)}
    assert set().union(*shards) == set(range(rows))


def test_the_spread_lists_each_distinct_optimum_once_the_farthest_second():
    vectors = np.array([[0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 1, 1], [0, 0, 0, 0]], bool)
    assert spread_rows(vectors).tolist() == [0, 3, 2]


def test_quality_on_optima_that_mix_a_few_patterns():
    random = np.random.default_rng(0)
    patterns = random.random((2, 5, 30)) < 0.4
    picks = random.integers(5, size=(2, 240))
    train, test = np.split(np.hstack([patterns[0, picks[0]], patterns[1, picks[1]]]), [200])
    network = train_network(train, PAPER_NETWORK.model_copy(update={"epochs": 150}))
    assert hamming_loss_percent(network, test) <= 0.6
    cuts = printed_cuts(network.decoder(train))
    assert inside_percent(cuts, test) >= 98
    assert hamming_loss_percent(network, random.random((40, 60)) < 0.4) > 10


def test_quality_on_the_authors_data(shared):
    names = list(family_of("batch").nominal)
    train, test = (
        np.array([row.binaries for row in read_table(shared / f"batch-5pct/{split}.csv", names)])
        for split in ("train", "test")
    )
    network = train_network(train, PAPER_NETWORK)
    assert hamming_loss_percent(network, test) <= 0.6
    assert inside_percent(printed_cuts(network.decoder(train)), test) >= 98


def test_parameters_are_found_in_every_part():
    base = Knapsacks().instance(0)
    matrix = base.matrix.copy()
    matrix.data[3] = 0
    matrix.eliminate_zeros()
    changes = [
        {"objective": base.objective + (np.arange(25) == 2)},
        {"upper": np.where(np.arange(25) == 24, np.inf, base.upper)},
        {"row_upper": base.row_upper + [1, 0]},
        {"matrix": matrix},
    ]
    instances = [base, *(replace(base, **change) for change in changes)]
    collector = parameters.ParameterCollector(base)
    for mip in instances:
        collector.add(mip)
    space = collector.space()
    assert space.features.shape == (5, 4)
    assert [space.locate(mip).nearest[0] for mip in instances] == list(range(5))
    assert space.locate(instances[3]).outside is None
    assert "never varied" in space.locate(replace(base, row_upper=base.row_upper + [0, 1])).outside


def test_features_are_a_bounded_sample(monkeypatch):
    monkeypatch.setattr(parameters, "MAX_FEATURES", 10)
    collector = parameters.ParameterCollector(Knapsacks().instance(0))
    for seed in range(4):
        collector.add(Knapsacks().instance(seed))
    assert (len(collector.space().varying), collector.space().features.shape) == (24, (4, 10))


def test_a_model_reads_back_whole(model, model_file):
    assert same_models(load_model(model_file), model)
    assert load_model(model_file).expectation == model.expectation


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_loading_a_model_runs_no_code(tmp_path, model_file):
    buffer = io.BytesIO()
    np.savez(buffer, manifest=np.array([Trap(tmp_path / "ran")], dtype=object))
    contents = {
        "is not an ae4bv model": pickle.dumps(Trap(tmp_path / "ran")),
        "damaged": buffer.getvalue(),
        "truncated": model_file.read_bytes()[:-200],
        "from a newer release": pack("ae4bv model", 99, {}, {}),
    }
    for cause, content in contents.items():
        (tmp_path / "bad").write_bytes(content)
        with pytest.raises(InputError, match=f"bad: .*{cause}"):
            load_model(tmp_path / "bad")
    assert not (tmp_path / "ran").exists()

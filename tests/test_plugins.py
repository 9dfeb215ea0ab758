"""A user's method is timed anew whenever anything that it is made of changes."""

import pytest
from experiment_support import stored, write_experiment

from ae4bv_bench import InputError, run_experiment
from ae4bv_bench._plumbing.plugins import code_key, load_plugin
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.runtime.startup import ray_session

FILES = {
    "mine.py": (
        "from dataclasses import dataclass\n"
        "from ae4bv_bench import Method\n"
        "from mine_parts.sizes import SIZE\n"
        "def helper(): return SIZE\n"
        "@dataclass(frozen=True)\n"
        "class Mine(Method):\n"
        "    name = 'mine'\n"
        "    data_files = ('weights.bin', 'tables')\n"
        "    def run(self, search): import mine_late\n"
    ),
    "mine_parts/sizes.py": "from . import deeper\nSIZE = 1\n",
    "mine_parts/deeper.py": "",
    "mine_late.py": "",
    "weights.bin": "",
    "tables/one.csv": "",
    "unrelated.py": "",
}


def test_the_key_follows_the_file_its_helpers_and_what_it_declares(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    method = load_plugin(tmp_path / "mine.py").Mine()
    for name, text in FILES.items():
        before = code_key(method)
        (tmp_path / name).write_text(f"{text}# edited\n")
        assert (code_key(method) == before) == (name == "unrelated.py"), name
    (tmp_path / "weights.bin").unlink()
    with pytest.raises(InputError, match="weights.bin: is in the data_files of Mine"):
        code_key(method)
    assert code_key(Plain()) is None


def test_an_edited_plugin_is_timed_anew_and_nothing_else_is(tmp_path):
    plugin = tmp_path / "weighted.py"
    plugin.write_text(FILES["mine.py"].replace("from mine_parts.sizes import SIZE", "SIZE = 1"))
    registering = "search.solve_original()\nimport ae4bv_bench\nae4bv_bench.register_method(Mine)"
    plugin.write_text(plugin.read_text().replace("import mine_late", registering))
    for name in ("weights.bin", "tables"):
        (tmp_path / name).write_text("1")
    changes = {"plugins": [str(plugin)], "methods": ["plain", "mine"]}
    experiment = write_experiment(tmp_path, instances={"train": 3, "test": 2}, **changes)
    counts = []
    with ray_session():
        for edited in (None, None, plugin, tmp_path / "weights.bin"):
            if edited:
                edited.write_text(edited.read_text().replace("1", "2"))
            run_experiment(experiment, tmp_path / "work")
            counts.append(len(stored(tmp_path / "work")))
    assert counts == [7, 7, 9, 11]

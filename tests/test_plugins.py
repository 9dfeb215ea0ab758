"""A user's method is timed anew whenever anything that it is made of changes."""

import pytest

from ae4bv_bench import InputError
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.plugins import code_key, load_plugin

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

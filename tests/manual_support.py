"""The commands and programs on the manual's pages."""

import os
import re
import subprocess
import sys
from pathlib import Path

from support import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run_script(command, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_page(page, folder, languages=("sh", "python")):
    """Returns what the page's commands and then its programs print."""
    output = ""
    for language in languages:
        assert (text := "".join(blocks(page, language)))
        command = ["bash", "-ec", text] if language == "sh" else [sys.executable, "-c", text]
        output += run_script(command, folder)
    return output

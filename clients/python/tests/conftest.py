"""The tests drive the real tool: the one that SDE_TOOL names, or else the installed one."""

import socket
import subprocess
from pathlib import Path

import matplotlib
import numpy as np
import pytest

from sdecluster import _tool

matplotlib.use("Agg")


@pytest.fixture(scope="session")
def repository():
    return Path(__file__).parents[3]


@pytest.fixture(scope="session")
def sde():
    def run(*arguments):
        return subprocess.run([_tool.find(), *map(str, arguments)], check=True, capture_output=True, text=True).stdout

    return run


@pytest.fixture
def quick():
    return {"preset": "paper", "bases": 6, "chains": 2, "iterations": 200, "max_segments": 2}


@pytest.fixture
def step():
    """White noise whose amplitude grows thirtyfold after position 119. Its neighbours leave no doubt of that."""
    x = np.random.default_rng(1).normal(size=240)
    x[119:121] = [0.1, 2.0]
    x[120:] *= 30
    return x


@pytest.fixture
def server(tmp_path):
    """The URL of a coordinator that wants the token in tmp_path/token."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{probe.getsockname()[1]}"
    (tmp_path / "token").write_text("a-token-of-the-tests")
    command = [_tool.find(), "serve", "--urls", url, "--bind", "127.0.0.1:0", "--token-file", "token"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("leads" in line for line in process.stderr)
            yield url
        finally:
            process.kill()

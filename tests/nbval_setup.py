"""How nbval starts its kernels, and compares sampled numbers."""

import os
import tempfile
from functools import partial
from pathlib import Path

import matplotlib.font_manager  # noqa: F401  (a kernel would report building its cache)
import nbval.kernel
import nbval.plugin
import pytest

from banded import outside_their_bands, texts

os.environ["TQDM_DISABLE"] = "1"  # a progress bar's text depends on the clock
os.environ.pop("JPY_SESSION_NAME", None)  # or a widget would add an output for JupyterLab
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # chapters run side by side

if os.name == "posix":
    # Kernels that start at the same time can pick the same TCP port; socket files cannot collide.
    # nbval builds its KernelManager with no configuration, so there is no other way to ask.
    _sockets = tempfile.TemporaryDirectory()
    nbval.kernel.KernelManager = partial(
        nbval.kernel.KernelManager, transport="ipc", ip=f"{_sockets.name}/kernel"
    )


def pytest_configure(config):
    config.option.nbval_sanitize_with = str(Path(__file__).with_name("nbval-sanitize.cfg"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if isinstance(item, nbval.plugin.IPyNbCell):
        apart = outside_their_bands(texts(item.cell.outputs), texts(item.test_outputs))
        assert not apart, f"sampled numbers have left their bands (stored, now): {apart}"
    return result

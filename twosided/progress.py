"""A progress bar on standard error. Set TQDM_DISABLE=1 to have none."""

import threading
from typing import Any

from tqdm import tqdm


class _Bar(tqdm):  # type: ignore[misc]
    monitor_interval = 0  # no thread and no process-wide lock: runs are often forked


_Bar.set_lock(threading.RLock())


def bar(total: int | None, label: str, unit: str, delay: float = 2) -> Any:
    """A bar that appears once the work has taken `delay` seconds."""
    return _Bar(
        total=total,
        desc=label,
        unit=f" {unit}",
        delay=delay,
        mininterval=0.5,
        miniters=1,
        leave=False,
    )

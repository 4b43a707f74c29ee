"""A platform's file: versioned JSON with a checksum, replaced in one step."""

import hashlib
import json
import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

FORMAT, VERSION = "twosided.Platform", 2
MAX_BYTES = 100 * 2**20


def _checksum(state: Any) -> str:
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()


def write(path: str | os.PathLike[str], state: dict[str, Any], version: int = 1) -> None:
    whole = {"format": FORMAT, "version": version, "state": state, "sha256": _checksum(state)}
    text, target = json.dumps(whole) + "\n", Path(path).resolve()
    if len(text) > MAX_BYTES:
        raise ValueError(f"the state is larger than {MAX_BYTES // 2**20} MB, which is the limit")
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with draft.open("x", encoding="ascii") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
        _sync(target.parent)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None  # not the draft's
    finally:
        with suppress(OSError):
            draft.unlink()


def _sync(folder: Path) -> None:
    """Make a rename outlast a power cut. The file is in place by now, so a failure is let pass.

    Windows cannot open a folder, and some file systems cannot sync one.
    """
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def damaged(path: str | os.PathLike[str], how: str) -> ValueError:
    return ValueError(f"{os.fspath(path)} is damaged, or is not a saved Platform: {how}")


def read(path: str | os.PathLike[str]) -> Any:
    with Path(path).open("rb") as file:
        raw = file.read(MAX_BYTES)
    try:
        whole = json.loads(raw)
    except (ValueError, RecursionError) as error:
        raise damaged(path, f"it is not JSON ({error})") from None
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise damaged(path, f"its format is not {FORMAT!r}")
    if type(version := whole.get("version")) is not int or version < 1:
        raise damaged(path, "it has no version")
    if version > VERSION:
        raise ValueError(
            f"{os.fspath(path)} has version {version}, which is newer than the {VERSION} that this "
            "release reads; upgrade twosided"
        )
    if whole.get("sha256") != _checksum(whole.get("state")):
        raise damaged(path, "its checksum does not match")
    return whole["state"]

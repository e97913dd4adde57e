"""A scenario's folder: its files, and the state by which a later sweep knows that it has finished."""

import contextlib
import json
import os
from collections.abc import Container, Iterable, Mapping
from typing import Any

from mathprog.diagnostics import render
from mathprog.files.paths import cannot, explain
from mathprog.files.writing import replacing
from mathprog.ir import Status
from mathprog.scenarios.folder_names import MESSAGES_FILE, OUTPUT_FILE, STATE_FILE, is_inner_path
from mathprog.scenarios.tasks import Reply

FORMAT = "mathprog scenario"
VERSION = 1


def finished(folder: str, fingerprint: str) -> Reply | None:
    """What was stored for these inputs, if it is all there. It has no files, output or diagnostics."""
    state = _state(folder)
    try:
        sizes = {name: os.path.getsize(os.path.join(folder, name)) for name in state["files"]}
        if state["inputs"] != fingerprint or sizes != state["files"]:
            return None
        return Reply(
            status=Status(state["status"]),
            objective=None if state["objective"] is None else float(state["objective"]),
            seconds=float(state["seconds"]),
            message=str(state["message"]),
            values={choice: _values(values) for choice, values in state["values"].items()},
            tables=dict(state["tables"]),
        )
    except (OSError, LookupError, TypeError, ValueError, AttributeError):
        return None


def store(folder: str, name: str, fingerprint: str, reply: Reply, inputs: Container[str]) -> None:
    """Replace the files of the last run, and no others. The real paths in `inputs` are never overwritten."""
    messages = "".join(render(each) + "\n" for each in reply.diagnostics).encode(errors="backslashreplace")
    files = {**reply.files, OUTPUT_FILE: reply.output} | ({MESSAGES_FILE: messages} if messages else {})
    for file in files:
        path = os.path.join(folder, file)
        if not is_inner_path(file):
            raise cannot("write", path, "it is outside the scenario's folder", None)
        if os.path.realpath(path) in inputs:
            raise cannot("write", path, "it is an input of this sweep", None, "choose another output folder")
    old = _listed(_state(folder))
    make_folder(folder)
    # Until the last step the state claims nothing, so a sweep that is cut short here solves it again.
    _write_state(folder, {"scenario": name, "files": dict.fromkeys([*old, *files])})
    for file in set(old) - files.keys():
        with contextlib.suppress(OSError):
            os.remove(os.path.join(folder, file))
    for file, content in files.items():
        _write(os.path.join(folder, file), content)
    state = {
        "scenario": name,
        "inputs": fingerprint,
        "tables": reply.tables,
        "status": reply.status and reply.status.value,
        "objective": reply.objective,
        "seconds": reply.seconds,
        "message": reply.message,
        "values": reply.values,
        "files": {file: len(content) for file, content in files.items()},
    }
    _write_state(folder, state)


def make_folder(folder: str) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except FileExistsError:
        raise cannot("create the folder", folder, "a file has that name", None) from None
    except OSError as failure:
        raise explain(failure, "create the folder", folder, None) from None


def _write(path: str, content: bytes) -> None:
    make_folder(os.path.dirname(path))
    try:
        # Not through `replacing`, which would compress a .gz file a second time.
        with open(path, "wb") as file:
            file.write(content)
    except OSError as failure:
        raise explain(failure, "write", path, None) from None


def _write_state(folder: str, state: Mapping[str, object]) -> None:
    with replacing(os.path.join(folder, STATE_FILE)) as file:
        file.write(json.dumps({"format": FORMAT, "version": VERSION, **state}, indent=1).encode() + b"\n")


def _state(folder: str) -> dict[str, Any]:
    """Empty if there is none that this version understands."""
    try:
        with open(os.path.join(folder, STATE_FILE), "rb") as file:
            state = json.load(file)
    except (OSError, ValueError):
        return {}
    is_known = isinstance(state, dict) and (state.get("format"), state.get("version")) == (FORMAT, VERSION)
    return state if is_known else {}


def _listed(state: Mapping[str, Any]) -> list[str]:
    files: Iterable[str] = state["files"] if isinstance(state.get("files"), dict) else ()
    return [name for name in files if is_inner_path(name) and "\0" not in name]


def _values(stored: Any) -> dict[str, Any]:
    return {key: value if isinstance(value, str | None) else float(value) for key, value in stored.items()}

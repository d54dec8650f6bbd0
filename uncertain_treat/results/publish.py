"""Writes a folder whole or not at all, and never deletes or overwrites a file that it did not write.

A manifest records each file that was written, with its hash. New files are staged first. A folder that
holds nothing else is then swapped in one step, where the system can. Otherwise the files are moved in
under a journal, by which an interrupted move is undone.
"""

import ctypes
import hashlib
import itertools
import json
import os
import shutil
import sys
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from ..errors import InputError, RunError, quote

MANIFEST = "manifest.json"
_KEY = "uncertain-treat files"
_STAGE = ".uncertain-treat-stage-"
_JOURNAL = "journal.json"
_ABANDONED_SECONDS = 600


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def is_inside(name: str) -> bool:
    """Whether a name from a stored folder, which anyone may have edited, stays within that folder."""
    path = PureWindowsPath(name)
    return bool(path.parts) and not path.anchor and ".." not in path.parts


def read_manifest(folder: Path) -> dict[str, str] | None:
    """File name -> hash; None if the folder has no manifest of ours."""
    try:
        listed = json.loads((folder / MANIFEST).read_bytes())[_KEY]
        return {name: str(hashed) for name, hashed in listed.items() if is_inside(name)}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def untouched(folder: Path) -> set[str]:
    """The files that are still as they were written."""
    if (manifest := read_manifest(folder)) is None:
        return set()
    plain = (
        name
        for name in manifest
        if (folder / name).is_file() and (folder / name).resolve() == folder.resolve() / name
    )
    return {MANIFEST, *(name for name in plain if digest((folder / name).read_bytes()) == manifest[name])}


def check_destination(folder: Path, names: Iterable[str]) -> None:
    """Refuse, before any work is done, a folder that cannot be written or in which `names` are taken."""
    try:
        recover(folder)
        nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(
                f"{quote(nearest)} is a file, so {quote(folder)} cannot be a folder. Choose another."
            )
        if read_manifest(folder) is None and (
            taken := [n for n in (*names, MANIFEST) if os.path.lexists(folder / n)]
        ):
            cause = f"{quote(folder)} holds {', '.join(taken)}, which uncertain-treat did not write"
            raise InputError(f"{cause} and will not overwrite. Choose another folder.")
        probe = nearest / f"{_STAGE}{uuid.uuid4().hex}"
        try:
            _write(
                probe,
                {
                    (folder.absolute().relative_to(nearest.absolute()) / MANIFEST)
                    .as_posix()
                    .replace("..", "_"): b"\n"
                },
            )
        finally:
            shutil.rmtree(probe, ignore_errors=True)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = str(getattr(error, "strerror", None) or error)
        raise InputError(f"{quote(folder)} cannot be written ({cause}). Choose another folder.") from None


def checkpoint_for(folder: Path) -> Path:
    """Beside the folder where possible, so that an earlier result stays exactly as it is."""
    folder = folder.resolve()
    beside = not folder.exists() or (folder.name and os.access(folder.parent, os.W_OK))
    return (folder.parent if beside else folder) / f".{folder.name[:200]}.checkpoint"


def publish(folder: Path, files: Mapping[str, bytes], *, keep_others: bool = False) -> list[str]:
    """Replace what was written before by `files`, or with `keep_others` only the files of those names.

    Returns a remark for each file that someone changed or added in the way, which is kept under a new name.
    """
    folder = folder.resolve()
    try:
        recover(folder)
        ours, listed = untouched(folder), (read_manifest(folder) or {}) if keep_others else {}
        manifest = json.dumps({_KEY: listed | {name: digest(data) for name, data in files.items()}}, indent=1)
        files = {**files, MANIFEST: manifest.encode()}
        if not keep_others and _swap_in(folder, files, ours):
            return []
        return _move_in(folder, files, ours & set(files) if keep_others else ours)
    except OSError as error:
        cure = "Anything that was there is intact. Free some space, or choose another folder."
        raise RunError(f"{quote(folder)} could not be written ({error.strerror or error}). {cure}") from None


def _write(stage: Path, files: Mapping[str, bytes]) -> None:
    for name, data in files.items():
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        with (stage / name).open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())


def _swap_in(folder: Path, files: Mapping[str, bytes], ours: set[str]) -> bool:
    exists = folder.exists()
    if exists:
        ours = ours | {parent.as_posix() for name in ours for parent in Path(name).parents}
        in_use = Path.cwd().resolve().is_relative_to(folder) or os.path.ismount(folder)
        foreign = any(path.relative_to(folder).as_posix() not in ours for path in folder.rglob("*"))
        if in_use or foreign or sys.platform != "linux" or not os.access(folder.parent, os.W_OK):
            return False
    _sweep(folder.parent)
    stage = folder.parent / f"{_STAGE}{uuid.uuid4().hex}"
    try:
        _write(stage, files)
        if not exists:
            stage.rename(folder)
            return True
        shutil.copymode(folder, stage)
        exchange = getattr(ctypes.CDLL(None), "renameat2", None)  # with AT_FDCWD and RENAME_EXCHANGE
        return exchange is not None and exchange(-100, bytes(stage), -100, bytes(folder), 2) == 0
    finally:
        shutil.rmtree(stage, ignore_errors=True)


def _move_in(folder: Path, files: Mapping[str, bytes], replaced: set[str]) -> list[str]:
    stage, remarks = f"{_STAGE}{uuid.uuid4().hex}", []
    moves = [(name, f"{stage}/old/{name}") for name in sorted(replaced)]
    for name in files:
        if name not in replaced and os.path.lexists(folder / name):
            path = Path(name)
            spare = (path.with_stem(f"{path.stem}.yours{n if n > 1 else ''}") for n in itertools.count(1))
            moves.append((name, next(p for p in spare if not os.path.lexists(folder / p)).as_posix()))
            remarks.append(f"{name} was not as uncertain-treat wrote it, so it is kept as {moves[-1][1]}.")
    moves += [(f"{stage}/new/{name}", name) for name in files]
    try:
        _write(
            folder / stage,
            {f"new/{name}": data for name, data in files.items()} | {_JOURNAL: json.dumps(moves).encode()},
        )
        for source, target in moves:
            (folder / target).parent.mkdir(parents=True, exist_ok=True)
            (folder / source).rename(folder / target)
        (folder / stage / _JOURNAL).unlink()
    finally:
        _undo(folder, folder / stage)
    for emptied in {Path(name).parent for name in replaced} - {Path()}:
        with suppress(OSError):
            (folder / emptied).rmdir()
    return remarks


def _undo(folder: Path, stage: Path) -> None:
    """Take back the moves of a journal that is still there, and remove the stage."""
    with suppress(FileNotFoundError, ValueError):  # a journal that is cut short has led to no move
        for source, target in reversed(json.loads((stage / _JOURNAL).read_bytes())):
            inside = all(
                is_inside(n) and (folder / n).parent.resolve().is_relative_to(folder.resolve())
                for n in (source, target)
            )
            if inside and os.path.lexists(folder / target) and not os.path.lexists(folder / source):
                (folder / target).rename(folder / source)
    shutil.rmtree(stage, ignore_errors=True)


def recover(folder: Path) -> None:
    """Restore the earlier contents, if a kill left a write half done."""
    for journal in folder.glob(f"{_STAGE}*/{_JOURNAL}"):
        _undo(folder, journal.parent)
    _sweep(folder)


def _sweep(parent: Path) -> None:
    """Remove the stages of writes that were killed before they changed anything."""
    for stage in parent.glob(f"{_STAGE}*"):
        with suppress(OSError):
            if not (stage / _JOURNAL).exists() and time.time() - stage.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(stage)

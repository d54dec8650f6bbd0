"""Reruns a stored study, and names whatever differs from the stored result."""

import csv
import io
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from .api import run, versions
from .errors import InputError, quote
from .report import folder as results
from .report import publish
from .report.result import Result
from .report.tables import tables
from .study.files import load_study
from .study.text import STORED_STUDY, decode

# Another processor or library build may round differently; nothing larger is let through.
RELATIVE, ABSOLUTE = 1e-7, 1e-10
_MOST_PER_FILE = 8


@dataclass(frozen=True)
class Verification:
    differences: list[str]
    notes: list[str]
    compared: int  # files


def verify(folder: Path, *, allow_code: bool, jobs: int | None) -> Verification:
    stored = results.read(folder)
    metadata = stored._metadata
    if lost := metadata["only_in_python"]:
        raise InputError(
            f"{quote(folder)} cannot be rerun: {', '.join(lost)} was defined in a script or "
            "notebook, and is not stored. Run that script again, or put the model in a file and name "
            'it as "file.py:function".'
        )
    study = load_study(folder / results.STUDY / STORED_STUDY, allow_code=allow_code)
    settings = {key: metadata[key] for key in ("analyses", "engine", "tolerance")}
    fresh = run(study, jobs=jobs, **settings)
    # Remarks concern how the study was first written, which its resolved form no longer shows.
    fresh.data.attrs["metadata"] = json.dumps(fresh._metadata | {"remarks": metadata["remarks"]})

    found = {results.DATA: _compare_results(stored, fresh)}
    expected = {results.SUMMARY: results.summary_json(fresh), **dict(tables(fresh))}
    found |= {name: _compare_file(folder / name, content) for name, content in expected.items()}
    differences = []
    for name, lines in found.items():
        listed = [f"{name}: {line}" for line in lines]
        more = len(listed) - _MOST_PER_FILE
        differences += listed[:_MOST_PER_FILE] + [f"{name}: and {more} more"] * (more > 0)

    notes = [
        f"{library} was {then} and is now {versions().get(library, 'absent')}."
        for library, then in metadata["versions"].items()
        if then != versions().get(library)
    ]
    if (manifest := publish.read_manifest(folder)) is None:
        notes.append(f"{publish.MANIFEST} is missing or damaged, so edits to other files would not show.")
    else:
        changed = sorted(set(manifest) - publish.untouched(folder) - set(found))
        notes += [
            f"{name} is {'not as it was saved' if (folder / name).exists() else 'missing'}."
            for name in changed
        ]
        views = (
            path.relative_to(folder).as_posix()
            for kind in ("tables", "figures")
            for path in folder.glob(f"{kind}/*")
        )
        notes += [f"{name} is not part of this result." for name in sorted(views) if name not in manifest]
    return Verification(differences, notes, len(found))


def _compare_results(stored: Result, fresh: Result) -> Iterator[str]:
    keys = ("study", "seed", "samples", "unit", "factors", "warnings")
    was, is_ = ({key: result._metadata[key] for key in keys} for result in (stored, fresh))
    yield from _compare_values(was, is_, "metadata")
    then, now = (
        {node.path: node.to_dataset() for node in result.data.descendants} for result in (stored, fresh)
    )
    for path in then | now:
        if path not in then or path not in now:
            yield f"{path} is {'missing' if path in now else 'not in the rerun'}"
            continue
        was, is_ = ({k: np.asarray(v).tolist() for k, v in d[path].attrs.items()} for d in (then, now))
        yield from _compare_values(was, is_, path)
        for name in dict.fromkeys([*then[path].variables, *now[path].variables]):
            if name not in then[path].variables or name not in now[path].variables:
                yield f"{path}/{name} is {'missing' if name in now[path].variables else 'not in the rerun'}"
            else:
                yield from _compare_arrays(then[path][name], now[path][name], f"{path}/{name}")


def _compare_arrays(then: xr.DataArray, now: xr.DataArray, place: str) -> Iterator[str]:
    if (then.dims, then.shape) != (now.dims, now.shape):
        yield f"{place} has the shape {dict(then.sizes)}, and {dict(now.sizes)} in the rerun"
        return
    if then.dtype.kind == now.dtype.kind == "f":
        # Probabilities and indices are on a scale of 1; any other quantity sets its own.
        absolute = (
            ABSOLUTE
            if now.attrs.get("units") == "1"
            else ABSOLUTE * np.abs(now.values[np.isfinite(now.values)]).max(initial=0)
        )
        wrong = ~np.isclose(then.values, now.values, RELATIVE, absolute, equal_nan=True)
    else:
        wrong = then.values.astype(str) != now.values.astype(str)
    if wrong.any():
        at = np.unravel_index(np.argmax(wrong), wrong.shape)
        labels = ", ".join(f"{dim}={now[dim].values[i]}" for dim, i in zip(now.dims, at, strict=True))
        others = f" ({wrong.sum()} values differ)" if wrong.sum() > 1 else ""
        yield f"{place}[{labels}] is {then.values[at]}, and {now.values[at]} in the rerun{others}"


def _compare_file(path: Path, fresh: bytes) -> Iterator[str]:
    try:
        texts = decode(path.read_bytes())[0], fresh.decode()
        then, now = map(json.loads if path.suffix == ".json" else _rows, texts)
    except FileNotFoundError:
        yield "the file is missing"
    except (OSError, ValueError, csv.Error, RecursionError) as error:
        yield f"the file is damaged ({error})"
    else:
        yield from _compare_values(then, now, "")


def _rows(text: str) -> dict[str, Any]:
    header, *rows = csv.reader(io.StringIO(text, newline=None))
    cells = ([_number(cell) for cell in row] for row in rows)
    named = (dict(zip(header, row, strict=True)) for row in cells if row)
    return {"header": header} | {f"line {number}": row for number, row in enumerate(named, 2)}


def _number(cell: str) -> float | str:
    try:
        return float(cell) if math.isfinite(float(cell)) else cell
    except ValueError:
        return cell


def _compare_values(then: Any, now: Any, place: str) -> Iterator[str]:
    if isinstance(then, list) and isinstance(now, list):
        then, now = ({str(i): item for i, item in enumerate(items)} for items in (then, now))
    if isinstance(then, dict) and isinstance(now, dict):
        for key in then | now:
            inner = f"{place}.{key}" if place else key
            if key in then and key in now:
                yield from _compare_values(then[key], now[key], inner)
            else:
                yield f"{inner} is {'missing' if key in now else 'not in the rerun'}"
    elif then != now and not (
        all(type(x) in (int, float) for x in (then, now))
        and math.isclose(then, now, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    ):
        yield f"{place} is {then!r:.80}, and {now!r:.80} in the rerun"

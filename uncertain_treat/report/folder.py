"""The results folder: saving a result, and opening one without running any code."""

import io
import json
import warnings
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w
import xarray as xr

from ..errors import InputError, RunError, quote
from ..study.text import STORED_STUDY
from . import publish
from .result import FORMAT, Result
from .tables import tables

DATA, SUMMARY, STUDY = "results.nc", "summary.json", "study"
NAMES = (DATA, SUMMARY, STUDY, "report.html", "tables", "figures")


def save(result: Result, folder: str | PathLike[str], *, report: bool = True) -> None:
    """Write the results folder, whole or not at all. Without `report`, skip report.html and the figures.

    An earlier result in `folder` is replaced. Any other file is left as it is.
    """
    for remark in write(result, Path(folder), report=report):
        warnings.warn(remark, stacklevel=2)


def write(result: Result, folder: Path, *, report: bool) -> list[str]:
    publish.check_destination(folder, NAMES)
    files = {
        DATA: bytes(result.data.to_netcdf(engine="h5netcdf")),
        SUMMARY: summary_json(result),
        **dict(tables(result)),
    }
    files[f"{STUDY}/{STORED_STUDY}"] = tomli_w.dumps(result._metadata["study"]).encode()
    files |= {f"{STUDY}/{name}": content for name, content in result._files.items()}
    try:
        files |= _views(result) if report else {}
    except Exception as error:  # a figure that fails must not cost the numbers of a long run
        publish.publish(folder, files)
        cause = f"the report could not be drawn ({type(error).__name__}: {error})"
        raise RunError(f"{cause}. The numbers and tables are saved in {quote(folder)}.") from error
    return publish.publish(folder, files)


def redraw(folder: Path) -> list[str]:
    """Draw the report and the figures again, from the stored result alone."""
    return publish.publish(folder, _views(load_result(folder)), keep_others=True)


def _views(result: Result) -> dict[str, bytes]:
    from .html import report_files

    return report_files(result)


def summary_json(result: Result) -> bytes:
    return json.dumps(result.summary(), indent=1, allow_nan=False).encode() + b"\n"


def load_result(folder: str | PathLike[str]) -> Result:
    """Open a results folder. This never runs code.

    Raises `InputError` if the result is damaged, or comes from a newer release.
    """
    result = read(Path(folder))
    if is_altered(Path(folder), DATA):
        cure = "Copy it again, or run `uncertain-treat verify` to see what differs."
        raise InputError(f"{quote(Path(folder) / DATA)} is damaged, or was edited after it was saved. {cure}")
    return result


def is_altered(folder: Path, name: str) -> bool:
    listed = (publish.read_manifest(folder) or {}).get(name)
    return listed is not None and listed != publish.digest((folder / name).read_bytes())


def read(folder: Path) -> Result:
    """The stored result, whether or not its files are as they were saved."""
    with suppress(OSError):
        publish.recover(folder)
    if not (folder / DATA).is_file():
        cause = f"it has no {DATA}" if folder.is_dir() else "there is no such folder"
        raise InputError(
            f"{quote(folder)} is not a results folder: {cause}. Give the folder that a run wrote."
        )
    stated = None
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        stated = json.loads((folder / SUMMARY).read_bytes()).get("format")
    _check_format(folder, stated)
    try:
        with xr.open_datatree(
            io.BytesIO((folder / DATA).read_bytes()),
            engine="h5netcdf",
            decode_timedelta=False,
            decode_times=False,
        ) as stored:
            # Left in place, the stored encoding would cut short any longer label that is saved later.
            data = xr.DataTree.from_dict(
                {node.path: node.to_dataset().load().drop_encoding() for node in stored.subtree}
            )
        metadata = json.loads(data.attrs["metadata"])
        _check_format(folder, metadata["format"])
        paths = {name: folder / STUDY / name for name in metadata["files"] if publish.is_inside(name)}
        result = Result(data, {name: path.read_bytes() for name, path in paths.items() if path.is_file()})
        result.summary()
    except InputError:
        raise
    except Exception as error:  # a damaged HDF5 file can raise nearly anything
        cure = f"Copy it again, or run {STUDY}/{STORED_STUDY} in that folder anew."
        raise InputError(
            f"{quote(folder / DATA)} is damaged ({type(error).__name__}: {str(error)[:100]}). {cure}"
        ) from None
    return result


def _check_format(folder: Path, stated: Any) -> None:
    if isinstance(stated, int) and stated > FORMAT:
        cause = (
            f"{quote(folder)} has format {stated}, from a newer release; this one reads up to format {FORMAT}"
        )
        raise InputError(f"{cause}. Upgrade uncertain-treat.")

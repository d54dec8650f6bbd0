"""The bundled study files, by name."""

from pathlib import Path

EXAMPLES = {file.stem: file for file in sorted(Path(__file__).parent.glob("*.toml"))}


def data_files(name: str) -> list[Path]:
    """Those that the example reads, from beside it."""
    return sorted(EXAMPLES[name].parent.glob(f"{name}*.csv"))

"""The bundled study files, by name."""

from pathlib import Path

EXAMPLES = {file.stem: file for file in sorted(Path(__file__).parent.glob("*.toml"))}

"""What users' programs rely on. Lines may be added to public.txt, but never changed or removed."""

import inspect
from pathlib import Path

import typer

import uncertain_treat as ut
from uncertain_treat.cli import app
from uncertain_treat.examples import EXAMPLES
from uncertain_treat.models._catalogue import CATALOGUE
from uncertain_treat.study.lookup import input_names

BY_NAME = {"options", "factors", "sobol", "morris", "shapes", "parts", "p_best"}  # their keys are the user's


def names(module, path):
    for name in sorted(module.__all__):
        item = getattr(module, name)
        if inspect.ismodule(item):
            yield from names(item, f"{path}.{name}")
        elif callable(item) and name not in ("InputError", "RunError", "Result"):
            parameters = [p.replace(annotation=p.empty) for p in inspect.signature(item).parameters.values()]
            yield f"{path}.{name}{inspect.Signature(parameters)}"
        else:
            yield f"{path}.{name}"


def keys(value, path):
    if isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            inner = f"{path}.{'*' if path.rpartition('.')[2] in BY_NAME else key}"
            yield inner
            yield from keys(item, inner)


def surface(result):
    yield from names(ut, "ut")
    for name, command in typer.main.get_command(app).commands.items():
        yield " ".join(
            ["command", name, *(flag for p in command.params for flag in p.opts if flag[0] == "-")]
        )
    yield from (f"example {name}" for name in EXAMPLES)
    yield from (f"model {name}: {' '.join(input_names(model))}" for name, model in CATALOGUE.items())
    yield from dict.fromkeys(keys(result.summary(), "summary"))


def test_the_public_names_flags_and_keys(tce):
    assert (
        list(surface(tce)) == Path(__file__).with_name("public.txt").read_text(encoding="utf-8").splitlines()
    )

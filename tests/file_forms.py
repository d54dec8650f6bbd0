"""The forms in which people save tables."""

import re
from pathlib import Path

import openpyxl

import uncertain_treat as ut

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
FORMS = {
    "plain": lambda text: text,
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "tabs": lambda text: text.replace(",", "\t"),
    "semicolons and decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "a title and empty rows": lambda text: "Site 4, ranges\n\n" + text.replace("\n", "\n,,\n\n"),
    "stray spaces": lambda text: text.replace(",", " , "),
    "other case": lambda text: re.sub(
        r"input|unit|flow|palladium|uniform|name|TCE", lambda m: m[0].swapcase(), text
    ),
}


def workbook(path, rows, formats=None):
    book = openpyxl.Workbook()
    book.active.append(["Cover"])
    sheet = book.create_sheet("Ranges")
    for row in rows:
        sheet.append(row)
    for cell, number_format in (formats or {}).items():
        sheet[cell].number_format = number_format
    book.save(path)
    return path


def read_data(text, arguments="", unit="µg/L", method="empirical", name="lab.csv"):
    """The study of one input that reads `text`, which is written into the working directory."""
    if text is not None:
        Path(name).write_text(text, encoding="utf-8")
    rule = ', nondetects="half"' * (method == "empirical" and "nondetects" not in arguments)
    return ut.Study({"x": f'{method}("{name}", {arguments}{rule}) {unit}'}, {"a": lambda x: x})


def data_of(study):
    return study.variables["x"].value.evidence.data


def samples(study):
    """As a laboratory would list them."""
    data = data_of(study)
    return " ".join(
        f"{['', '>', '<'][side]}{x:.12g}" for x, side in zip(data.values, data.sides, strict=True)
    )

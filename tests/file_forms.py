"""The forms in which people save tables."""

import re

import openpyxl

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

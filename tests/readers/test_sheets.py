"""Parameter sheets, as CSV files and workbooks."""

import re

import openpyxl
import pytest
from file_forms import ENCODINGS, FORMS, workbook
from helpers import PLUME, refusal, understood, write

import uncertain_treat as ut
from uncertain_treat.errors import Problems
from uncertain_treat.readers.sheets import read_rows
from uncertain_treat.readers.text import Attachments

OPTIONS = {"carbon": "gac", "palladium": "pd_zeolite"}

SHEET = """input,option,value,distribution,low,mode,high,unit,source
contaminant,,TCE,,,,,,
flow,,20.5,,,,,m³/h,meter
influent,,,loguniform,900,,20000,µg/L,wells
discount_rate,,,triangular,2,7,15,%,
rate_constant,palladium,,uniform,0.7,,19.125,1/min,
"""
SAME_IN_PYTHON = (
    {
        "contaminant": "TCE",
        "flow": {"value": "20.5 m³/h", "source": "meter"},
        "influent": {"value": "loguniform(900, 20000) µg/L", "source": "wells"},
        "discount_rate": "triangular(2, 7, 15) %",
    },
    OPTIONS | {"palladium": {"model": "pd_zeolite", "rate_constant": "uniform(0.7, 19.125) 1/min"}},
)


def rows_of(path):
    files, problems = Attachments(), Problems()
    rows = [(option, name, entry.raw, entry.mark) for option, name, entry in read_rows(path, files, problems)]
    return rows, files.warnings, problems.found


@pytest.mark.parametrize("form", FORMS)
def test_a_sheet_in_any_form_and_encoding(here, form):
    sheet = write(here / "ranges.csv", FORMS[form](SHEET))
    study, in_utf_8 = ut.Study(options=OPTIONS, sheet=sheet), rows_of(sheet)
    assert (understood(study), study.warnings) == (understood(ut.Study(*SAME_IN_PYTHON)), ())
    for encoding in ENCODINGS:
        assert rows_of(write(sheet, FORMS[form](SHEET), encoding)) == in_utf_8, encoding


def test_a_workbook_with_percent_cells(here):
    rows = [
        [float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in line.split(",")]
        for line in SHEET.splitlines()
    ]
    rows[4][4:8] = [0.02, 0.07, 0.15, None]
    path = workbook(here / "ranges.xlsx", [["Ranges"], [], *rows], dict.fromkeys(("E7", "F7", "G7"), "0%"))
    assert understood(ut.Study(options=OPTIONS, sheet=path)) == understood(ut.Study(*SAME_IN_PYTHON))


def test_an_option_merged_over_several_rows_holds_for_each(here):
    book = openpyxl.Workbook()
    for row in (
        ["input", "option", "value"],
        ["equipment_cost", "carbon", "1 EUR"],
        ["annual_cost", None, "1 EUR/yr"],
    ):
        book.active.append(row)
    book.active.merge_cells("B2:B3")
    book.save(here / "ranges.xlsx")
    assert "carbon.annual_cost" in ut.Study(PLUME, OPTIONS, sheet="ranges.xlsx").variables


def test_a_formula_with_no_stored_result_is_not_an_empty_cell(here):
    path = workbook(here / "wells.xlsx", [["TCE"], [1], ["=A2*2"]])
    assert "formula" in refusal({"x": f'empirical("{path.name}", column="TCE")'}, {"a": lambda x: x})


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ('horizon,,"1,00,0",,,,,d,', 'row 7 (horizon): "1,00,0" is not a number'),
        ("horizon,,,,5,,10,yr,", "a range with no distribution"),
        ("horizon,,,uniform,5,7,10,yr,", "uniform takes low and high"),
        ("horizon,,,pert,5,,10,yr,", "pert takes low, mode and high"),
        ("horizon,,TBD,,,,,yr,", '"TBD" is in words, yet has the unit "yr". Give a number'),
        ("horizon,,5,,,,,yr,plan\0", "line 7 holds a NUL"),
        ("horizon,,,normal,5,7,10,yr,", "value column"),
        ("horizon,,5,uniform,5,,10,yr,", "both a value and a distribution"),
        ("horizon,,5 d,,,,,yr,", "Keep one"),
        ("horizon,paladium,5,,,,,yr,", 'Did you mean "palladium"'),
        ("flow,,5,,,,,m3/h,", "also set at ranges.csv, row 3"),
        ("horizon,,uniform(5, 10),,,,,yr,x", "more cells than the header"),
    ],
)
def test_slips_in_a_sheet(here, row, words):
    assert words in refusal(options=OPTIONS, sheet=write(here / "ranges.csv", SHEET + row))


def test_an_empty_file_is_called_empty(here):
    assert "ranges.csv: it is empty" in refusal(options=OPTIONS, sheet=write(here / "ranges.csv", "\n"))


def test_names_match_however_their_accents_are_coded(here):
    """A Mac may store "ü" as "u" and a separate mark."""
    write(here / "wells.csv", "Su\u0308d\n7\n")
    rows = 'input,option,value\nhorizon,Su\u0308d,"empirical(wells.csv, column=Süd) yr"\n'
    study = ut.Study(PLUME, {"Süd": "gac"}, sheet=write(here / "ranges.csv", rows))
    assert study.variables["Süd.horizon"].distribution.nominal == 7


def test_a_bad_row_is_reported_once(here):
    sheet = write(here / "ranges.csv", SHEET.replace("loguniform", ""))
    assert len(refusal(options=OPTIONS, sheet=sheet).splitlines()) == 1


def test_one_stray_byte_does_not_garble_a_file_of_utf_8(here):
    (here / "ranges.csv").write_bytes(SHEET.encode().replace(b"wells", b"M\xfcller"))
    assert "UTF-8 but for a character in line 4" in refusal(options=OPTIONS, sheet="ranges.csv")


@pytest.mark.parametrize("heading", ["Years", "Defaults", "Default value"])
def test_a_column_of_the_users_that_release_1_0_passed_over_still_is(here, heading):
    sheet = write(here / "r.csv", SHEET.replace("source", heading, 1))
    assert f'r.csv: the column "{heading}" is not read.' in ut.Study(options=OPTIONS, sheet=sheet).warnings


def test_a_misspelt_column_is_not_passed_over(here):
    assert 'Did you mean "option"' in refusal(
        options=OPTIONS, sheet=write(here / "r.csv", SHEET.replace("option", "optoin"))
    )

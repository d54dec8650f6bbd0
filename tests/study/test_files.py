"""Study files, sheets and data, as people and spreadsheets save them."""

import re
from contextlib import suppress

import openpyxl
import pytest
from helpers import PLUME, PLUME_FILE, refusal, summary, understood, value_of, write
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import uncertain_treat as ut
from uncertain_treat.study.sheets import export

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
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


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_study_file_in_any_encoding(here, encoding):
    text = PLUME_FILE.replace("m3/h", "m³/h").replace("mg/L", "µg/L").replace("Site", "Düsseldorf €")
    expected = ut.load_study(write(here / "plain.toml", text))
    loose = (
        text.replace("[inputs]", "[Inputs]")
        .replace("flow", "Flow")
        .replace('"gac"', '" GAC"')
        .replace("\n", "\r\n")
    )
    found = ut.load_study(write(here / "site.toml", loose, encoding))
    assert (understood(found), found.title) == (understood(expected), "Düsseldorf €")
    assert any("read as cp1252" in warning for warning in found.warnings) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[inputs]\nflow = 20 m3/h\n", r"line 2.*inside the quotes"),
        ("eur_per_usd = 0,8\n", "decimal point"),
        ("sampels = 64\n" + PLUME_FILE, 'Did you mean "samples"'),
        ("a = " + "[" * 5000 + "]" * 5000, "nested"),
        ("a" + ".a" * 50000 + " = 1", "nested"),
        ("#" * 3_000_000, "limit of 2 MB"),
    ],
    ids=range(6),
)
def test_a_broken_study_file(here, text, words):
    with pytest.raises(ut.InputError, match=words):
        ut.load_study(write(here / "site.toml", text))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_sheet_in_any_form(here, form, encoding):
    study = ut.Study(options=OPTIONS, sheet=write(here / "ranges.csv", FORMS[form](SHEET), encoding))
    assert (understood(study), study.warnings) == (understood(ut.Study(*SAME_IN_PYTHON)), ())


def test_a_workbook_with_percent_cells(here):
    rows = [
        [float(c) if re.fullmatch(r"[\d.]+", c) else c or None for c in line.split(",")]
        for line in SHEET.splitlines()
    ]
    rows[4][4:8] = [0.02, 0.07, 0.15, None]
    path = workbook(here / "ranges.xlsx", [["Ranges"], [], *rows], dict.fromkeys(("E7", "F7", "G7"), "0%"))
    assert understood(ut.Study(options=OPTIONS, sheet=path)) == understood(ut.Study(*SAME_IN_PYTHON))


def test_a_laboratorys_long_table_and_a_wide_one(here):
    rows = ["Sample,Analyte,Result,Qualifier,Detection limit,Units", "a,TCE,870,,5,ug/L", "a,PCE,1,,1,mg/L"]
    write(here / "long.csv", "\n".join([*rows, "b,TCE,5,U,5,ug/L", "c,TCE,3.1 J,J,1,ug/L"]))
    assert observed('empirical("long.csv", column="Result", analyte="tce", nondetects="half") ppb') == [
        2.5,
        3.1,
        870,
    ]
    write(here / "wide.csv", "TCE,TCE unit,TCE flag,PCE,PCE unit,PCE flag\n4,ug/L,,2,mg/L,U\n")
    assert observed('empirical("wide.csv", column="TCE") ppb') == [4]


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
        ('horizon,,"1,000",,,,,d,', 'row 7 (horizon): "1,000" is ambiguous'),
        ("horizon,,,,5,,10,yr,", "a range with no distribution"),
        ("horizon,,,uniform,5,7,10,yr,", "uniform takes low and high"),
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


def test_a_bad_row_is_reported_once(here):
    sheet = write(here / "ranges.csv", SHEET.replace("loguniform", ""))
    assert len(refusal(options=OPTIONS, sheet=sheet).splitlines()) == 1


def test_one_stray_byte_does_not_garble_a_file_of_utf_8(here):
    (here / "ranges.csv").write_bytes(SHEET.encode().replace(b"wells", b"M\xfcller"))
    assert "UTF-8 but for a character in line 4" in refusal(options=OPTIONS, sheet="ranges.csv")


def test_a_misspelt_column_is_not_passed_over(here):
    assert 'Did you mean "option"' in refusal(
        options=OPTIONS, sheet=write(here / "r.csv", SHEET.replace("option", "optoin"))
    )


def test_file_and_sheet_may_not_both_set_an_input_and_an_override_beats_either(here):
    write(here / "site" / "ranges.csv", "input,value\nhorizon,10 yr\n")
    path = write(here / "site" / "site.toml", 'sheet = "ranges.csv"\n' + PLUME_FILE)
    found = understood(
        ut.load_study(path, overrides={"horizon": "5 yr", "FLOW": "1 L/s", "palladium.catalyst_life": "1 yr"})
    )
    assert [found[key][0] for key in ("horizon", "flow", "palladium.catalyst_life")] == [
        "5 yr",
        "1 L/s",
        "1 yr",
    ]
    with pytest.raises(ut.InputError, match=r"also set at site\.toml, inputs\.flow"):
        ut.load_study(path, sheet=write(here / "other.csv", "input,value\nflow,1 L/s\n"))


@pytest.mark.parametrize("name", ["out/inputs.csv", "inputs.xlsx"])
def test_an_exported_sheet_reads_back_as_the_same_study(here, name):
    write(here / "data" / "wells.csv", "TCE\n1\n2\n9\n")
    write(here / "data" / "carbons.csv", "name,K,n\n=A (new),30,0.5\n400,60,0.4\n")
    influent = {"value": 'empirical("data/wells.csv", column="TCE") mg/L', "source": "=SUM(A1)"}
    options = {"-x": "gac", "uv": "uv_peroxide", "iron": "zvi", "mine": lambda **inputs: 1e5 * len(inputs)}
    study = ut.Study(
        PLUME | {"influent": influent, "inflation": "-1 %", "carbon_table": "data/carbons.csv"},
        options,
        samples=64,
    )
    export(study, here / name)
    again = ut.Study(options=options, sheet=here / name, samples=64)
    assert understood(again) == understood(study)
    assert ut.run(again, analyses=[]).summary() == ut.run(study, analyses=[]).summary()
    with pytest.raises(ut.InputError, match="exists"):
        export(study, here / name)


WELLS = "name,TCE (µg/L)\nMW1,1.5\nMW2,<0.5\nMW3,ND\nMW4,\nMW5,12.125\n"


def observed(text):
    distribution = value_of(text).distribution
    return sorted({distribution.at(q / 24 + 0.01) for q in range(24)})


@pytest.mark.parametrize("form", FORMS)
def test_monitoring_data_in_any_form(here, form):
    write(here / "wells.csv", FORMS[form](WELLS), "cp1252")
    assert observed('empirical("wells.csv", column="TCE", nondetects="half", limit=0.2) ppb') == [
        0.1,
        0.25,
        1.5,
        12.125,
    ]


@pytest.mark.parametrize(("rule", "low"), [("limit", [0.2, 0.5]), ("zero", [0]), ("drop", [])])
def test_rules_for_non_detects(here, rule, low):
    write(here / "wells.csv", WELLS)
    text = f'empirical("wells.csv", column="TCE", nondetects="{rule}", limit=0.2)'
    assert observed(text) == [*low, 1.5, 12.125]
    assert "2 non-detects" in ut.Study({"x": text}, {"a": lambda x: x}).warnings[0]


@pytest.mark.parametrize(
    ("data", "arguments", "words"),
    [
        (WELLS, ")", 'row 3: "<0.5" is a non-detect. Give the rule'),
        (WELLS, ', nondetects="half")', "states no detection limit"),
        (WELLS, ', nondetects="drop") mg/L', 'gives "µg/L" where "mg/L"'),
        ("TCE,unit\n1,mg/L\n900,µg/L\n", ") mg/L", 'gives "µg/L"'),
        ("well;TCE\na;1.250\nb;900\n", ")", "ambiguous"),
        ("TCE\n1,250\n900\n", ")", "ambiguous"),
        ("well,TCE\na,1\nTotal,1\n", ")", "summary"),
        ("well,PCE\na,1\n", ")", 'no column is headed "TCE"'),
        ("TCE,TCE\n1,2\n", ")", "2 columns"),
        ("TCE\n", ")", "no numbers"),
        ("well,TCE mg/L\na,1\n", ") µg/L", 'gives "mg/L"'),
        ("TCE,Result Units\n1,mg/L\n900,µg/L\n", ") mg/L", 'gives "µg/L"'),
        ("well,TCE\na,1\nTrip Blank,0\n", ")", "summary or a check"),
        ("Analyte,TCE\na,1\nb,2\n", ")", "2 analytes"),
        ("well,TCE,Qual\na,500,U\n", ")", "is a non-detect"),
        ("well,sign,TCE\na,<,500\n", ")", "is a non-detect"),
        ("well,TCE,Detected\na,500,N\n", ")", "unknown flag"),
    ],
)
def test_slips_in_monitoring_data(here, data, arguments, words):
    write(here / "wells.csv", data)
    assert words in refusal({"x": f'empirical("wells.csv", column="TCE"{arguments}'}, {"a": lambda x: x})


@pytest.mark.parametrize("form", FORMS)
def test_a_users_carbons_replace_the_built_in_ones(here, form):
    write(here / "carbons.csv", FORMS[form]("name,K,n\nMine,30.5,0.5\nYours,60,0.4\n"))
    options = {
        "table": {"model": "gac", "carbon_table": "carbons.csv"},
        "own": {"model": "gac", "freundlich_k": 30.5, "freundlich_n": 0.5},
    }
    found = summary(PLUME, options, ["thresholds"], samples=32)
    assert found["options"]["table"]["nominal"] == pytest.approx(found["options"]["own"]["nominal"])
    assert [row["choice"] for row in found["factors"]["table.carbon_type"]["choices"]] == ["Mine", "Yours"]


def test_a_table_of_carbons_in_another_script_or_with_a_total(here):
    write(here / "carbons.csv", "name,K,n\nУголь кокосовый,30,0.5\n", "cp1251")
    study = ut.Study(PLUME | {"carbon_table": "carbons.csv"}, OPTIONS)
    assert study.variables["carbon_type"].value.labels == ("Уголь кокосовый",)
    write(here / "carbons.csv", "name,K,n\nA,30,0.5\nB,40,0.5\nTotal,70,1\n")
    assert "looks like a summary" in refusal(PLUME | {"carbon_table": "carbons.csv"}, OPTIONS)


PIECES = [
    *',;\t\n\r"= <.[]{}',
    "input",
    "value",
    "flow",
    "low",
    "high",
    "uniform",
    "name",
    "K",
    "n",
    "TCE",
    "1",
    "0,5",
    "ND",
    "%",
]
BYTES = st.binary(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=25).map(
    lambda pieces: "".join(pieces).encode()
)


@settings(max_examples=250, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(
        [b"", b"PK\x03\x04", b"\xff\xfe", b"input,value\n", b"TCE\n", b"name,K,n\n", PLUME_FILE.encode()]
    ),
    BYTES,
)
def test_every_file_gives_a_study_or_our_own_error(here, start, rest):
    (here / "file").write_bytes(start + rest)
    for read in (
        lambda: ut.load_study(here / "file"),
        lambda: ut.Study(PLUME, OPTIONS, sheet="file"),
        lambda: ut.Study(PLUME | {"carbon_table": "file"}, OPTIONS),
        lambda: ut.Study(
            PLUME | {"influent": 'empirical("file", column="TCE", nondetects="half") mg/L'}, OPTIONS
        ),
    ):
        with suppress(ut.InputError):
            assert read().options


JUNK = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["gac", "flow", "influent", "x.py:f", ""]),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from(["model", "value", "inputs", "x", "y", "x_range", "rank_correlation", "flow", 1]),
            inner,
            max_size=3,
        )
    ),
    max_leaves=6,
)


@settings(max_examples=400)
@given(
    st.sampled_from(
        ["inputs", "options", "groups", "maps", "sheet", "title", "seed", "currency", "criterion"]
    ),
    JUNK,
)
def test_every_structure_gives_a_study_or_our_own_error(key, junk):
    with suppress(ut.InputError):
        assert ut.Study(**{"inputs": PLUME, "options": OPTIONS, key: junk}).options

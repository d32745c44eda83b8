"""A workbook's cell is read as the spreadsheet shows it."""

import math
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from driver import LINE_LOSS, cli, refusal, written
from oracle import G
from pytest import approx

POWER = "batch pump-power -Q 10L/s --pump-head 20m --fluid water-textbook --value shaft_power"
LOSS = "batch headloss -Q 10L/s -D 100mm -e 0.045mm --fluid water-textbook --value head_loss"
HYDRAULIC_POWER = 1000 * G * 0.01 * 20  # W

ODS = """<office:document-content
  xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
  xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"
  xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0"
  xmlns:style="urn:oasis:names:tc:opendocument:xmlns:style:1.0"
  xmlns:number="urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0">
<office:automatic-styles>
  <number:date-style style:name="N1"><number:year/></number:date-style>
  <number:boolean-style style:name="N2"><number:boolean/></number:boolean-style>
  <number:number-style style:name="N3"><number:number/><number:text> %</number:text></number:number-style>
  <number:number-style style:name="N4"><number:number number:display-factor="1000"/></number:number-style>
  <style:style style:name="scaled" style:family="table-cell" style:data-style-name="N4"/>
  <style:style style:name="date" style:family="table-cell" style:data-style-name="N1"/>
  <style:style style:name="truth" style:family="table-cell" style:data-style-name="N2"/>
  <style:style style:name="sign" style:family="table-cell" style:data-style-name="N3"/>
  <style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>
  <style:style style:name="shown" style:family="table"><style:table-properties table:display="true"/></style:style>
</office:automatic-styles>
<office:body><office:spreadsheet>{}</office:spreadsheet></office:body>
</office:document-content>"""


def ods_cell(shown, attributes='office:value-type="string"'):
    return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"


def ods_number(value, shown="", style="Default", kind="float"):
    attributes = f'table:style-name="{style}" office:value-type="{kind}" office:value="{value}"'
    return ods_cell(shown or value, attributes)


def ods_sheet(heading, cell, name="Lines", style="shown"):
    rows = "".join(f"<table:table-row>{c}</table:table-row>" for c in (ods_cell(heading), cell))
    return f'<table:table table:name="{name}" table:style-name="{style}">{rows}</table:table>'


def saved_ods(*sheets):
    with zipfile.ZipFile("t.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", ODS.format("".join(sheets)))
    return "t.ods"


def saved_xlsx(heading, value, number_format="General"):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["A2"] = heading, value
    book.active["A2"].number_format = number_format
    book.save("t.xlsx")
    return "t.xlsx"


def saved_xls(heading, value, number_format="General"):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Lines")
    sheet.write(0, 0, heading)
    sheet.write(1, 0, value, xlwt.easyxf(num_format_str=number_format))
    book.save("t.xls")
    return "t.xls"


def answer(line, path, heading, *more):
    ran = cli(line, path, *more)
    assert ran.code == 0, ran.err
    (row,) = ran.rows
    return float(row[heading])


def assert_no_loss_is_given(path):
    ran = cli(LOSS, path)
    assert ran.code == 2
    assert not any(row["head_loss [m]"] for row in ran.rows)


@pytest.mark.parametrize("save", [saved_xlsx, saved_xls])
@pytest.mark.parametrize("heading", ["efficiency", "efficiency [%]"])
@pytest.mark.parametrize(
    ("value", "number_format"),
    [(62.5, '0.0" %"'), (62.5, "0.0\\%"), (0.625, "0.0%"), (0.625, '[Red]0.0%" at duty"')],
)
def test_only_an_unquoted_percent_sign_multiplies_by_100(save, heading, value, number_format):
    path = save(heading, value, number_format)
    assert answer(POWER, path, "shaft_power [W]") == approx(HYDRAULIC_POWER / 0.625)


@pytest.mark.parametrize(
    "cell",
    [ods_number(62.5, "62.5 %", "sign"), ods_number(0.625, "62.5%", kind="percentage")],
    ids=["quoted sign", "percentage"],
)
def test_both_kinds_of_percentage_in_ods(cell):
    path = saved_ods(ods_sheet("efficiency", cell))
    assert answer(POWER, path, "shaft_power [W]") == approx(HYDRAULIC_POWER / 0.625)


@pytest.mark.parametrize(
    "cell",
    [
        ods_number(100, "1900", "date"),
        ods_number(1, "TRUE", "truth"),
        ods_cell("9 Apr", 'office:value-type="date" office:date-value="1900-04-09"'),
        ods_cell("TRUE", 'office:value-type="boolean" office:boolean-value="true"'),
        ods_cell("12:00", 'office:value-type="time" office:time-value="PT12H00M00S"'),
    ],
    ids=["number as date", "number as truth", "date", "truth", "time"],
)
def test_a_date_or_a_truth_value_in_ods_is_not_a_length(cell):
    assert_no_loss_is_given(saved_ods(ods_sheet("length [m]", cell)))


@pytest.mark.parametrize("save", [saved_xlsx, saved_xls])
@pytest.mark.parametrize(("value", "number_format"), [(100, "yyyy-mm-dd"), (True, "General")])
def test_a_date_or_a_truth_value_in_excel_is_not_a_length(save, value, number_format):
    assert_no_loss_is_given(save("length [m]", value, number_format))


@pytest.mark.parametrize("gap", ["<text:tab/>", "<text:s/>", '<text:s text:c="3"/>'])
def test_a_gap_in_an_ods_cell_keeps_a_mixed_fraction_apart(gap):
    path = saved_ods(ods_sheet("diameter [in]", ods_cell(f"2{gap}1/2")))
    line = "batch headloss -Q 10L/s -L 100m -e 0.045mm --value velocity"
    assert answer(line, path, "velocity [m/s]") == approx(0.01 / (math.pi / 4 * 0.0635**2))


def ods_with_a_hidden_sheet():
    old = ods_sheet("length [m]", ods_number(50), "Old", "hidden")
    return saved_ods(old, ods_sheet("length [m]", ods_number(100)))


def xls_with_a_hidden_sheet():
    book = xlwt.Workbook()
    for name, length in (("Old", 50), ("Lines", 100)):
        sheet = book.add_sheet(name)
        sheet.write(0, 0, "length [m]")
        sheet.write(1, 0, length)
        sheet.visibility = int(name == "Old")
    book.save("t.xls")
    return "t.xls"


@pytest.mark.parametrize("save", [ods_with_a_hidden_sheet, xls_with_a_hidden_sheet])
def test_a_hidden_sheet_is_read_only_when_it_is_named(save):
    path = save()
    assert answer(LOSS, path, "head_loss [m]") == approx(LINE_LOSS)
    assert answer(LOSS, path, "head_loss [m]", "--sheet", "Old") == approx(LINE_LOSS / 2)


def xls_with_an_empty_formula():
    """The bytes of a workbook whose K is a formula with empty text as its stored result."""
    book = xlwt.Workbook()
    sheet = book.add_sheet("Lines")
    sheet.write(0, 0, "length [m]")
    sheet.write(0, 1, "k")
    sheet.write(1, 0, 100)
    sheet.write(1, 1, xlwt.Formula('IF(A2>0;"";1)'))
    book.save("t.xls")
    return Path("t.xls").read_bytes()


def with_summary_stream(content):
    """Add the directory entry that spreadsheet programs save, and that xlwt leaves out."""
    name = "\x05SummaryInformation\0".encode("utf-16-le")
    start = content.index("Workbook".encode("utf-16-le")) + 128  # the next entry is unused
    entry = name.ljust(64, b"\0") + len(name).to_bytes(2, "little")
    return content[:start] + entry + content[start + len(entry) :]


def test_a_calculated_xls_formula_that_returns_empty_text_is_an_empty_cell():
    path = written("t.xls", with_summary_stream(xls_with_an_empty_formula()))
    assert answer(LOSS, path, "head_loss [m]") == approx(LINE_LOSS)


def test_an_xls_formula_that_was_never_calculated_is_refused():
    assert "never calculated" in refusal(LOSS, written("t.xls", xls_with_an_empty_formula()))


def test_a_number_that_ods_shows_scaled_is_refused():
    assert_no_loss_is_given(saved_ods(ods_sheet("length [km]", ods_number(1500, "1.5", "scaled"))))


@pytest.mark.parametrize("shown", ["36.0 m3/h", "m3/h 36.0", "36 m³/h"])
def test_a_unit_that_ods_shows_counts(shown):
    path = saved_ods(ods_sheet("flow [L/s]", ods_number(36, shown)))
    line = LOSS.replace("-Q 10L/s", "-L 100m")
    assert answer(line, path, "head_loss [m]") == approx(LINE_LOSS)


def test_dn_that_ods_shows_counts():
    path = saved_ods(ods_sheet("NPS", ods_number(20, "DN20")))
    line = "batch headloss -Q 1L/s -L 10m -e 0 --schedule 40 --value diameter"
    assert answer(line, path, "diameter [m]") == approx(0.0209, abs=1e-4)


def saved_as_shown(kind, heading, value, before, after):
    """A workbook in which the number is shown between two texts."""
    if kind == "ods":
        return saved_ods(ods_sheet(heading, ods_number(value, f"{before}{value}{after}")))
    return saved_xlsx(heading, value, f'[Blue]"{before}"0"{after}"_)')


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
@pytest.mark.parametrize(
    ("flags", "heading", "before", "value", "after"),
    [
        ("-D 100mm", "slope", "1:", 200, ""),
        ("-D 100mm", "slope", "1 in ", 50, ""),
        ("-D 100mm", "p1 [bar]", "", 3, " abs"),
        ("-D 100mm", "p1 [bar]", "", 3, " (a)"),
        ("-D 100mm", "p1 [bar]", "", 3, " bar abs"),
        ("-D 100mm", "rise [m]", "-", 5, " m"),
        ("-D 100mm", "rise [m]", "", 5, " down"),
        ("", "diameter [mm]", "OD ", 110, " mm"),
        ("", "diameter [mm]", "", 100, " NB"),
        ("", "diameter [mm]", "DN", 100, ""),
        ("--schedule 40", "nps", "DN", 20, ""),
        ("--nps 12", "schedule", "", 80, "S"),
    ],
)
def test_a_cell_is_read_as_its_text_would_be(kind, flags, heading, before, value, after):
    line = f"batch headloss -Q 10L/s -L 100m -e 0 {flags} --value pressure_drop"
    line += " --value p2" * heading.startswith("p1")

    def outcome(path):
        ran = cli(line, path)
        return ran.code, [list(row.values())[1:-2] for row in ran.rows if not ran.code]

    typed = outcome(written("t.csv", f"{heading}\n{before}{value}{after}\n"))
    assert outcome(saved_as_shown(kind, heading, value, before, after)) == typed


@pytest.mark.parametrize(("value", "shown"), [(1.5, "1 1/2"), (0.5, "1/2"), (-1.5, "-1.5")])
def test_a_fraction_or_a_sign_that_ods_shows_is_the_number_itself(value, shown):
    path = saved_ods(ods_sheet("rise [m]", ods_number(value, shown)))
    drop = answer(f"{LOSS} -L 100m --value pressure_drop", path, "pressure_drop [Pa]")
    assert drop == approx(1000 * G * (LINE_LOSS + value))


@pytest.mark.parametrize(
    ("value", "pattern", "shown", "slope"),
    [
        (-200, '"1:"0', "-1:200", -0.005),
        (-200, '"1 in "0', "-1 in 200", -0.005),
        (1500, "1\\:#,##0", "1:1 500", 1 / 1500),
        (200, '"i = 1:"0" min"', "i = 1:200 min", None),
        (0.02, "\\-0.0%", "-2.0%", -0.02),
        (-0.02, "0.0%", "-2.0%", -0.02),
        (-0.02, "0.0%;(0.0%)", "(2.0%)", -0.02),
        (0.005, "?/???", "1/200", 0.005),
        (-0.02, "[>0]+0.00;[<0]\\-0.00;0", "-0.02", -0.02),
        (0.02, "[Red][<0]\\-0.00;0.00", "0.02", 0.02),
        (50, '"Fall 1 in "0', "Fall 1 in 50", None),
        (50, '"-1:"0', "-1:50", -0.02),
        (0.02, "[>0]\\-0.00;0.00", "-0.02", -0.02),
        (0.02, "−0.00", "−0.02", -0.02),
        (0.02, ";[Red]\\-0.00;", "0.02", 0.02),
        (2, 'GENERAL" cm/m"', "2 cm/m", 0.02),
        (-0.02, '0.00" m/m";(0.00)" m/m"', "(0.02) m/m", -0.02),
        (-0.02, "0.00;–0.00", "–0.02", -0.02),
        (20, "0‰", "20‰", 0.02),
        (0.02, '[=0]"-";0.00" drop"', "0.02 drop", None),
        (-0.02, '0.00" m/m";(0.00" m/m")', "(0.02 m/m)", -0.02),
        (0.02, '0.0%" fall"', "2.0% fall", None),
    ],
)
@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_slope_is_read_as_shown(kind, value, pattern, shown, slope):
    cell = ods_number(value, shown, kind="percentage" if "%" in pattern else "float")
    is_ods = kind == "ods"
    heading = "slope [m/m]"
    path = saved_ods(ods_sheet(heading, cell)) if is_ods else saved_xlsx(heading, value, pattern)
    line = f"{LOSS} -L 100m --value pressure_drop"
    if slope is None:
        assert cli(line, path).code == 2
    else:
        drop = answer(line, path, "pressure_drop [Pa]")
        assert drop == approx(1000 * G * (LINE_LOSS + 100 * slope))


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
@pytest.mark.parametrize(("before", "after"), [("", " D"), ("r = ", " m"), ("", " drop")])
def test_text_in_a_format_is_read_or_quoted(kind, before, after):
    ran = cli(LOSS, saved_as_shown(kind, "length [m]", 100, before, after))
    assert ran.code == 2 or f"shows '{before.strip() or after.strip()}', which is not" in ran.said


def test_an_ordinary_format_needs_no_note():
    assert "number format" not in cli(LOSS, saved_xlsx("length", 100, '#,##0.0" m"_)')).said


def test_a_format_that_reverses_signs_is_refused_for_a_negative_number():
    assert cli(f"{LOSS} -L 9m", saved_xlsx("rise [m]", -5, "\\-0.0;\\+0.0")).code == 2


def test_a_word_before_a_number_does_not_make_its_column_text():
    assert cli(f"{LOSS} -L 9m", saved_xlsx("Elevation change [m]", 3, '"Fall "0.0')).code == 2


@pytest.mark.parametrize("pattern", ['"P - "0', '"£"0.0,,"m"', "#,##0,", '0" pcs"', '"$"0.00"/ft"'])
def test_a_cell_that_is_only_copied_keeps_its_own_number(pattern):
    book = openpyxl.Workbook()
    book.active.append(["Job", "length [m]"])
    book.active.append([1234, 100])
    book.active["A2"].number_format = pattern
    book.save("t.xlsx")
    assert cli(LOSS, "t.xlsx").rows[0]["Job"] == "1234"


@pytest.mark.parametrize("shown", ["100.00", "1’00", "1+00.00", "100 m run"])
def test_an_ordinary_length_in_ods_is_read(shown):
    path = saved_ods(ods_sheet("length [m]", ods_number(100, shown)))
    assert answer(LOSS, path, "head_loss [m]") == approx(LINE_LOSS)


def test_a_unit_in_the_format_of_a_text_is_quoted():
    assert "shows 'ft', which is not" in cli(LOSS, saved_xlsx("length [m]", "100", '@" ft"')).said


@pytest.mark.parametrize(("pattern", "copied"), [('0" ft"', "6 ft"), ("#,##0,", "6")])
def test_a_copied_quantity_keeps_the_unit_that_it_shows(pattern, copied):
    book = openpyxl.Workbook()
    book.active.append(["Survey [m]", "length [m]"])
    book.active.append([6, 100])
    book.active["A2"].number_format = pattern
    book.save("t.xlsx")
    assert cli(LOSS, "t.xlsx").rows[0]["Survey [m]"] == copied


@pytest.mark.parametrize("pattern", ["0'", '"Sch 40 "0" ft"', "ods"])
def test_feet_in_a_format_are_feet(pattern):
    if pattern == "ods":
        path = saved_ods(ods_sheet("length [m]", ods_number(100, "L1 = 100 ft")))
    else:
        path = saved_xlsx("length [m]", 100, pattern)
    assert answer(LOSS, path, "head_loss [m]") == approx(0.3048 * LINE_LOSS)


@pytest.mark.parametrize("pattern", ["#'##0", "#\\'##0.00", "#'###'##0", '#’##0" m"'])
def test_an_apostrophe_between_digits_is_not_a_foot(pattern):
    path = saved_xlsx("length [m]", 1500, pattern)
    assert answer(LOSS, path, "head_loss [m]") == approx(15 * LINE_LOSS)

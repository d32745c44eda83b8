"""What surrounds the inputs in an ordinary table neither changes the answer nor stops the run."""

import re

import openpyxl
import pytest
from driver import cli, refusal, results, written
from pytest import approx

HEADER, ROW = "flow [L/s],diameter [mm],length [m],roughness [mm]", "10,100,100,0.045"


def loss_in(text):
    row = cli("batch headloss --json", written("t.csv", text)).data["rows"][0]
    return row["results"]["head_loss"]["value"]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Depth (m)", 0.08), ("Depth of cover (m)", 1), ("Hours", 12), ("Start P&ID", 101)],
)
def test_an_everyday_column_is_only_copied(heading, cell):
    assert loss_in(f"{HEADER},{heading}\n{ROW},{cell}\n") == approx(loss_in(f"{HEADER}\n{ROW}\n"))


@pytest.mark.parametrize(
    "title",
    ["Fluid: water", "Temperature: 20 C", "Area: 200", "Standard Pipework", "By:,K\nDate:,2024"],
)
def test_an_everyday_title_is_passed_over(title):
    assert loss_in(f"{title}\n{HEADER}\n{ROW}\n") == approx(loss_in(f"{HEADER}\n{ROW}\n"))


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Elbows", "2x"),
        ("Operating pressure (barg)", "7"),
        ("K,Qty", "0.9,4"),
        ("u(temperature) [K]", "2"),
    ],
)
def test_a_column_that_would_change_the_answer_stops_the_run(headings, cells):
    table = written("t.csv", f"{HEADER},{headings}\n{ROW},{cells}\n")
    assert "--keep" in refusal("batch headloss -T 20C", table)


def test_a_depth_beside_a_slope_is_that_of_the_water():
    table = written("t.csv", "diameter [m],manning,slope [%],depth [m]\n1,0.01,0.16,0.5\n")
    row = cli("batch flowrate --json", table).data["rows"][0]
    half_full = 3.14159265 / 8 * 0.25 ** (2 / 3) * 0.04 / 0.01
    assert row["results"]["flow"]["value"] == approx(half_full)


def test_measured_friction_factors_are_shown_as_they_were_typed():
    table = written("t.csv", "flow [L/s],friction_factor\n0.4,0.038\n0.9,0.0355\n2,0.032\n")
    shown = cli("fit --find roughness -D 25mm -L 5m --units us", table).out
    assert all(f" {factor} " in shown for factor in ("0.038", "0.0355", "0.032"))


@pytest.mark.parametrize("flow", ["2L/20s", "2 L in 20 s", "12L/2min", "0.36am3/h"])
def test_a_flow_may_be_a_volume_in_a_time(flow):
    assert results("solve --find velocity -D 10mm -Q", flow)["flow"] == approx(1e-4)


def test_the_uncertainty_of_a_timed_volume_is_that_of_the_volume():
    shown = cli("solve --find velocity -D 10mm -Q 2±0.1L/20s --value flow.uncertainty").out
    assert float(shown) == approx(1e-4 / 20)


@pytest.mark.parametrize("gradient", ["1/250", "1:250", "1 in 250", "1m/250m"])
def test_a_gradient_may_be_a_ratio(gradient):
    found = results("flowrate -D 1.2m -f 0.02 --head-loss", gradient)
    assert found["velocity"] == approx((2 * 9.80665 * 1.2 / 250 / 0.02) ** 0.5)


def test_a_contraction_takes_its_coefficient_of_contraction():
    found = results("headloss -V 5.4m/s -D 100mm --inlet 300mm --fitting contraction,cc=0.62")
    assert found["head_loss"] == approx((1 / 0.62 - 1) ** 2 * 5.4**2 / 2 / 9.80665)


def test_a_velocity_needs_no_perimeter_even_beside_a_roughness():
    assert results("solve --find velocity -Q 10L/s --area 0.02m2 -e 1mm")["velocity"] == approx(0.5)


def test_grade_does_not_choose_between_a_loss_and_a_pressure():
    table = written("t.csv", "name,p2 [kPa],head loss [m],Q [L/s]\nB,470,3.8,15.7\nC,490,0.3,4\n")
    line = "grade flowrate -D 100mm -L 100m -e 0.045mm --p1 500kPa"
    assert "could be the students' answer" in refusal(line, table)
    assert cli(line, table, "--answer=head loss [m]").code == 1


def network_of(nodes, links):
    written("nodes.csv", nodes)
    written("links.csv", links)
    return written("n.toml", 'nodes = "nodes.csv"\nlinks = "links.csv"\nroughness = "0.05 mm"\n')


NODES = "Node,Type,Elevation (m),Demand (L/s)\nR,Reservoir,30,\nA,Dwelling,0,5\n"
LINKS = "Link,From,To,Length (m),Diameter (mm),Type,K,Valve pressure (kPa)\n"


@pytest.mark.parametrize(
    "cells", ["PSV,0.2,400", "FCV,0.2,", "Throttle,0.2,400", "Altitude valve,2,"]
)
def test_a_k_does_not_describe_a_valve_that_has_a_setting(cells):
    network = network_of(NODES, f"{LINKS}v,R,A,10,100,{cells}\n")
    assert "does not describe" in refusal("network", network)


def test_a_footway_is_not_a_foot_valve():
    network = network_of(NODES, f"{LINKS}v,A,R,10,100,Footway,,\n")
    assert float(cli("network --value v.flow", network).out) == approx(-0.005)


@pytest.mark.parametrize(
    "title",
    ["Flow depth:,50%", "Total K,Total rise (m)\n12,20", "Temperature (C):,Rise (m):\n80,12"],
)
def test_a_title_that_would_change_the_answer_stops_the_run(title):
    table = written("t.csv", f"{title}\n{HEADER}\n{ROW}\n")
    assert "above the header" in refusal("batch headloss", table)


@pytest.mark.parametrize(("row", "code"), [("5,100,1,200,P2,", 2), ("5,100,1200,P2,,", 0)])
def test_a_comma_in_a_number_is_told_from_a_spare_comma(row, code):
    table = written("t.csv", f"Q [L/s],D [mm],L [m],Tag,Notes\n5,100,80,P1,\n{row}\n")
    assert cli("batch headloss --material steel", table).code == code


def test_the_uncertainty_of_a_ratio_is_shown_in_the_unit_of_its_value():
    assert re.search(
        r"Head loss +4\.?0* ± 0.40* m/km", cli("flowrate -D 1m -f 0.02 --head-loss 1:250±10%").out
    )


@pytest.mark.parametrize("kind", ["Foot valve", "Valve (foot)"])
def test_a_foot_valve_passes_no_reverse_flow(kind):
    network = network_of(NODES, f"{LINKS}v,A,R,10,100,{kind},2,\nw,R,A,10,100,Pipe,,\n")
    assert float(cli("network --value v.flow", network).out) == 0


def test_a_row_with_a_comma_too_many_is_named():
    written(
        "t.csv", "flow [L/s],diameter [mm],length [m],rise [m],Notes\n10,100,9,2,\n10,100,5,200,,\n"
    )
    assert "row 3 has more commas" in cli("batch headloss t.csv --material steel").err


@pytest.mark.parametrize("other", ["Flow 2 pumps", "Total flow", "Min flow"])
@pytest.mark.parametrize("place", [2, 3])
def test_a_second_column_of_flows_is_not_taken_for_a_curves_own(other, place):
    rows = [["Flow (m3/h)", "Head (m)", "NPSHr (m)"], [0, 40, 1], [72, 34, 2], [144, 16, 5]]
    for row, cell in zip(rows, [f"{other} (m3/h)", 0, 144, 288], strict=True):
        row.insert(place, cell)
    written("t.csv", "\n".join(",".join(map(str, row)) for row in rows))
    system = 'flow = "72 m3/h"\nsegment = [{{ pump = {{ curve = {} }} }}]'
    assert "may hold the flows" in cli("system", written("a.toml", system.format('"t.csv"'))).err
    named = system.format('{ file = "t.csv", flow = "Flow (m3/h):m3/h" }')
    assert float(cli("system --value npsh_required", written("a.toml", named)).out) == approx(2)


@pytest.mark.parametrize(
    ("pattern", "length"),
    [
        ('0.0," km"', 1500),
        ("0.0,", None),
        ('0 "m"', 1500),
        ('0\\"', 38.1),
        ('[<1000]0" m";0.0," km"', 1500),
        ('[=0]"-";0.0" m"', 1500),
        ('[<9]0" m";0" ft"', 457.2),
    ],
)
def test_a_cell_is_read_as_the_workbook_shows_it(pattern, length):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append(["flow [L/s]", "diameter [mm]", "length [km]"])
    book.active.append([10, 100, 1500])
    book.active["C2"].number_format = pattern
    book.save("t.xlsx")
    ran = cli("batch headloss t.xlsx -f 0.02 --value length")
    assert (None if ran.code else round(float(ran.rows[0]["length [m]"]), 9)) == length


@pytest.mark.parametrize(
    "row",
    ["PSV,,500", "Safety valve,,200", "Surge valve,,200", "Pressure maintaining valve,,200", "Check valve,,20", "Pressure reduction valve,2,", "Flow limiting valve,2,"],
)  # fmt: skip
def test_a_valve_that_acts_on_a_setting_is_never_solved_as_another_kind(row):
    headings = "Pipe,From,To,Length (m),Diameter (mm),Type,K,Set pressure (kPa)"
    written("l.csv", f"{headings}\nV,A,B,10,100,{row}\n")
    nodes = 'node = [{ name = "A", level = "60 m" }, { name = "B", demand = "2 L/s" }]'
    entry = 'link = [{ name = "V", k = 2 }]' if "PSV" in row else ""
    written("a.toml", f'roughness = "0.1 mm"\nlinks = "l.csv"\n{nodes}\n{entry}')
    ran = cli("network a.toml")
    assert (ran.code, f"it is a {row.partition(',')[0]}" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("kind", "said"),
    [("Gate valve (shut)", "closed"), ("Valve N/C", "closed"), ("Shut-off valve", "open valves"), ("Reducing tee", "plain pipes"),
     ("Slam-shut valve", "open valves"), ("Check meter", "one direction"), ("Fan coil", "plain pipes")],
)  # fmt: skip
def test_a_note_says_how_a_type_of_link_was_taken(kind, said):
    rows = f"a,T,A,1000,100,,Pipe\nb,T,A,10,100,0.2,{kind}\n"
    written("l.csv", f"Pipe,From,To,Length (m),Diameter (mm),K,Type\n{rows}")
    nodes = 'node = [{ name = "T", level = "50 m" }, { name = "A", demand = "10 L/s" }]'
    ran = cli("network", written("a.toml", f'roughness = "0.1 mm"\nlinks = "l.csv"\n{nodes}'))
    assert (ran.code, said in ran.said) == (0, True)


@pytest.mark.parametrize("flow", ["Pump flow", "Débit", "x"])
def test_a_repeated_heading_of_flows_is_the_next_curves_own(flow):
    rows = "0,40,20,1.5\n60,36,50,2.5\n120,28,80,4.5\n"
    written("t.csv", f"{flow}1 (m3/h),Head (m),{flow}2 (m3/h),NPSHr (m)\n{rows}")
    pump = 'pump = { curve = { file = "t.csv", flow = "#1" } }'
    written("a.toml", f'flow = "80 m3/h"\nsegment = [{{ {pump} }}]')
    assert float(cli("system a.toml --value npsh_required").out) == approx(4.5)
    assert "against column 3" in cli("system a.toml").said


def test_a_pumps_heads_show_the_decimal_mark_of_its_flows():
    written("t.csv", "Flow (l/min)\tHead (m)\n0\t40,5\n1.000\t36,5\n2.000\t28,5\n")
    written("a.toml", 'flow = "1 L/min"\nsegment = [{ pump = { curve = "t.csv" } }]')
    assert "1.000 is ambiguous" in refusal("system a.toml")


def npsh_required_from(headings, rows, curve):
    """The NPSH that a table's pump needs at 20 L/s, or None if the table is refused."""
    written("t.csv", f"{headings}\n{rows}")
    pump = f'pump = {{ curve = {{ file = "t.csv"{curve} }} }}'
    written("a.toml", f'flow = "20 L/s"\nsegment = [{{ {pump} }}]')
    ran = cli("system a.toml --value npsh_required")
    return None if ran.code == 2 else float(ran.out)


@pytest.mark.parametrize(
    ("headings", "flow", "curve", "npsh"),
    [
        ("Flow (L/s),Head (m),NPSHr (m) 200 mm", 20, "", 3),
        ("Flow (L/s),Head 200 mm,NPSHr 200 mm", 20, ', head = "#2:m"', None),
        ("Flow Imp gpm,Head (m),NPSHr (m)", 263.963, "", 3),
        ("Flow US gpm,Head (m),NPSHr (m)", 317.006, "", 3),
        ("Flow Imp. (gpm),Head (m),NPSHr (m)", 263.963, "", None),
        ("Flow UK gph,Head (m),NPSHr (m)", 15838, "", None),
        ("Flow (L/s),Head D250 50Hz (m),NPSHr D200 50Hz (m)", 20, "", None),
        ("Flow (L/s),Head per stage (m),NPSHr (m)", 20, "", None),
        ("Flow (L/s),Inlet pressure (bar),NPSHr (m)", 20, "", None),
        (",per stage\nFlow (L/s),Head (m),NPSHr (m)", 20, "", None),
        ("Flow 10-3 m3/s,Head (m),NPSHr (m)", 20, "", None),
        ("Flow (L/s),Head 2900 rpm (m),NPSHr 1450 r/min (m)", 20, "", None),
        ("Flow (L/s),Head D250 n2900 (m),NPSHr D250 n1450 (m)", 20, "", None),
        ("Flow (L/s),Head Ø250 (m),NPSHr 220mm (m)", 20, "", None),
        ("Q x0.001 m3/s,Head (m),NPSHr (m)", 20, "", None),
        ("Flow (L/s),Head 2900 rpm (m),NPSHr 1450 (m)", 20, "", None),
        ("Flow in 100 gpm,Head (m),NPSHr (m)", 3.17, "", None),
        ("Flow (L/s),Head 250 (m),NPSHr 200 (m)", 20, "", None),
        ("Flow (L/s),Head 250 (m),NPSH3 250 (m)", 20, "", 3),
    ],
)
def test_a_number_or_a_country_in_a_curves_heading_is_not_passed_over(headings, flow, curve, npsh):
    rows = f"0,40,1\n{flow},34,3\n{2 * flow},16,6\n"
    assert npsh_required_from(headings, rows, curve) == (npsh and approx(npsh, rel=1e-4))


def test_a_unit_for_one_column_of_flows_leaves_anothers_own_unit():
    rows = "0,40,0,1\n20,34,72,3\n40,16,144,6\n"
    assert npsh_required_from(
        "Flow,Head (m),Flow (m3/h),NPSHr (m)", rows, ', flow = "L/s"'
    ) == approx(3)


def test_a_curve_is_not_taken_from_one_of_two_sheets_that_hold_one():
    from openpyxl import Workbook

    book = Workbook()
    for sheet, headings in (
        (book.active, "Q (m3/h),H (m)"),
        (book.create_sheet(), "Flow (m3/h),Head (m)"),
    ):
        for row in (headings.split(","), [0, 40], [72, 34], [144, 16]):
            sheet.append(row)
    book.save("t.xlsx")
    written("a.toml", 'flow = "20 L/s"\nsegment = [{ pump = { curve = "t.xlsx" } }]')
    assert "several sheets" in refusal("system a.toml")


@pytest.mark.parametrize(
    ("cell", "code"), [("850±10cm", 2), ("850m±10cm", 0), ("850±1m", 0), ("850±1%", 0)]
)
def test_the_unit_of_an_uncertainty_does_not_replace_that_of_its_column(cell, code):
    written("t.csv", f"flow [L/s],diameter [mm],length [m]\n10,100,{cell}\n")
    assert cli("batch headloss t.csv -f 0.02").code == code


def test_an_uncertainty_far_down_a_table_is_not_dropped_in_silence():
    written("t.csv", "flow [L/s],diameter [mm]\n" + "10,100\n" * 600 + "10±1,100\n")
    assert "some rows have a ±" in cli("batch headloss t.csv -L 100m -f 0.02").err


def test_a_fit_does_not_count_the_average_of_its_runs():
    runs = "Run,flow [L/s],head_loss [m]\n1,1.0,1.44\n2,1.1,1.79\n3,1.2,2.02\n4,1.3,2.45\n"
    line = "fit --find roughness -D 25mm -L 5m --value roughness.uncertainty"
    with_mean = cli(
        line, written("a.csv", runs + "Max,1.3,2.45\nAverage,1.15,1.925\nMedian,1.15,1.9\n")
    )
    assert with_mean.out == cli(line, written("b.csv", runs)).out != ""


def test_a_heading_that_is_merged_downwards_does_not_hide_the_row_of_units():
    written("t.csv", "Tag,Flow,Length,Diameter,Material\nTag,L/s,m,mm,Material\na,2,100,50,steel\n")
    assert cli("batch headloss t.csv").code == 0


def test_two_sigma_is_not_a_standard_uncertainty():
    written("t.csv", "Flow (L/s),Diameter (mm),Flow uncertainty (2σ) (%)\n10,100,2\n")
    assert "not a standard uncertainty" in refusal("batch headloss t.csv -L 9m -f 0.02")


def test_points_that_are_named_min_and_average_stay_on_their_curve():
    rows = "Shutoff,0,40,1\nMin,10,38,2\nAverage,20,34,3\nMax,30,26,5\nRunout,40,16,8\n"
    assert npsh_required_from("Point,Flow (L/s),Head (m),NPSHr (m)", rows, "") == approx(3)


@pytest.mark.parametrize("name", ["Exit pressure", "Pump pressure", "Pressure gauge"])
def test_a_pressure_beside_the_inlets_is_not_a_pumps_head(name):
    headings = f"Flow (L/s),Inlet pressure (bar),{name} (bar),NPSHr (m)"
    assert npsh_required_from(headings, "0,2,6,1\n20,2,5,3\n40,2,3,6\n", "") is None


@pytest.mark.parametrize(
    "heading",
    ["flow_uncertainty_lps", "u(flow [L/s])", "Flow uncertainty in L/s", "flow_Ls_uncertainty"],
)
def test_the_unit_of_a_column_of_uncertainties_counts_wherever_it_stands(heading):
    written("t.csv", f"flow_m3h,{heading}\n36,0.5\n")
    row = cli("batch headloss t.csv -D 100mm -L 9m -f 0.02 --value flow.uncertainty:L/s").rows[0]
    assert float(row["flow.uncertainty [L/s]"]) == approx(0.5)


def test_a_zero_in_place_of_an_unknown_npsh_is_refused():
    headings = "Flow (L/s),Head (m),NPSHr (m)"
    assert npsh_required_from(headings, "0,40,0\n10,38,2\n20,34,0\n40,16,0\n", "") is None
    assert npsh_required_from(headings, "0,40,0\n10,38,0\n20,34,3\n40,16,6\n", "") == approx(3)


def test_a_fit_leaves_out_the_mean_of_each_group_of_repeats():
    groups = ["1,1.00,1.40\n2,1.02,1.52\n3,0.98,1.36\n", "1,2.00,5.5\n2,2.04,5.9\n3,1.96,5.2\n"]
    line = "fit --find roughness -D 25mm -L 5m --value roughness.uncertainty"
    plain, with_means = (
        cli(line, written("t.csv", "trial,flow [L/s],head_loss [m]\n" + rows)).out
        for rows in (
            "".join(groups),
            "{}Mean,1,1.427\nMax,1.02,1.52\n{}Min,1.96,5.2\nMean,2,5.533".format(*groups),
        )
    )
    assert plain == with_means != ""


def test_zeros_before_the_first_npsh_do_not_lower_it():
    rows = "0,40,0\n18,38,0\n30,34,3\n40,16,6\n"
    assert npsh_required_from("Flow (L/s),Head (m),NPSHr (m)", rows, "") == approx(3)


def test_a_fit_refuses_a_pumps_head_that_some_runs_lack():
    written(
        "t.csv", "flow [L/s],pressure_drop [kPa],pump_head [m]\n0.9,6,0.5\n1.2,15,0.5\n1.6,30,\n"
    )
    assert "row 4: its pump_head is empty" in refusal("fit t.csv --find roughness -D 25mm -L 5m")


def test_a_column_of_uncertainties_does_not_guess_at_a_counted_k():
    written("t.csv", "flow [L/s],k,u(k)\n10,1.5:4,0.5\n")
    assert "one K or of their sum" in cli("batch headloss t.csv -D 100mm -L 9m -f 0.02").err


@pytest.mark.parametrize(
    ("pattern", "kelvin"), [('0"°"', 333.15), ("0.0°C", 333.15), ("0°F", 288.7056)]
)
def test_a_degree_sign_in_a_workbooks_format(pattern, kelvin):
    from openpyxl import Workbook

    book = Workbook()
    book.active.append(["flow [L/s]", "temperature [C]"])
    book.active.append([10, 60])
    book.active["B2"].number_format = pattern
    book.save("t.xlsx")
    line = "headloss -D 100mm -L 9m -e 0 --value reynolds"
    row = cli(f"batch {line.replace('headloss', 'headloss t.xlsx')}").rows[0]
    assert float(row["reynolds"]) == approx(
        float(cli(f"{line} -Q 10L/s -T {kelvin}K").out), rel=1e-5
    )


def test_a_run_that_is_named_max_is_a_run():
    rows = "flow [L/s],head_loss [m],note\n0.4,0.42,\n0.9,2.0,\n1.6,6.5,"
    line = "fit -D 20mm -L 3m --find roughness --value roughness"
    assert (
        cli(line, written("a.csv", rows + "max")).out == cli(line, written("b.csv", rows)).out != ""
    )


@pytest.mark.parametrize(
    "headings",
    [
        "Flow (L/s),Head at 2900 rpm (m),NPSHr at 20 C (m)",
        "flow_1_lps,head_1450_m,npshr_m",
        ",Per pump,\nFlow (L/s),Head (m),NPSHr (m)",
        "UK,,\nFlow (L/s),Head (m),NPSHr (m)",
    ],
)
def test_harmless_words_and_numbers_do_not_stop_a_curve(headings):
    assert npsh_required_from(headings, "0,40,1\n20,34,3\n40,16,6\n", "") == approx(3)


@pytest.mark.parametrize("scale", ["1e-3", "(10-3)", "10⁻³", "Thousands", "/100 m", "x 10^5"])
@pytest.mark.parametrize("heading", ["flow [L/s]", "flow", "Re"])
def test_a_scale_above_a_heading_stops_the_run(scale, heading):
    cell = "10 L/s" if heading == "flow" else "10"
    table = written("t.csv", f",{scale}\ndiameter [mm],{heading}\n100,{cell}\n")
    assert "above the header" in refusal("batch headloss -L 10m -e 0", table)


@pytest.mark.parametrize("heading", ["Re (x10^5)", "Q E-3 [m3/s]"])
def test_no_advice_drops_a_multiplier(heading):
    said = refusal("batch headloss -D 100mm -L 10m -e 0", written("t.csv", f"{heading}\n1.2\n"))
    assert not re.search("reynolds:1|flow:m3/s", said)


@pytest.mark.parametrize("line", ["batch friction", "fit --find roughness"])
def test_text_above_the_header_is_quoted(line):
    table = written("t.csv", ",to be checked\nflow [L/s],head_loss [m]\n10,2.2\n14,4.4\n18,7.2\n")
    assert "ends with 'to be checked'" in cli(f"{line} -D 100mm -L 100m", table).said


def test_a_column_of_uncertainties_is_refused_for_saybolt_seconds():
    table = written("t.csv", "viscosity [SSU],u(viscosity) [%]\n40,2\n")
    ran = cli("batch headloss -Q 1L/s -D 10mm -L 10m -e 0 --specific-gravity 0.9", table)
    assert (ran.code, "not a linear scale" in ran.out) == (2, True)


def workbook(*rows):
    book = openpyxl.Workbook()
    for at, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            value, pattern = cell if isinstance(cell, tuple) else (cell, "General")
            book.active.cell(at, column, value).number_format = pattern
    book.save("t.xlsx")
    return "t.xlsx"


@pytest.mark.parametrize(
    "pattern",
    [
        "0.0\\ [$m³/h]",
        '0.0" [m³/h]"',
        '0.0" m³/h max"',
        '"m³/h "0.0',
        '0." m³/h"',
        '#,##0 "m³/h"',
        '0" [m³/h] max"',
        '0" m³/h, max"',
        '0" m³/h ±2%"',
        '0" cu m/h"',
    ],
)
def test_a_unit_in_a_number_format_counts(pattern):
    table = workbook(["Q [L/s]"], [(36, pattern)])
    row = cli("batch headloss -D 100mm -L 10m -e 0 --value flow", table).rows[0]
    assert float(row["flow [m^3/s]"]) == approx(0.01)


@pytest.mark.parametrize("pattern", ['"DN"0', '"DN"###', '"DN "#,##0', '"DN"0;;', '0" DN"'])
def test_dn_in_a_number_format_counts(pattern):
    table = workbook(["NPS"], [(20, pattern)])
    row = cli("batch headloss -Q 1L/s -L 10m -e 0 --schedule 40 --value diameter", table).rows[0]
    assert float(row["diameter [m]"]) == approx(0.0209, abs=1e-4)


def test_a_number_in_a_workbook_is_never_ambiguous():
    table = workbook(["Q [L/s]"], ["2,5"], [1.234])
    rows = cli("batch headloss -D 100mm -L 10m -e 0 --value flow", table).rows
    assert [float(row["flow [m^3/s]"]) for row in rows] == approx([2.5e-3, 1.234e-3])


@pytest.mark.parametrize(
    ("heading", "text"),
    [
        ("flow [Imp gpm]", "gpm (UK)"),
        ("head_loss [mmHg]", "mm mercury"),
        ("head_loss [ftH2O]", "ft of water"),
        ("diameter [mm]", "mm OD"),
        ("p1 [kPa]", "kPa vac"),
    ],
)
def test_a_number_format_is_read_whole_or_refused(heading, text):
    name = heading.split()[0]
    flags = {
        "flow": "-D 50mm",
        "head_loss": "-D 50mm",
        "diameter": "-Q 1L/s",
        "p1": "-D 50mm -Q 1L/s",
    }[name]
    command = "flowrate" if name == "head_loss" else "headloss"
    line = f"{command} {flags} -L 10m -e 0 --specific-gravity 0.8 --viscosity 2cP --value velocity"
    typed = cli(line, f"--{name.replace('_', '-')}", f"50 {text}")
    ran = cli(f"batch {line}", workbook([heading], [(50, f'0" {text}"')]))
    assert ran.code == typed.code
    if not typed.code:
        assert float(ran.rows[0]["velocity [m/s]"]) == approx(float(typed.out))


@pytest.mark.parametrize(
    ("value", "pattern"), [(50, '"1:"0'), (50, '"1 in "0'), (2, '0.0" %"'), (2, '0.0" % fall"')]
)
@pytest.mark.parametrize("heading", ["slope", "slope [%]"])
def test_a_slope_in_a_number_format_is_read_as_shown_or_refused(heading, value, pattern):
    line = "batch flowrate -D 300mm --manning 0.013 --value flow"
    ran = cli(line, workbook([heading], [(value, pattern)]))
    if "fall" in pattern:
        assert ran.code == 2
    else:  # by Manning's formula
        assert float(ran.rows[0]["flow [m^3/s]"]) == approx(0.13676, rel=1e-4)


def test_a_number_format_may_repeat_what_the_heading_says():
    table = workbook(["OD [mm]", "z1 [m]"], [(110, '0" mm OD"'), (12, '0.0" m AOD"')])
    line = "batch headloss -Q 1L/s -L 9m -e 0 --wall-thickness 5mm --z2 0 --value diameter"
    assert float(cli(line, table).rows[0]["diameter [m]"]) == approx(0.1)


def test_a_fit_to_gradients_says_that_a_column_of_minor_losses_is_unused():
    table = written("t.csv", "flow [L/s],head_loss [m/m],K\n0.6,0.107,2\n1.2,0.412,2\n1.6,0.71,2\n")
    assert "friction alone" in cli("fit --find roughness -D 25mm -L 5m", table).said


def test_a_fit_names_the_row_that_lacks_a_roughness():
    table = written("t.csv", "flow [L/s],head_loss [m],roughness [mm]\n0.6,0.7,0.1\n1.2,2.6,\n")
    assert "row 3: its roughness is empty" in refusal("fit --find k -D 25mm -L 5m", table)


@pytest.mark.parametrize(("c", "is_read"), [(0.7, True), (130, False)])
def test_a_meter_reads_c_only_if_it_can_be_a_discharge_coefficient(c, is_read):
    ran = cli(
        "batch meter -Q 10L/s --bore 50mm --type orifice", written("t.csv", f"D [mm],C\n100,{c}\n")
    )
    assert ("'C' as discharge_coefficient" in ran.said) == is_read


def test_a_laminar_run_of_a_fit_needs_no_roughness():
    def k(roughness):
        runs = f"0.01,0.0007,{roughness}\n0.6,0.7,0.1\n1.2,2.6,0.1\n"
        table = written("t.csv", f"flow [L/s],head_loss [m],roughness [mm]\n{runs}")
        return float(cli("fit --find k -D 25mm -L 5m --value k", table).out)

    assert k("") == approx(k("0.1"))

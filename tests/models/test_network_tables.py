"""A network's nodes and links are read from tables as people write them, or refused by row."""

from pathlib import Path

import openpyxl
import pytest
from driver import refusal, solved, written
from oracle import G, head_loss
from pytest import approx

WATER = 'fluid = "water-textbook"\nroughness = "0.045 mm"\n'
NODE_HEADER = "Node,Level (m),Elevation (m),Demand (L/s)"
NODE_ROWS = "tank,60,,\nA,,12.5,4\nB,,15,6\n"
NODES = f"{NODE_HEADER}\n{NODE_ROWS}"
PIPE_HEADER = "Pipe,From,To,Length (m),Diameter (mm)"
PIPE_ROWS = "feed,tank,A,100,100\nspur,A,B,250.5,80\n"
PIPES = f"{PIPE_HEADER}\n{PIPE_ROWS}"
SPUR_LOSS = head_loss(0.006, 0.08, 250.5, 45e-6)
HEAD_AT_A = 60 - head_loss(0.01, 0.1, 100, 45e-6)
HEAD_AT_B = HEAD_AT_A - SPUR_LOSS
PRESSURE_AT_B = approx(1000 * G * (HEAD_AT_B - 15))
RUN = "network net.toml"


def save(nodes=NODES, pipes=PIPES, more="", for_nodes="", for_links="", top=WATER):
    written("nodes.csv", nodes)
    written("pipes.csv", pipes)
    files = (
        f'nodes = {{ file = "nodes.csv"{for_nodes} }}\nlinks = {{ file = "pipes.csv"{for_links} }}'
    )
    written("net.toml", f"{top}{files}\n{more}")


def with_column(table, *cells):
    return "".join(f"{row},{cell}\n" for row, cell in zip(table.splitlines(), cells, strict=True))


def parts(line=RUN):
    report = solved(line)
    return {
        part["name"]: {name: item["value"] for name, item in part["results"].items()}
        for part in report["nodes"] + report["links"]
    }


def pressure_at_b():
    return parts()["B"]["pressure"]


def notes():
    return " ".join(solved(RUN)["notes"])


@pytest.mark.parametrize(
    "header",
    [
        NODE_HEADER,
        "node_id,head_m,elevation_m,demand_lps",
        "Node_ID,Fixed_HGL_m,Elevation_m,Demand_Ls",
        "JUNCTION,WATER LEVEL [M],GROUND LEVEL [M],BASE DEMAND [LPS]",
        "ID,Total head in m,z in m,Consumption in L/s",
        "Name,Level,Elevation,Demand\n,m,m,L/s",
        f"Estate supply\n\n{NODE_HEADER}",
    ],
)
def test_headings_of_nodes(header):
    save(nodes=f"{header}\n{NODE_ROWS}")
    assert pressure_at_b() == PRESSURE_AT_B


@pytest.mark.parametrize(
    "header",
    [
        "pipe_id,from_node,to_node,length_m,diameter_mm",
        "ID,Node1,Node2,L (m),ID (mm)",
        "Pipe_id,Pipe_node1,Pipe_node2,Length [m],Inner Diameter [mm]",
        "Section ID,Beginning Node,Ending Node,Length [m],Bore [mm]",
        "Label,Start Node,Stop Node,Length,Diameter\n,,,m,mm",
    ],
)
def test_headings_of_links(header):
    save(pipes=f"{header}\n{PIPE_ROWS}")
    answer = parts()
    assert (answer["B"]["pressure"], answer["spur"]["flow"]) == (PRESSURE_AT_B, approx(0.006))


def test_us_units_and_a_cells_own_unit():
    save(
        "Node,Head (ft),Elevation (ft),Demand (gpm)\ntank,200,,\nB,,15 m,100\n",
        "From,To,Length (ft),Diameter (in)\ntank,B,1000,4\n",
    )
    loss = head_loss(100 * 3.785411784e-3 / 60, 0.1016, 304.8, 45e-6)
    assert pressure_at_b() == approx(1000 * G * (60.96 - loss - 15))


@pytest.mark.parametrize("heading", ["Level (m)", "Elevation (m)", "Demand (L/s)", "Length (m)"])
def test_a_unit_is_never_guessed(heading):
    bare = heading.split()[0]
    save(NODES.replace(heading, bare), PIPES.replace(heading, bare))
    message = refusal(RUN)
    assert "has no unit" in message
    assert f"{bare}={bare.lower()}:UNIT" in message


@pytest.mark.parametrize(
    "column",
    [
        '["Nudo=name", "Nivel=level:m", "Cota=elevation:m", "Gasto=demand:L/s"]',
        '{ Nudo = "name", Nivel = "level:m", Cota = "elevation:m", Gasto = "demand:L/s" }',
    ],
)
def test_column_names_any_heading(column):
    save(
        f"Nudo,Nivel,Cota,Gasto\n{NODE_ROWS}",
        f"Tramo,De,A,Largo,Ancho\n{PIPE_ROWS}",
        for_nodes=f", column = {column}",
        for_links=', column = ["De=from", "A=to", "Largo=length:m", "Ancho=diameter:mm"]',
    )
    assert pressure_at_b() == PRESSURE_AT_B


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings_with_semicolons_and_decimal_commas(encoding):
    def as_saved(table):
        table = table.replace(",", ";").replace(".", ",").replace("tank", "Château")
        return table.replace("\n", "\r\n").encode(encoding)

    save(as_saved(NODES), as_saved(PIPES))
    answer = parts()
    assert (answer["Château"]["head"], answer["B"]["pressure"]) == (60, PRESSURE_AT_B)


def test_a_named_encoding():
    nodes, pipes = (table.replace("tank", "бак") for table in (NODES, PIPES))
    save(nodes.encode("cp1251"), pipes, for_nodes=', encoding = "cp1251"')
    assert parts()["бак"]["demand"] == approx(-0.01)


def save_workbook(last_length=250.5):
    book = openpyxl.Workbook()
    book.active.append(["Edit the yellow cells."])
    sheets = {
        "Nodes": [NODE_HEADER.split(","), [1, 60], [2, None, 12.5, 4], [3.0, None, 15, 6]],
        "Pipes": [
            ["Mains"],
            [],
            PIPE_HEADER.split(","),
            ["feed", 1, "2", 100, 100],
            ["spur", 2.0, 3, last_length, 80],
        ],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("net.xlsx")
    nodes, links = (f'{{ file = "net.xlsx", sheet = "{name}" }}' for name in sheets)
    written("net.toml", f"{WATER}nodes = {nodes}\nlinks = {links}")


def test_two_sheets_of_a_workbook_with_numbers_for_names():
    save_workbook()
    assert parts()["3"]["pressure"] == PRESSURE_AT_B


def test_a_formula_that_was_never_calculated_is_refused_by_its_row():
    save_workbook("=200+50")
    assert "net.xlsx: row 5: length is the formula" in refusal(RUN)


def test_tables_are_found_beside_the_networks_file():
    save()
    Path("job").mkdir()
    for name in ("net.toml", "nodes.csv", "pipes.csv"):
        Path(name).rename(f"job/{name}")
    assert parts("network job/net.toml")["B"]["pressure"] == PRESSURE_AT_B


@pytest.mark.parametrize(
    ("file", "row", "reason"),
    [
        ("nodes", "C,,high,1", "elevation"),
        ("nodes", "C,,,1", "its elevation is blank"),
        ("nodes", "C,,10,NaN", "its demand is 'NaN'"),
        ("nodes", "C,,10,N/A", "its demand is 'N/A'"),
        ("nodes", "C,50,,1", "cannot also have a demand"),
        ("nodes", "C,3,10,", "is not a depth"),
        ("nodes", "A,,10,1", "two nodes are named 'A'"),
        ("nodes", ",,10,1", "it needs a name"),
        ("nodes", "C,,10,1,5", "more cells than the header"),
        ("pipes", "x,A,Z,10,80", "no node named 'Z'"),
        ("pipes", "x,A,,10,80", "it needs from and to"),
        ("pipes", "x,A,B,-10,80", "length"),
        ("pipes", "x,A,B,10,", "diameter"),
        ("pipes", "x,A,B,,80", "length"),
    ],
)
def test_errors_give_the_spreadsheets_row(file, row, reason):
    tables = {"nodes": NODES, "pipes": f"Mains\n{PIPES}"}
    tables[file] += f"\n{row}\n"
    save(**tables)
    message = refusal(RUN)
    assert [text for text in (f"{file}.csv", "row 6", reason) if text not in message] == []


@pytest.mark.parametrize("heading", ["Roughness (mm)", "K"])
def test_a_pipes_unknown_input_is_not_replaced_by_a_default(heading):
    save(pipes=with_column(PIPES, heading, 2, "NaN"))
    assert f"row 3: its {heading.split()[0].lower()} is 'NaN'" in refusal(RUN)


def test_an_unknown_cell_is_allowed_where_its_value_is_not_needed():
    nodes = f"{NODE_HEADER}\ntank,60,N/A,N/A\nS,NaN,0,0\nA,NaN,12.5,4\nB,NaN,15,NaN\n"
    pipes = (
        f"{PIPE_HEADER},Roughness (mm),Material\nlift,tank,S,NaN,NaN,NaN,NaN\n"
        "feed,S,A,100,100,0.045,NaN\nspur,A,B,250.5,80,NaN,commercial steel\n"
    )
    more = """
    node = [{ name = "B", demand = "6 L/s" }]
    link = [{ name = "lift", pump.head = "20 m" }, { name = "spur", roughness = "0.045 mm" }]
    """
    save(nodes, pipes, more, top='fluid = "water-textbook"\n')
    assert parts()["B"]["head"] == approx(HEAD_AT_B + 20)


def test_a_footnote_is_skipped_with_a_note():
    save(f"{NODES}\nThese demands are for the peak hour.\n")
    assert pressure_at_b() == PRESSURE_AT_B
    assert "row 6 is a footnote" in notes()


@pytest.mark.parametrize(
    "heading",
    ["Fire demand (L/s)", "Node_discharge", "Verbrauch [m3/h]", "Druck_bar", "Node_coord3"],
)
def test_a_column_that_may_be_a_nodes_input_is_refused_until_it_is_kept(heading):
    nodes = with_column(NODES, heading, "", 2, 3)
    save(nodes)
    assert f"column '{heading}' may be an input" in refusal(RUN)
    save(nodes, for_nodes=f', keep = ["{heading}"]')
    assert pressure_at_b() == PRESSURE_AT_B


def test_a_column_of_lengths_may_be_the_elevation_unless_another_is():
    save(NODES.replace("Elevation", "Cota"))
    assert "column 'Cota (m)' may be an input" in refusal(RUN)
    save(with_column(NODES, "Cover (m)", "", 1.2, 0.9))
    assert pressure_at_b() == PRESSURE_AT_B
    assert "passed through: 'Cover (m)'" in notes()


@pytest.mark.parametrize("heading", ["start_node_height", "End elevation (m)", "Pump head (m)"])
def test_a_column_that_may_be_a_links_input_is_refused(heading):
    save(pipes=with_column(PIPES, heading, 5, 7))
    assert f"column '{heading}'" in refusal(RUN)


def test_two_columns_for_one_key_are_refused():
    save(with_column(NODES, "Base demand (L/s)", "", 1, 2))
    assert "could each be the demand" in refusal(RUN)


def test_a_row_counter_is_not_taken_for_the_name():
    save(f"No.,{NODE_HEADER}\n1,tank,60,,\n2,A,,12.5,4\n3,B,,15,6\n")
    assert pressure_at_b() == PRESSURE_AT_B


def test_two_numberings_of_the_nodes_are_refused_until_one_is_chosen():
    nodes = f"ID,{NODE_HEADER}\n1,1,60,,\n2,3,,15,6\n3,2,,12.5,4\n"
    pipes = f"{PIPE_HEADER}\nfeed,1,2,100,100\nspur,2,3,250.5,80\n"
    save(nodes, pipes)
    assert "'ID' and 'Node' could each be the name" in refusal(RUN)
    save(nodes, pipes, for_nodes=', column = ["Node=name"]')
    assert parts()["3"]["pressure"] == PRESSURE_AT_B


def test_a_reservoir_with_no_level_stands_at_its_elevation():
    save("Node,Type,Elevation (m),Demand (L/s)\ntank,Reservoir,60,0\nA,J,12.5,4\nB,J,15,6\n")
    assert pressure_at_b() == PRESSURE_AT_B
    assert parts(f"{RUN} --set tank.elevation=40m")["B"]["head"] == approx(HEAD_AT_B - 20)
    assert parts(f"{RUN} --set tank.level=65m")["B"]["head"] == approx(HEAD_AT_B + 5)


@pytest.mark.parametrize("heading", ["Level (m)", "Tank level (m)", "Water level (m)"])
def test_a_level_beside_an_elevation_may_be_a_depth(heading):
    nodes = NODES.replace("Level (m)", heading).replace("tank,60,", "tank,60,3")
    save(nodes)
    assert f"row 2: beside an elevation, '{heading}' may be the depth" in refusal(RUN)
    save(nodes, for_nodes=f', column = ["{heading}=level"]')
    assert pressure_at_b() == PRESSURE_AT_B


def test_a_level_may_be_a_depth_above_an_entrys_elevation():
    save(more='[[node]]\nname = "tank"\nelevation = "100 m"')
    assert "may be the depth" in refusal(RUN)


def test_a_pressure_is_not_added_to_a_head():
    nodes = NODES.replace("Level", "Head").replace("tank,60,", "tank,60,55")
    nodes = with_column(nodes, "Pressure (kPa)", 49, "", "")
    save(nodes)
    assert "a head already includes the pressure" in refusal(RUN)
    save(nodes, for_nodes=', keep = ["Pressure (kPa)"]')
    assert pressure_at_b() == PRESSURE_AT_B
    save(nodes, for_nodes=', column = ["Head (m)=level"]')
    assert parts()["B"]["head"] == approx(HEAD_AT_B + 49 / G)


def test_a_tank_needs_a_level():
    save("Node,Type,Elevation (m),Demand (L/s)\ntank,Tank,55,0\nA,J,12.5,4\nB,J,15,6\n")
    assert "row 2: it is a Tank, but has no level" in refusal(RUN)


def test_a_junctions_head_of_zero_is_not_fixed_and_any_other_is_refused():
    nodes = f"{NODE_HEADER},Type\ntank,60,,,source\nA,0,12.5,4,house\nB,{{}},15,6,junction\n"
    save(nodes.format(0))
    assert pressure_at_b() == PRESSURE_AT_B
    save(nodes.format(52))
    assert "row 4: its type is 'junction', but it has a level" in refusal(RUN)


def test_an_outfalls_pressure_of_zero_is_not_dropped():
    nodes = "Node,Type,Elevation (m),Pressure (kPa)\ntank,source,60,0\nA,junction,12,0\n"
    nodes += "B,outfall,15,0\n"
    save(nodes)
    flow = parts()["spur"]["flow"]
    assert head_loss(flow, 0.1, 100, 45e-6) + head_loss(flow, 0.08, 250.5, 45e-6) == approx(45)


@pytest.mark.parametrize(("heading", "cell"), [("Status", "Closed"), ("Status", "CV"), ("Check valve", "yes")])  # fmt: skip
def test_a_closed_link_or_a_check_valve_carries_no_flow(heading, cell):
    save(pipes=with_column(f"{PIPES}back,B,tank,50,100\n", heading, "", "", cell))
    assert pressure_at_b() == PRESSURE_AT_B


def test_a_status_of_one_is_open_but_zero_is_unclear():
    save(pipes=with_column(PIPES, "Pipe_status", 1, 1))
    assert pressure_at_b() == PRESSURE_AT_B
    save(pipes=with_column(PIPES, "Pipe_status", 1, 0))
    assert "row 3: its status is '0'" in refusal(RUN)


def test_a_type_that_names_materials_is_not_ignored():
    pipes, top = with_column(PIPES, "Type", "PVC", "PVC"), WATER.replace('roughness = "0.045 mm"', 'material = "steel"')  # fmt: skip
    save(pipes=pipes, top=top)
    assert "Type=material" in refusal(RUN)
    save(pipes=pipes, top='fluid = "water-textbook"\n', for_links=', column = ["Type=material"]')
    assert parts()["spur"]["head_loss"] == approx(head_loss(0.006, 0.08, 250.5, 1.5e-6))


def test_a_pump_in_the_table_must_be_described_in_the_file():
    pipes = with_column(PIPES, "Type", "Pipe", "Pump")
    save(pipes=pipes)
    assert "row 3: it is a Pump, which the table does not describe" in refusal(RUN)
    save(pipes=pipes, more='[[link]]\nname = "spur"\npump = { head = "20 m" }')
    assert parts()["B"]["head"] == approx(HEAD_AT_B + 20)


def test_entries_change_rows_and_add_parts():
    more = """
    node = [
        { name = "tank", level = "70 m" },
        { name = "B", demand = "1 L/s" },
        { name = "C", elevation = "5 m", demand = "5 L/s" },
    ]
    link = [
        { name = "spur", k = 3 },
        { name = "new", from = "B", to = "C", length = "40 m", diameter = "50 mm" },
    ]
    """
    save(more=more)
    answer = parts()
    head = HEAD_AT_A + 10 - head_loss(0.006, 0.08, 250.5, 45e-6, k=3)
    assert answer["B"]["pressure"] == approx(1000 * G * (head - 15))
    assert answer["C"]["head"] == approx(head - head_loss(0.005, 0.05, 40, 45e-6))


def test_an_entry_with_a_misspelt_name_is_not_ignored():
    save(more='[[node]]\nname = "Tank"\nlevel = "70 m"')
    assert "'Tank' is not in the table of nodes" in refusal(RUN)


def test_set_changes_a_cell():
    save()
    assert parts(f"{RUN} --set tank.level=65m")["B"]["head"] == approx(HEAD_AT_B + 5)


def test_tables_give_the_same_answer_as_entries():
    save(
        f"{NODE_HEADER},K-factor (L/min/bar^0.5)\ntank,60,,,\nA,,12,4,\nB,,15,6,\nC,,9,,80\n",
        f"{PIPE_HEADER},K,Valve flow (L/s),Valve pressure (kPa)\n"
        "a,tank,A,100,100,2,,\nb,A,B,250,80,,,\nc,tank,B,300,80,,2,\nd,B,C,20,40,,,200\n",
    )
    entries = """
    node = [
        { name = "tank", level = "60 m" },
        { name = "A", elevation = "12 m", demand = "4 L/s" },
        { name = "B", elevation = "15 m", demand = "6 L/s" },
        { name = "C", elevation = "9 m", k_factor = "80 L/min/bar^0.5" },
    ]
    link = [
        { name = "a", from = "tank", to = "A", length = "100 m", diameter = "100 mm", k = 2 },
        { name = "b", from = "A", to = "B", length = "250 m", diameter = "80 mm" },
        { name = "c", from = "tank", to = "B", length = "300 m", diameter = "80 mm", valve.flow = "2 L/s" },
        { name = "d", from = "B", to = "C", length = "20 m", diameter = "40 mm", valve.outlet_pressure = "200 kPa" },
    ]
    """
    answer = parts()
    assert answer == parts(f"network {written('entries.toml', WATER + entries)}")
    assert (answer["c"]["flow"], answer["d"]["flow"]) == approx((0.002, 80 * 2**0.5 / 60_000))


@pytest.mark.parametrize(("kind", "setting"), [("PSV", "150"), ("FCV", "150"), ("PRV", ""), ("Pump", "150")])  # fmt: skip
def test_a_link_is_not_solved_as_another_type_than_its_own(kind, setting):
    save(pipes=with_column(PIPES, "Type,Pressure setting (kPa)", "Pipe,", f"{kind},{setting}"))
    assert "the table does not describe" in refusal(RUN)


def test_a_pipes_setting_of_zero_only_fills_its_cell():
    save(pipes=with_column(PIPES, "Type,Pressure setting (kPa)", "Pipe,0", "Pipe,0"))
    assert pressure_at_b() == PRESSURE_AT_B


@pytest.mark.parametrize("kind", ["NRV", "Non-return valve", "CV"])
def test_a_non_return_valve_passes_no_flow_backwards(kind):
    save(pipes=with_column(f"{PIPES}back,B,tank,90,80\n", "Type", "Pipe", "Pipe", kind))
    assert pressure_at_b() == PRESSURE_AT_B


def test_an_entry_for_a_closed_row_opens_it_or_is_refused():
    pipes = with_column(PIPES, "Status", "open", "closed")
    save(pipes=pipes, more='[[link]]\nname = "spur"\nstatus = "open"')
    assert pressure_at_b() == PRESSURE_AT_B
    save(pipes=pipes, more='[[link]]\nname = "spur"\nk = 3')
    assert "would have no effect" in refusal(RUN)


def test_a_column_that_closes_links_with_yes_is_not_passed_over():
    save(pipes=with_column(PIPES, "Closed", "", "yes"))
    assert "may be an input" in refusal(RUN)


@pytest.mark.parametrize("kind", ["Pipe (CV)", "Swing check valve", "Closed pipe"])
def test_a_type_is_read_from_any_of_its_words(kind):
    save(pipes=with_column(f"{PIPES}back,B,tank,90,80\n", "Type", "Pipe", "Pipe", kind))
    assert pressure_at_b() == PRESSURE_AT_B


@pytest.mark.parametrize("kind", ["PRV", "Pump", "Pump with check valve"])
def test_a_loss_does_not_describe_a_reducing_valve_or_a_pump(kind):
    save(pipes=with_column(PIPES, "Type", "Pipe", kind), more='[[link]]\nname = "spur"\nk = 2')
    assert "the table does not describe" in refusal(RUN)


def test_a_link_with_no_name_is_added_to_by_the_names_of_its_ends():
    unnamed = "From,To,Length (m),Diameter (mm)\ntank,A,100,100\nA,B,250.5,80\n"
    save(pipes=unnamed, more='[[link]]\nname = "A-B"\nfixed_loss = "2 m"')
    assert pressure_at_b() == approx(1000 * G * (HEAD_AT_B - 17))


def test_a_number_in_a_workbook_has_a_decimal_point_whatever_its_neighbours_have():
    book = openpyxl.Workbook()
    book.active.append(["Pipe", "From", "To", "Length (km)", "Diameter (mm)"])
    book.active.append(["feed", "tank", "A", "0,1", 100])
    book.active.append(["spur", "A", "B", 1.125, 80])
    book.save("pipes.xlsx")
    save()
    written("net.toml", f'{WATER}nodes = "nodes.csv"\nlinks = "pipes.xlsx"')
    assert parts()["spur"]["head_loss"] == approx(head_loss(0.006, 0.08, 1125, 45e-6))


def test_a_link_beside_a_row_with_no_name_is_pointed_out():
    unnamed = "From,To,Length (m),Diameter (mm)\ntank,A,100,100\nA,B,250.5,80\n"
    save(pipes=unnamed, more='[[link]]\nfrom = "A"\nto = "B"\npump = { head = "1 m" }')
    assert "run beside the row 'A-B'" in notes()


def test_a_swept_input_with_the_name_of_a_result_is_pointed_out():
    save(more='[[node]]\nname = "tank"\nlevel = "60 m"\nelevation = "55 m"\npressure = "50 kPa"')
    report = solved(RUN, "--sweep", "tank.pressure=40kPa,50kPa", "--require", "tank.pressure>60kPa")
    assert "not the swept input" in " ".join(report["notes"])


@pytest.mark.parametrize(
    "tables",
    [{"pipes": with_column(PIPES, "", "", "closed")}, {"nodes": with_column(NODES, "", "", 0, 4)}],
)
def test_a_column_with_no_heading_may_be_an_input(tables):
    save(**tables)
    assert "may be an input" in refusal(RUN)


def test_a_column_with_no_heading_is_named_in_the_notes():
    save(pipes=with_column(PIPES, "", "", "new"))
    assert "passed through: '#6'" in notes()


def test_a_column_of_valve_types_is_not_passed_over():
    save(pipes=with_column(PIPES, "Valve type", "", "NRV"))
    assert "may be an input" in refusal(RUN)


def test_an_unknown_level_is_not_taken_for_the_elevation():
    save(
        nodes="Node,Type,Head (m),Elevation (m),Demand (L/s)\ntank,reservoir,NaN,60,\nA,,,12,4\nB,,,15,6\n"
    )
    assert "not known" in refusal(RUN)


def test_an_unknown_resistance_is_not_taken_for_none():
    save(pipes=with_column(PIPES, "Resistance (s2/m5)", 20000, "N/A"))
    assert "not known" in refusal(RUN)


@pytest.mark.parametrize(
    "rows",
    ["tank,Tank,40,60,,\nB,Drain node,12,,0,\n", "tank,Tank,40,N/A,0,\nB,Junction,12,,,6\n"],
)
def test_a_pressure_of_zero_hides_neither_an_outlet_nor_an_unknown_level(rows):
    header = "Node,Type,Elevation (m),Surface level (m),Pressure (kPa),Demand (L/s)"
    save(nodes=f"{header}\nA,Junction,10,,,4\n{rows}")
    assert "its type is 'Drain node'" in refusal(RUN) or "not known" in refusal(RUN)

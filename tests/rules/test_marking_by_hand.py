"""Showing more of a right solution never fails it, and the chart's error is allowed only once."""

import pytest
from driver import EXAMPLES, LINE, cli, results, written

# Colebrook gives f = 0.0148 here, which a chart gives as 0.014. Each answer is worked with 0.014.
PIPE = "-D 300mm -L 1000m -e 0.045mm"
SEGMENT = 'name = "a", length = "1000 m", diameter = "300 mm"'
BRANCH = 'name = "b", length = "1000 m", diameter = "150 mm"'


def passes(line, *values):
    top = 'roughness = "0.045 mm"\n'
    written("one.toml", f"{top}rise = '-10 m'\nsegment = [{{ {SEGMENT} }}]")
    written("two.toml", f"{top}flow = '150 L/s'\nsegment = [{{ parallel = [{{ {SEGMENT} }}, {{ {BRANCH} }}] }}]")  # fmt: skip
    ran = cli(f"{line} --by-hand", *(f"--expect={value}" for value in values))
    assert ran.code < 2, ran.err
    return ran.code == 0


@pytest.mark.parametrize(
    ("line", "answer", "steps"),
    [
        ("system one.toml", "flow=145L/s", ["a.friction_factor=0.014"]),
        ("system two.toml", "head_loss=8.02m", ["a.friction_factor=0.014", "b.friction_factor=0.018"]),
        ("system two.toml", "b.flow=20.2L/s", ["a.friction_factor=0.014", "b.friction_factor=0.018"]),
        (f"solve --find rise -Q 130L/s {PIPE} --p1 0 --p2 0", "rise=-8.05m", ["friction_factor=0.014"]),
        (f"headloss -Q 130L/s {PIPE} --manometer-fluid mercury", "manometer=637mm", ["friction_factor=0.014"]),
        (f"pump-power -Q 130L/s {PIPE} --efficiency 70%", "shaft_power=14.6kW", ["velocity=1.84m/s", "head_loss=8.05m"]),
    ],
)  # fmt: skip
def test_a_right_answer_passes_with_or_without_its_steps(line, answer, steps):
    assert passes(line, answer)
    assert passes(line, answer, *steps)


@pytest.mark.parametrize(
    "values",
    [
        ["shaft_power=14.6kW", "electrical_power=14.6kW"],
        ["head_loss=8.05m", "pump_head=7.60m", "hydraulic_power=9.15kW", "shaft_power=12.4kW"],
    ],
)
def test_the_error_of_a_chart_is_not_allowed_again_at_a_later_step(values):
    line = f"pump-power -Q 130L/s {PIPE} --efficiency 70% --motor-efficiency 95%"
    assert not passes(line, "velocity=1.84m/s", *values)


def test_a_step_that_is_rounded_to_one_digit_does_not_excuse_the_answer():
    line = "headloss -Q 8.2L/s -D 100mm -L 100m -e 0.045mm"
    assert not passes(line, "velocity=1m/s", "friction_factor=0.020", "head_loss=1.02m")


@pytest.mark.parametrize(
    ("line", "value", "is_right"),
    [
        # The exact final flow is 0.1019 L/s. Holding the first f all the way down gives 0.125.
        ("flowrate -D 25mm -L 30m -e 0.0015mm --rise=-2m --tank-area 1m2 --drawdown 1.9m", "final_flow=0.125L/s", False),
        # 300 − 9.81 × 30.1653
        ("headloss -Q 5L/s -D 100mm -L 40m -f 0.02 --density 1000kg/m3 --rise 30m --p1 300kPa", "p2=4.08kPa", True),
        ("diameter -Q 10L/s -L 100m -e 0.045mm --head-loss 1.42m --schedule 40", "standard_diameter=115.0mm", False),
    ],
)  # fmt: skip
def test_only_what_paper_can_give_is_allowed(line, value, is_right):
    assert passes(line, value) == is_right


@pytest.mark.parametrize(
    ("line", "heading", "answer"),
    [
        ("headloss -K 8", "h_f [m]", "1.61"),
        ("headloss --rise 20m", "answer [kPa]", "212"),
        ("pump-power --rise 20m --efficiency 75%", "answer [kW]", "2.82"),
    ],
)
def test_a_column_of_answers_is_marked_as_the_result_that_it_names(line, heading, answer):
    table = written("t.csv", f"name,{heading}\nA,{answer}\n")
    assert cli(f"grade {line} -Q 10L/s -D 100mm -L 100m -e 0.045mm", table).code == 0


def test_a_short_pipes_chart_error_is_not_allowed_in_a_long_one():
    header = '{ length = "5 m", diameter = "600 mm", roughness = "0 m" }'  # f = 0.0121
    main = '{ length = "900 m", diameter = "300 mm", roughness = "1.4 mm" }'  # f = 0.0297
    line = "system " + written("s.toml", f'flow = "300 L/s"\nsegment = [{header}, {main}]')
    loss = results(line)["head_loss"]
    assert [passes(line, f"head_loss={loss * x:.4g}m") for x in (1.022, 1.05)] == [True, False]


def test_rounding_does_not_cross_the_laminar_limit():
    line = "headloss -Q 0.1799L/s -D 100mm -L 1000m -e 0.045mm --fluid water-textbook"  # Re 2291
    assert not passes(line, "head_loss=0.0100m")


def test_a_students_density_does_not_override_the_teachers():
    table = written("t.csv", "density [kg/m3],dp [kPa]\n850,34.6\n1000,40.7\n")  # 128 μ L Q/(π D⁴)
    flags = "-Q 10L/s -D 100mm -L 100m --specific-gravity 0.85 --kinematic-viscosity 1e-4m2/s"
    assert [row["passed"] for row in cli(f"grade headloss {flags}", table).rows] == ["true", "false"]  # fmt: skip


@pytest.mark.parametrize(
    ("line", "plain", "pasted"),
    [
        (f"{LINE} --rise=-12.3m", "pressure_drop=-100.0kPa", "pressure_drop=\u2212100.0kPa"),
        (LINE, "head_loss=1.65m~0.1%", "head_loss=1.65m\uff5e0.1%"),
        ("headloss -Q 10L/s -D 100mm -L 6.62m -f 0.0195", "pressure_drop=1.000kPa", "pressure_drop=1.000e3Pa"),
    ],
)  # fmt: skip
def test_another_spelling_of_a_wrong_answer_is_as_wrong(line, plain, pasted):
    assert [cli(f"{line} --by-hand --expect {text}").code for text in (plain, pasted)] == [1, 1]


def test_the_npsh_of_a_system_follows_from_the_users_flow():
    system = f"system {EXAMPLES}/pumped-main.toml"
    npsh = float(cli(f"{system} -Q 15L/s --value npsh_available").out)
    said = cli(f"{system} --expect flow=15L/s --expect npsh_available={npsh:.2f}m").said
    assert "npsh_available follows correctly" in said


def test_a_round_number_is_not_given_more_room_than_its_neighbours():
    sizing = "diameter -Q 10L/s -L 100m -e 0.045mm --head-loss 2.1m --by-hand"  # 94.84 mm
    assert [cli(f"{sizing} --expect diameter={d}mm").code for d in (95, 98, 100)] == [0, 1, 1]


@pytest.mark.parametrize("pattern", ["0.00", "0.00E+00", "_(* #,##0.00_)"])
def test_a_workbooks_trailing_zeros_count_as_digits(pattern):
    from openpyxl import Workbook

    book = Workbook()
    for row in (["student", "head_loss [m]"], ["A", 1.61], ["B", 1.7], ["C", 1.5]):
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = pattern
    book.save("t.xlsx")
    rows = cli(f"grade {LINE.replace('headloss', 'headloss t.xlsx')} --format csv").rows
    assert [row["passed"] for row in rows] == ["true", "false", "false"]


def test_a_value_that_was_rounded_too_coarsely_is_blamed_for_what_follows():
    line = "headloss -Q 10L/s -D 100mm -L 100m -f 0.0205 --by-hand"
    ran = cli(f"{line} --expect friction_factor=0.021 --expect head_loss=1.736m --json")
    assert [check["passed"] for check in ran.data["checks"]] == [False, False]


def test_a_fall_is_marked_alike_with_either_sign():
    line = "solve --find slope -Q 200L/s -D 400mm -e 1mm --by-hand --expect slope"
    assert [cli(f"{line}={sign}0.84%").code for sign in "+-"] == [0, 0]


@pytest.mark.parametrize(
    ("line", "right", "between"),
    [
        ("diameter -Q 10L/s -L 100m --material steel --head-loss 1.45m --schedule 40", "standard_head_loss=1.45m", "standard_head_loss=0.9m"),
        ("solve --find viscosity -Q 1L/s -D 100mm -L 100m -e 0.045mm --density 1000kg/m3 --head-loss 0.04m", "viscosity=9.6cP", "viscosity=6cP"),
    ],
)  # fmt: skip
def test_the_allowance_never_spans_a_jump(line, right, between):
    assert [cli(f"{line} --by-hand --expect {text}").code for text in (right, between)] == [0, 1]


def test_a_chart_reading_is_not_blamed_for_a_coarse_velocity():
    own = "--expect velocity=1.3m/s --expect friction_factor=0.02 --expect head_loss=1.72m"
    checks = cli(f"{LINE} --by-hand {own} --json").data["checks"]
    assert [check["passed"] for check in checks] == [False, True, False]


def test_a_pumps_power_follows_from_the_users_own_head():
    own = "--expect pump.pump_head=35m --expect pump.shaft_power=11.35kW"
    assert "shaft_power follows correctly" in cli(f"system {EXAMPLES}/pumped-main.toml {own}").said


def test_a_reynolds_number_may_not_be_rounded_across_the_laminar_limit():
    line = "headloss -Q 18L/s -D 100mm -L 100m -e 0.045mm --viscosity 100cSt --by-hand"  # Re = 2292
    own = "--expect reynolds=2300 --expect friction_factor=0.048 --expect head_loss=12.8m"
    ran = cli(f"{line} {own}")
    assert (ran.code, "rounded across the limit" in ran.said) == (1, True)
    assert cli(f"{line} --expect reynolds=2300 --expect head_loss=7.48m").code == 0


def test_a_nominal_size_is_not_taken_for_a_rounded_bore():
    line = "headloss --nps 4 --schedule 40 -Q 10L/s -L 100m -e 0.045mm --by-hand"
    assert (
        "nominal-diameter" in cli(f"{line} --expect diameter=100mm --expect head_loss=1.61m").said
    )


@pytest.mark.parametrize("prefix", ["", "standard_pipe."])
def test_the_only_pipe_of_a_system_is_followed_through_by_either_name(prefix):
    pipe = 'name = "standard_pipe", length = "400 m", diameter = "200 mm", material = "steel"'
    written("a.toml", f'flow = "30 L/s"\nsegment = [{{ {pipe} }}]')
    own = f"--expect {prefix}velocity=1.91m/s --expect {prefix}reynolds=381000"
    assert "reynolds follows correctly" in cli(f"system a.toml {own}").said


@pytest.mark.parametrize(
    ("heading", "flags"),
    [("efficiency [%]", ""), ("Pump eff (%)", "--column 'Pump eff (%)=efficiency:%'")],
)
def test_an_input_in_a_column_sets_the_question_as_a_flag_does(heading, flags):
    rows = "A,70,11.6,1.62\nB,70,11.6,1.14\nC,70,11.6,\n"
    written("t.csv", f"student,{heading},pump_head [m],power [kW]\n{rows}")
    line = f"grade pump-power t.csv -Q 10L/s -D 100mm -L 100m -e 0.045mm --rise 10m {flags}"
    assert [row["passed"] for row in cli(f"{line} --format csv").rows] == ["true", "false", "false"]


def test_a_velocity_is_the_final_answer_when_no_column_holds_the_flow():
    written("t.csv", "student,length [m],f,V [m/s]\nB,500,0.0262,\nC,500,,1.34\n")
    line = "grade flowrate t.csv -D 100mm --material cast-iron --head-loss 12m --format csv"
    assert [row["passed"] for row in cli(line).rows] == ["false", "true"]


def test_a_column_of_nominal_sizes_is_marked_when_a_size_is_to_be_chosen():
    written(
        "t.csv", "student,length [m],diameter [mm],NPS\nA,100,87,3 1/2\nB,100,87,DN90\nC,100,87,3\n"
    )
    line = "grade diameter t.csv -Q 10L/s -e 0.045mm --head-loss 3.2m --schedule 40 --format csv"
    assert [row["passed"] for row in cli(line).rows] == ["true", "true", "false"]


@pytest.mark.parametrize(("bore", "size", "code"), [(78.3, 3.5, 0), (78.6, 3, 1), (77.8, 3, 0)])
def test_a_standard_size_must_suit_the_users_own_diameter(bore, size, code):
    line = "diameter -Q 10L/s -L 100m -e 0.045mm --head-loss 5.5m --schedule 40 --by-hand"
    assert cli(f"{line} --expect diameter={bore}mm --expect standard_nps={size}").code == code


def test_an_end_pressure_is_marked_by_its_change_along_the_pipe():
    rows = (
        "a,1.61,984\nb,1.61,984.2\nc,1.61,1000\nd,1.61,998.4\ne,,1015.8\n"  # the drop is 15.79 kPa
    )
    written("t.csv", f"student,head_loss [m],p2 [kPa]\n{rows}")
    ran = cli(f"grade {LINE.replace('headloss', 'headloss t.csv')} --p1 1000kPa --format csv")
    assert [row["passed"] for row in ran.rows] == ["true", "true", "false", "false", "false"]


def test_a_tolerance_does_not_apply_to_a_nominal_size():
    written("t.csv", "student,NPS\na,22\nb,20\n")
    line = "grade diameter t.csv -Q 400L/s -L 100m -e 0.045mm --head-loss 0.45m --schedule STD"
    assert [row["passed"] for row in cli(f"{line} --within 10% --format csv").rows] == [
        "true",
        "false",
    ]


def test_answers_with_a_power_of_ten_show_what_they_are():
    written("t.csv", "student,answer\na,3.14e4 Pa\nb,1.58e4 Pa\n")
    ran = cli(f"grade {LINE.replace('headloss', 'headloss t.csv')} --rise 1.6m --format csv")
    assert [row["passed"] for row in ran.rows] == ["true", "false"]


@pytest.mark.parametrize(
    ("rise", "right", "without_loss"), [(0, [1984, 1980], 2000), (90, [1103, 1101.3], 1119.0)]
)
def test_neither_a_round_pressure_nor_a_rise_hides_the_loss(rise, right, without_loss):
    written("t.csv", "student,p2 [kPa]\n" + "".join(f"a,{p2}\n" for p2 in (*right, without_loss)))
    line = f"grade {LINE.replace('headloss', 'headloss t.csv')} --p1 2000kPa --rise {rise}m"
    assert [row["passed"] for row in cli(f"{line} --format csv").rows] == ["true", "true", "false"]


@pytest.mark.parametrize(
    ("command", "heading", "right", "without_loss"),
    [
        ("headloss t.csv -Q 5L/s --p2 0kPa --rise 30m", "p1 [kPa]", 298, 294),
        ("solve t.csv -Q 10L/s --find z1 --z2 150m --inlet reservoir --outlet reservoir", "z1 [m]", 151.6, 150),
    ],
)  # fmt: skip
def test_neither_an_open_end_nor_a_datum_hides_the_loss(command, heading, right, without_loss):
    written("t.csv", f"student,{heading}\na,{right}\nb,{without_loss}\n")
    rows = cli(f"grade {command} -D 100mm -L 100m -e 0.045mm --format csv").rows
    assert [row["passed"] for row in rows] == ["true", "false"]


@pytest.mark.parametrize(
    ("heading", "flag"), [("equivalent length [m]", "-K 3"), ("Le [m]", "--equivalent-length 300D")]
)
def test_a_students_equivalent_length_is_not_added_to_the_teachers_losses(heading, flag):
    written("t.csv", f"student,hL [m],{heading}\na,1.86,15.4\n")
    assert (
        "a student's sum" in cli(f"grade {LINE.replace('headloss', 'headloss t.csv')} {flag}").said
    )


STEEL = "-Q 10L/s -D 100mm -e 0.045mm"  # which loses 1.6126 m in 100 m, by fluids


@pytest.mark.parametrize(
    ("line", "heading", "right", "without_loss"),
    [
        ("solve -L 120m --find rise --p1 1000kPa --p2 0", "rise [m]", 100.2, 102.2),
        ("solve -L 120m --find z2 --z1 0 --p1 1000kPa --p2 0", "z2 [m]", 100.2, 102.2),
        ("headloss -L 200m --rise 180m --p2 0", "dp [kPa]", 1794, 1762),
        ("headloss -L 200m --rise 180m --p2 0", "p1 [kPa]", 1794, 1762),
    ],
)
def test_no_height_or_pressure_hides_a_missing_loss(line, heading, right, without_loss):
    table = written("t.csv", f"student,{heading}\na,{right}\nb,{without_loss}\n")
    assert [row["passed"] for row in cli(f"grade {line} {STEEL}", table).rows] == ["true", "false"]


def test_a_line_pressure_does_not_hide_the_mistake():
    table = written("t.csv", "student,p2 [kPa]\na,2000.0\n")
    hints = cli(f"grade headloss {STEEL} -L 100m --p1 2000kPa", table).rows[0]["hints"]
    assert "friction-omitted" in hints


def test_both_losses_are_needed_where_no_column_holds_their_sum():
    table = written("t.csv", "student,hm [m],hf [m]\na,0.165,1.61\nb,,1.61\nc,0.165,\n")
    rows = cli(f"grade headloss {STEEL} -L 100m -K 2", table).rows
    assert [row["passed"] for row in rows] == ["true", "false", "false"]


@pytest.mark.parametrize(
    ("line", "heading", "right", "wrong"),
    [
        (  # ρ/2 (Q / C A)² (1 − β⁴) = 5.658 kPa
            "meter -Q 10L/s -D 100mm --bore 60mm --discharge-coefficient 0.98 --p1 500kPa",
            "p2", (494.3, 494), (500, 503, 485),
        ),
        ("solve --find p2 -Q 10L/s -D 100mm --outlet 80mm --p1 300kPa --rise 10m", "p2", (200.94, 201), (202.11,)),
        (
            "meter -Q 4L/s -D 100mm --bore 70mm --p1 100kPa --rise 0.75m --discharge-coefficient 0.98",
            "p2", (92.23, 92.2), (92.10,),
        ),
        ("headloss -Q 2L/s -D 50mm -L 2m -e 0.045mm --outlet 15.6mm", "dp", (54.6, 55.0), (57,)),
    ],
)  # fmt: skip
def test_a_change_in_velocity_is_judged_as_a_loss_is(line, heading, right, wrong):
    rows = "".join(f"s{value},{value}\n" for value in (*right, *wrong))
    marks = cli(f"grade {line}", written("t.csv", f"student,{heading} [kPa]\n{rows}")).rows
    assert [row["passed"] for row in marks] == ["true"] * len(right) + ["false"] * len(wrong)


@pytest.mark.parametrize(("rise", "is_said"), [(100, True), (10, False)])
def test_a_lift_that_could_hide_the_loss_is_pointed_out(rise, is_said):
    table = written("t.csv", f"student,pump_head [m]\na,{rise + 1.6}\n")
    ran = cli(f"grade pump-power {STEEL} -L 100m --rise {rise}m", table)
    assert ("an answer without them" in ran.said) == is_said


def test_a_missing_loss_is_named_despite_textbook_constants():
    table = written("t.csv", "student,dp [kPa]\na,490.5\n")  # 1000 × 9.81 × 50
    row = cli(f"grade headloss {STEEL} -L 100m --rise 50m", table).rows[0]
    assert row["hints"].startswith("friction-omitted")


@pytest.mark.parametrize("students", [1, 4])
@pytest.mark.parametrize(
    ("line", "heading", "right", "lossless"),
    [
        ("pump-power -L 300m --rise 100m", "pump_head [m]", 105, 100),
        ("pump-power -L 10m --rise 100m --fixed-loss 4.5m", "pump_head [m]", 105, 100),
        ("solve --find p2 -L 12m --p1 100kPa --rise=-40m", "p2 [kPa]", 489.7, 491.5),
        ("solve --find fixed_loss -L 100m --p1 1300kPa --p2 0", "fixed_loss [m]", 131.2, 132.8),
        ("solve --find length --p1 300kPa --p2 0 --slope 90%", "length [m]", 33.45, 34.05),
        ("pump-power -L 30m --rise 10m", "pump_head [m]", 10.5, 10),
        ("turbine-power -L 300m --rise=-120m", "turbine_head [m]", 115, 120),
        ("pump-power -L 100m --rise 100m", "pump_pressure_rise [kPa]", 995, 978.9),
        ("solve -L 100m --rise 100m --find pump_power", "pump_power [kW]", 9.95, 9.79),
        ("headloss -L 10m --p1 0 --inlet reservoir --rise=-5m", "npsh_available [m]", 15, 15.1),
        ("headloss -L 15m --rise 100m", "dp [kPa]", 981, 978.9),
    ],
)
def test_an_answer_without_losses_fails_or_is_warned_of(line, heading, right, lossless, students):
    rows = f"a,{right}\nb,{lossless}\n" * students
    report = cli(
        f"grade {line} {STEEL} --json", written("t.csv", f"student,{heading}\n{rows}")
    ).data
    first, second = (student["passed"] for student in report["students"][:2])
    assert first
    assert second == ("without them may pass" in " ".join(report["notes"]))


def test_a_small_pressure_has_the_allowance_of_its_change():
    table = written("t.csv", "student,head_loss [m],p2 [kPa]\na,1.61,19.9\n")  # with 1000 × 9.81
    assert cli(f"grade headloss {STEEL} -L 100m --rise 30m --p1 330kPa", table).code == 0


def test_a_suction_lift_is_allowed_rounded_constants():
    table = written("t.csv", "student,x\na,4.02\nb,4.3\n")  # (101.3 − 2.34)/9.81 − 6 − 0.0645
    line = f"grade solve --find rise --target npsh_available=6m {STEEL} -L 4m --inlet reservoir"
    rows = cli(line, table, "--answer", "x=rise:m").rows
    assert [row["passed"] for row in rows] == ["true", "false"]


def test_a_lossless_answer_that_passes_only_by_rounding_is_warned_of():
    line = "grade solve --find p2 -Q 20L/s -D 200mm -L 100m -e 0.045mm --p1 100kPa --rise=-40m"
    table = written("t.csv", "student,p2 [kPa]\na,492\n")  # the loss is 1.865 kPa, by fluids
    ran = cli(f"{line} --density 1000kg/m3 --viscosity 1cP", table)
    assert ran.code == 1 or "without them may pass" in ran.said


def test_a_roughness_from_a_rounded_f_may_be_low():
    line = "roughness -Q 10L/s -D 100mm -L 100m --head-loss 1.5m --by-hand"
    assert cli(f"{line} --expect roughness=0.0167mm").code == 0  # Colebrook, with f = 0.0181


def test_an_efficiency_that_is_found_is_an_answer():
    line = f"grade solve --find efficiency {STEEL} -L 100m --rise 100m --pump-power 15kW"
    rows = cli(line, written("t.csv", "student,efficiency [%]\na,66.3\nb,60\n")).rows
    assert [row["passed"] for row in rows] == ["true", "false"]


def test_a_lossless_length_by_hazen_williams_is_warned_of():
    line = "grade length -Q 10L/s -D 100mm --hazen-williams 130 --angle 90deg"
    ran = cli(f"{line} --pressure-drop 997.5kPa", written("t.csv", "s,length [m]\nb,101.9\n"))
    assert "without them may pass" in ran.said


def test_a_length_from_a_low_chart_reading_passes():
    line = f"length {STEEL} --slope=-1.55% --pressure-drop 1kPa --by-hand"
    assert cli(f"{line} --expect length=500m").code == 0  # which f = 0.019 gives

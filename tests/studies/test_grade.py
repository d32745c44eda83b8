import random

import pytest
from diagnosis_experiment import checks
from driver import PIPE, cli, refusal, written
from student import ANSWERS, command_line, mistakes_in, set_problem, typed, work, work_with

GRADE = f"grade headloss t.csv -Q 10L/s {PIPE}"


def marks(text, line=GRADE):
    written("t.csv", text)
    ran = cli(line)
    return ran, [
        (row["passed"], row["first_wrong"], row["hints"].partition(" ")[0]) for row in ran.rows
    ]


def test_each_student_gets_a_verdict_and_the_class_a_tally():
    ran, found = marks(
        "name;V (m/s);f;Head loss [m]\nA;1,27;0,020;1,65\nB;1,27;0,0195;0,403\nC;;;\nD;;;dunno\nE;;;5,29 ft\n"
    )
    assert found == [("true", "", ""), ("false", "head_loss", "fanning"), ("", "", ""), ("false", "", ""), ("true", "", "")]  # fmt: skip
    assert (ran.code, "2 passed, 2 failed, 1 not attempted" in ran.err, "fanning (1)" in ran.err) == (1, True, True)  # fmt: skip


def test_a_tolerance_replaces_the_allowance_for_paper():
    assert marks("s,head_loss [m]\nA,1.65\n", f"{GRADE} --within 1%")[1] == [("false", "head_loss", "rounding")]  # fmt: skip


def test_a_column_is_a_given_only_if_the_problem_needs_it():
    text = "s,Q (L/s),V (m/s),f,answer [m]\nA,10,1.27,0.0195,1.61\nB,bad,1,1,1\nC,10,5.09,0.0172,22.7\n"
    ran, found = marks(text, f"grade headloss t.csv {PIPE}")
    assert [passed for passed, *_ in found] == ["true", "false", "false"]
    assert (ran.code, found[2][1], "row 3: Not marked" in ran.err) == (2, "velocity", True)
    assert marks(text, f"grade headloss t.csv {PIPE} --answer Q")[1][2][1] == "flow"
    assert "'f' as friction_factor, " not in marks(text, "grade headloss t.csv -D 0.1m -L 100m")[0].err.partition("\n")[0]  # fmt: skip


def test_a_table_with_no_answers_is_refused():
    written("t.csv", "s,k\nA,1\n")
    assert "no column holds an answer" in refusal(GRADE)


@pytest.mark.parametrize("seed", range(12))
def test_a_class_is_marked_as_each_student_is_alone(seed):
    rng = random.Random(seed)
    shared = set_problem(rng)
    if shared["command"] == "headloss":
        shared["rise"] = 0.0  # beside a rise, grade is stricter about a pressure drop
    rows, expected = [], []
    for _ in range(8):
        problem = shared | {"k": rng.uniform(1, 15)}
        problem["drop"] = shared["drop"]
        try:
            values = work_with(problem, rng.choice(list(mistakes_in(problem, rng).values())))
            work(problem)
        except ValueError:
            continue
        if rng.random() < 0.5:
            values = {(name := ANSWERS[problem["command"]]): values[name]}
        cells = [typed(problem, n, values[n], 3) if n in values else "" for n in work(shared)]
        rows.append(",".join([str(problem["k"]), *cells]))
        alone = checks(problem, values, "--by-hand")
        expected.append(
            (all(c["passed"] for c in alone), {h["code"] for c in alone for h in c["hints"]})
        )
    command, _, flags = command_line(shared).replace(f"-K {shared['k']}", "").partition(" ")
    ran, _ = marks(
        "\n".join([",".join(["k", *work(shared)]), *rows]), f"grade {command} t.csv {flags}"
    )
    assert [(row["passed"] == "true", set(row["hints"].split())) for row in ran.rows] == expected


def test_a_value_must_follow_from_the_students_own_f():
    assert marks("s,f,head_loss [m]\nA,0.0200,1.653\n", f"{GRADE} -K 1")[1] == [("false", "head_loss", "minor-losses-omitted")]  # fmt: skip


def test_a_measured_loss_is_a_given_beside_a_wall():
    line = "grade friction t.csv -D 10mm -L 1m --material smooth"
    assert marks("s,Q [L/s],head_loss [m],f\nB,0.2,1.0,0.0302\n", line)[1] == [("true", "", "")]


def test_a_column_that_could_turn_the_marks_stops_the_run():
    written("t.csv", "s,K,hL [m]\nA,1.5,1.74\n")
    assert "a student's sum" in refusal(GRADE, "--fitting", "exit")
    written("t.csv", 's,Re,Q2 answer\nA,"127,000",99\n')
    assert "no column holds head_loss" in refusal(GRADE)
    assert cli(GRADE, "--keep", "Q2 answer").code == 0


def test_a_reynolds_number_may_group_its_thousands_with_the_other_mark():
    for table in ('s,Re,hL [m]\nA,"127,000",1.61\n', "s;Re;hL [m]\nA;127.000;1,61\n"):
        written("t.csv", table)
        assert cli(GRADE).code == 0
    written("t.csv", "s,Re,hL [m]\nA,127.000,1.61\n")
    assert cli(GRADE).code == 1


def test_slips_of_under_two_percent_at_each_step_do_not_add_up_to_a_pass():
    table = "s,V [m/s],Re,f,head_loss [m]\nA,1.27,127000,0.020,1.65\nB,1.297,129000,0.0200,1.745\n"
    assert [mark[0] for mark in marks(table)[1]] == ["true", "false"]


@pytest.mark.parametrize(("f", "code"), [("0.0101", 0), ("0.011", 1)])
def test_a_measured_friction_factor_gets_no_allowance_for_a_chart(f, code):
    # f = 2 g D h/(L V²) = 0.01010
    line = "friction -Q 1000L/s -D 600mm -L 100m --head-loss 1.074m --expect velocity=3.54m/s"
    assert cli(f"{line} --expect friction_factor={f} --by-hand").code == code


def test_trailing_zeros_count_with_a_decimal_comma():
    line = "grade headloss t.csv -Q 10L/s -D 100mm -f 0.02 -L 632m"  # which loses 10.45 m
    assert [mark[0] for mark in marks("s;head_loss [m]\nA;10,00\nB;10,4\n", line)[1]] == ["false", "true"]  # fmt: skip


def test_a_bare_tolerance_that_would_pass_anything_is_refused():
    written("t.csv", "s,head_loss [m]\nA,3\n")
    assert "Did you mean 5%?" in refusal(f"{GRADE} --within 5")
    assert "Did you mean ~5%?" in refusal(f"headloss -Q 10L/s {PIPE} --expect friction_factor=0.03~5")  # fmt: skip


def test_an_expected_uncertainty_leaves_the_allowance_for_paper_in_place():
    line = f"headloss -Q 10L/s±2% {PIPE} --expect head_loss=1.655m --by-hand"
    assert cli(f"{line} --expect head_loss.uncertainty=0.06m~10%").code == 0


@pytest.mark.parametrize(
    ("line", "table", "answers"),
    [
        ("diameter -Q 10L/s -e 0.045mm -L 100m", "head_loss [m],V [m/s],D [mm]\n5,2.0,79.8\n6,2.15,76.9", "'V [m/s]' as velocity, 'D [mm]' as diameter"),
        ("meter --type orifice -D 100mm --bore 50mm", "dp [kPa],Q [L/s]\n20,7.8\n20,7.9", "'Q [L/s]' as flow"),
        ("meter --type orifice -D 100mm --bore 50mm", "dp [kPa],Q [L/s]\n20,7.8\n21,7.8", "'dp [kPa]' as pressure_drop"),
        (f"headloss -Q 10L/s {PIPE} --inlet reservoir", "alpha,dp [kPa]\n1.1,16.7", "'dp [kPa]' as pressure_drop"),
        ("headloss -Q 1L/s -D 100mm -K 2 --fluid glycerin", "L [m],head_loss [m]\n10,0.47", "'head_loss [m]' as head_loss"),
    ],
)  # fmt: skip
def test_a_column_that_the_teacher_gave_is_not_marked(line, table, answers):
    command, flags = line.split(" ", 1)
    assert f"marked {answers}" in marks(table, f"grade {command} t.csv {flags}")[0].said


def test_a_class_is_not_marked_if_either_of_two_columns_could_be_the_answer():
    written("t.csv", "dp [kPa],Q [L/s]\n20,7.8\n30,9.5")
    assert "Say which" in refusal("grade meter t.csv --type orifice -D 100mm --bore 50mm")

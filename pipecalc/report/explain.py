"""The worked solution. Every number in it is taken from the solution itself."""

import math
from collections.abc import Iterator

from pipecalc.core.energy import Heads, pressure_head
from pipecalc.core.equation import Equation
from pipecalc.core.pipe import State
from pipecalc.core.problem import End, Problem, known
from pipecalc.core.profile import law_of
from pipecalc.core.solution import Answer, Solution
from pipecalc.core.system import SystemSolution
from pipecalc.report.document import Document, Heading, Math, Paragraph, Table
from pipecalc.report.explain_pipe import (
    VELOCITY_HEAD,
    friction_steps,
    loss_steps,
    reynolds_steps,
    sheet_values,
    sized,
    velocity_steps,
)
from pipecalc.report.summary import closing_blocks, detail_blocks, given_blocks, history_blocks
from pipecalc.report.working import Worksheet
from pipecalc.units.display import Display

Sections = Iterator[tuple[str, Document]]
_ENERGY = (
    r"\frac{<dp>}{<rho> * <g>} - <dz> + <Hp> = <hL> + <Ht> + "
    r"\frac{<a2> * <V2>^{2} - <a1> * <V1>^{2}}{2 * <g>}"
)
# The terms of the energy equation, with the sign that they have as head supplied.
_TERMS = (
    ("dp", +1, r"\frac{<dp>}{<rho> * <g>}"),
    ("dz", -1, "<dz>"),
    ("Hp", +1, "<Hp>"),
    ("Ht", -1, "<Ht>"),
    ("hL", -1, "<hL>"),
    ("V1", +1, r"<a1> * \frac{<V1>^{2}}{2 * <g>}"),
    ("V2", -1, r"<a2> * \frac{<V2>^{2}}{2 * <g>}"),
)


def explanation(answer: Answer, display: Display) -> Document:
    solution = answer.solution
    document = given_blocks(answer.given, answer.assumptions, display)
    document.append(
        Paragraph(
            "The flow is steady, incompressible and fully developed, and fills the pipe.", "note"
        )
    )
    sheet = _worksheet(solution, display)
    sections: list[tuple[str, Document]]
    if solution.results.get("flow") == 0:
        sections = [
            ("No flow", [Paragraph("With no flow there is no loss, and no friction factor.")])
        ]
    else:
        sections = list(
            _system_sections(solution, solution.system, sheet)
            if solution.system
            else _sections(answer, sheet)
        )
    if solution.heads is not None and "head_loss" in solution.results:
        sections.append(
            ("Check: the energy balance", [_balance(solution, solution.heads, display)])
        )
    for number, (title, blocks) in enumerate(filter(lambda section: section[1], sections), 1):
        document += [Heading(f"{number}. {title}"), *blocks]
    return document + closing_blocks(answer, display)


def _worksheet(solution: Solution, display: Display) -> Worksheet:
    problem, heads = solution.problem, solution.heads
    values = sheet_values(solution.results, solution.state, problem.fluid, problem.model)
    values |= {"dz": problem.ends.rise, "vol": problem.volume, "N": problem.exponent}
    for machine in problem.machines[:1]:
        values |= {"eta": machine.efficiency, "etam": machine.motor_efficiency}
    if heads is not None and heads.inlet != heads.outlet:
        ends: tuple[tuple[End, float], ...] = (
            (problem.ends.inlet, heads.inlet),
            (problem.ends.outlet, heads.outlet),
        )
        for i, (end, head) in enumerate(ends, 1):
            alpha = solution.results.get("alpha", 1.0) if end.basis == "pipe" else 1.0
            speed = math.sqrt(2 * problem.model.gravity * head / alpha) if head else 0.0
            values |= {f"a{i}": alpha, f"V{i}": speed}
    return Worksheet(values, display)


def _sum_of(sheet: Worksheet, leave_out: set[str], sign: int = 1) -> str:
    """The terms of the energy equation that this problem has."""
    terms = [
        (sign * s, tex)
        for name, s, tex in _TERMS
        if name not in leave_out and sheet.values.get(name)
    ]
    terms.sort(key=lambda term: -term[0])
    return " ".join(f"{'+' if s > 0 else '-'} {tex}" for s, tex in terms).removeprefix("+ ") or "0"


def _iteration(solution: Solution, display: Display) -> Document:
    last = history_blocks(solution.history, display)[-1]
    if isinstance(last, Table):
        return [Paragraph(f"{last.title}."), last._replace(title="")]
    return [last]


def _sections(answer: Answer, sheet: Worksheet) -> Sections:
    solution = answer.solution
    problem, state, display = solution.problem, solution.state, sheet.display
    command, pipe = problem.command, problem.pipe
    kinds = {given.kind for given in answer.given}
    properties = [Math([sheet.value(name) for name in ("rho", "mu", "nu") if name in sheet])]
    if "mu" in sheet and "kinematic_viscosity" not in kinds:
        properties = [
            Math([sheet.value("rho"), sheet.value("mu")]),
            sheet.step("nu", r"\frac{<mu>}{<rho>}"),
        ]
    if "mass_flow" in kinds:
        properties.append(sheet.step("Q", r"\frac{<m>}{<rho>}"))
    yield "The fluid", [block for block in properties if block.lines]

    is_inverse = command in ("flowrate", "diameter")
    if is_inverse:
        yield "The energy equation", _inverse_steps(solution, known(state), sheet)
        yield "Iteration", _iteration(solution, display)
    if state is not None:
        basis = problem.rate.basis if problem.rate else "velocity"
        yield "Velocity and flow", velocity_steps(sheet, state.pipe, basis)
    if pipe is not None and ("f" in sheet or "hf" in sheet):
        yield "Reynolds number", reynolds_steps(sheet, pipe, problem.model)
        if command == "roughness":
            yield "Friction factor", _from_available_head(problem, known(state), sheet)
        explicit = (
            is_inverse and problem.solver.name == "swamee-jain" and solution.regime != "laminar"
        )
        steps = friction_steps(
            sheet, pipe, problem.model, in_gap=explicit or bool(state and state.in_gap)
        )
        if command == "roughness":
            steps = [
                *steps[1:],
                Paragraph("Solved for the roughness:"),
                sheet.step("e", sized("<r> * <D>", pipe)),
            ]
        elif not is_inverse and solution.history.steps:
            steps += _iteration(solution, display)
        yield "Roughness" if command == "roughness" else "Friction factor", steps
    if command == "length":
        yield "Length", _from_available_head(problem, known(state), sheet)
    if state is not None and "hf" in sheet:
        yield "Head loss", loss_steps(sheet, state)
    if command == "profile":
        yield "Shear and the profile", _profile_steps(solution, known(state), sheet)
    yield "The energy equation", _forward_steps(solution, sheet)
    yield "Power", _power_steps(sheet, problem.machines[0].role) if problem.machines else []
    yield "Time to fill", [sheet.step("t", r"\frac{<vol>}{<Q>}")] if "t" in sheet else []
    yield (
        "Details",
        [b for b in detail_blocks(solution, display) if getattr(b, "title", "") != "Loss budget"],
    )


def _energy_equation(sheet: Worksheet) -> Document:
    note = "From the inlet (1) to the outlet (2), with Δp = p1 − p2 and Δz = z2 − z1:"
    return [Paragraph(note), sheet.relation(_ENERGY)]


def _available_head(problem: Problem, sheet: Worksheet, leave_out: set[str]) -> Document:
    """H, the head that the pipe may use up."""
    fixed = " - <h0>" * bool(sheet.values["h0"])
    if problem.head_loss is not None:
        return [Paragraph("The head loss is given."), sheet.step("H", "<hL>" + fixed)]
    available = sheet.step("H", _sum_of(sheet, {"hL", *leave_out}) + fixed)
    return [*_energy_equation(sheet), Paragraph("The head available to the pipe is:"), available]


def _inverse_steps(solution: Solution, state: State, sheet: Worksheet) -> Document:
    problem = solution.problem
    equation = Equation(problem)
    heads = equation.heads(state)
    ends = {"V1": equation.varying.ends.inlet, "V2": equation.varying.ends.outlet}
    moving = {name for name, end in ends.items() if end.basis != "reservoir"}
    k = sheet.values["K"] + (heads.outlet - heads.inlet) / state.velocity_head
    sheet.values["H"] = equation.available + heads.pump - heads.turbine
    document = _available_head(problem, sheet, moving)
    if heads.pump or heads.turbine:
        document.append(
            Paragraph("The machine's head depends on the flow; its final value is shown.")
        )
    if heads.outlet != heads.inlet:
        document.append(Paragraph("The velocity heads at the ends count in ΣK, in units of V²/2g."))
    inner = Worksheet(sheet.values | {"K": k, "f": state.friction_factor}, sheet.display)
    length = r"\left(<L> + <Le>\right)" if sheet.values["Le"] else "<L>"
    if equation.finds_flow:
        resistance = sized(f"<f> * {length}/<D>", state.pipe) + " + <K>" * bool(k)
        name, formula = "V", rf"\sqrt{{\frac{{2 * <g> * <H>}}{{{resistance}}}}}"
    else:
        resistance = rf"\left(<f> * {length} + <K> * <D>\right)" if k else f"<f> * {length}"
        name, formula = (
            "D",
            rf"\left(\frac{{8 * <Q>^{{2}} * {resistance}}}{{\pi^{{2}} * <g> * <H>}}\right)^{{1/5}}",
        )
    note = "With the final f, from the next step:" if solution.history.steps else "So:"
    return [*document, Paragraph(note), inner.step(name, formula)]


def _from_available_head(problem: Problem, state: State, sheet: Worksheet) -> Document:
    """The length, or the f, that uses up what is left after the minor losses."""
    values, pipe = sheet.values, state.pipe
    values["H"] = state.head_loss - values["h0"]
    document = _available_head(problem, sheet, set())
    left = rf"\left(<H> - <K> * {VELOCITY_HEAD}\right)" if values["K"] else "<H>"
    length = r"\left(<L> + <Le>\right)" if values["Le"] else "<L>"
    if problem.command == "length":
        name, formula = (
            "L",
            rf"{left} * \frac{{2 * <g> * <D>}}{{<f> * <V>^{{2}}}}" + " - <Le>" * bool(values["Le"]),
        )
    else:
        name, formula = "f", rf"{left} * \frac{{2 * <g> * <D>}}{{{length} * <V>^{{2}}}}"
    return [*document, sheet.step(name, sized(formula, pipe))]


def _forward_steps(solution: Solution, sheet: Worksheet) -> Document:
    """The energy equation, solved for the pressure drop or for a machine's head."""
    problem = solution.problem
    if "hL" not in sheet:
        return []
    if problem.command == "pump-power":
        return [*_energy_equation(sheet), sheet.step("Hp", _sum_of(sheet, {"Hp"}, -1))]
    if problem.command == "turbine-power":
        return [*_energy_equation(sheet), sheet.step("Ht", _sum_of(sheet, {"Ht"}))]
    finds_drop = problem.ends.pressure_drop is None or "required_head" in solution.results
    if not finds_drop or "dp" not in sheet:
        return []
    terms = _sum_of(sheet, {"dp"}, -1)
    terms = terms if terms == "<hL>" else rf"\left({terms}\right)"
    return [*_energy_equation(sheet), sheet.step("dp", f"<rho> * <g> * {terms}")]


def _power_steps(sheet: Worksheet, role: str) -> Document:
    if "Ph" not in sheet:
        return []
    stage = r"\frac{{<{}>}}{{<{}>}}" if role == "pump" else "<{}> * <{}>"
    document: Document = [sheet.step("Ph", f"<rho> * <g> * <Q> * <H{role[0]}>")]
    for name, before, efficiency in (("Ps", "Ph", "eta"), ("Pe", "Ps", "etam")):
        if name in sheet:
            document.append(sheet.step(name, stage.format(before, efficiency)))
    return document


def _profile_steps(solution: Solution, state: State, sheet: Worksheet) -> Document:
    peak = {
        "laminar": "2 * <V>",
        "power": r"\frac{<V>}{2} * \left(1 + \frac{1}{<N>}\right) * \left(2 + \frac{1}{<N>}\right)",
        "log": r"<us> * \left(5 + \frac{1}{0.41} \ln\left(\frac{<D> * <us>/2}{<nu> + 0.3 * <r> * <D> * <us>}\right)\right)",
    }[law_of(solution.problem, state)]
    sheet.values.setdefault("r", 0.0)
    shear = [sheet.step("tau", r"\frac{<f> * <rho> * <V>^{2}}{8}")] if "tau" in sheet else []
    return [*shear, sheet.step("us", r"<V> * \sqrt{\frac{<f>}{8}}"), sheet.step("uc", peak)]


def _system_sections(solution: Solution, solved: SystemSolution, sheet: Worksheet) -> Sections:
    problem, display = solution.problem, sheet.display
    if problem.rate is None:
        note = "Segments in series share the flow and add their losses. Branches share one loss."
        steps = [*_energy_equation(sheet), Paragraph(note), *_iteration(solution, display)]
        yield "The flow", [*steps, Math([sheet.value("Q")])]
    for segment, through, part in zip(
        solved.system.segments, solved.passages, solved.parts, strict=True
    ):
        if segment.station is not None:
            values = sheet_values(part.results, None, problem.fluid, problem.model)
            values |= {
                "eta": part.results.get("efficiency"),
                "etam": segment.station.machine.motor_efficiency,
            }
            own = Worksheet(values, display)
            head = Math([own.value(f"H{part.kind[0]}")])
            yield f"Segment {part.name}: the {part.kind}", [head, *_power_steps(own, part.kind)]
        for state, branch in zip(through.states, part.branches or (part,), strict=False):
            own = Worksheet(
                sheet_values(branch.results, state, problem.fluid, problem.model), display
            )
            steps = [Math([own.value("Q")])]
            if state.flow:
                steps += velocity_steps(own, state.pipe, "flow") + reynolds_steps(
                    own, state.pipe, problem.model
                )
                steps += friction_steps(
                    own, state.pipe, problem.model, in_gap=state.in_gap
                ) + loss_steps(own, state)
            yield f"{'Branch' if part.branches else 'Segment'} {branch.name}", steps
    yield "The energy equation", _forward_steps(solution, sheet)
    yield "The whole line", detail_blocks(solution, display)


def _balance(solution: Solution, heads: Heads, display: Display) -> Table:
    problem = solution.problem
    ends = problem.ends._replace(pressure_drop=solution.results.get("pressure_drop"))
    pressure = pressure_head(ends, problem.fluid, problem.model)
    if ends.pressure_drop is None:  # with no density, the pressure is known only as a head
        pressure = 0.0 if problem.ends.pressure_drop is not None else heads.driving + ends.rise
    terms = {
        "pressure, Δp/ρg": pressure,
        "elevation": -ends.rise,
        "pump": heads.pump,
        "velocity head": heads.inlet - heads.outlet,
        "turbine": -heads.turbine,
        "head loss": -heads.loss,
    }
    rows = [
        [name, *(display.cell(abs(head), "head") if side * head > 0 else "" for side in (1, -1))]
        for name, head in terms.items()
        if head
    ]
    totals = (sum(side * head for head in terms.values() if side * head > 0) for side in (1, -1))
    rows.append(["total", *(display.cell(total, "head") for total in totals)])
    headings = ("Term", display.heading("Supplied", "head"), display.heading("Used", "head"))
    return Table("", headings, "lrr", rows, {len(rows) - 1: "strong"})

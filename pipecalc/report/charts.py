"""What each picture shows, apart from how it is drawn."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pipecalc.core.friction import TURBULENT_REYNOLDS
from pipecalc.core.pipe import darcy
from pipecalc.core.problem import Model, known
from pipecalc.core.profile import law_of, profile_points
from pipecalc.core.solution import Solution
from pipecalc.errors import InputError, NoSolution
from pipecalc.report.summary import label_of
from pipecalc.report.sweep import Swept
from pipecalc.units.display import Display, format_number, pretty
from pipecalc.units.quantity import Unit

_MOODY_ROUGHNESS = (0.05, 0.02, 0.01, 5e-3, 2e-3, 1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 1e-5, 1e-6, 0.0)
_MOST_POINTS = 2000


class Series(NamedTuple):
    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: str = "line"  # dashed, points, marker for the one point that matters, or guide


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    series: list[Series]
    log_x: bool = False
    log_y: bool = False
    guide_label: str = ""  # what the labels at the ends of guides are
    band: tuple[float, float, str] | None = None
    names: Sequence[tuple[float, str]] = ()  # of places along x


def _axis(name: str, unit: Unit | str) -> str:
    label = pretty(unit if isinstance(unit, str) else unit.label)
    return f"{name} ({label})" if label else name


def _spaced(start: float, stop: float, count: int = 120) -> list[float]:
    return [start + (stop - start) * i / (count - 1) for i in range(count)]


def _geometric(start: float, stop: float) -> list[float]:
    return [math.exp(x) for x in _spaced(math.log(start), math.log(stop))]


def charts_for(solution: Solution, display: Display) -> list[Chart]:
    if solution.system is not None:
        pumped = any(segment.kind == "pump" for segment in solution.system.system.segments)
        curves = [_pump_chart(solution, display)] if pumped and solution.results["flow"] else []
        return [*curves, _grade_chart(solution, display)]
    if solution.problem.command == "profile":
        return _profile_charts(solution, display)
    if not {"reynolds", "friction_factor"} <= solution.results.keys():
        raise InputError(
            "--plot marks this problem on the Moody chart, which needs a Reynolds number and a "
            "friction factor. Give a pipe, a flow and a viscosity, or add --sweep."
        )
    return [moody_chart(solution.problem.model, solution)]


def moody_chart(model: Model, solution: Solution | None = None) -> Chart:
    results = solution.results if solution else {}
    constant = known(solution.problem.pipe).section.laminar_constant if solution else 64.0
    reynolds, limit = results.get("reynolds", 1e5), model.laminar_limit
    low, high = min(600.0, reynolds / 2), max(1e8, reynolds * 2)

    def curve(r: float) -> tuple[list[float], list[float]]:
        xs = _geometric(limit, high)
        return xs, [darcy(x, r, constant, model, False) for x in xs]

    walls = [r for r in _MOODY_ROUGHNESS if r or model.method.name != "fully-rough"]
    walls = walls if model.method.roughness else [0.0]
    series = [
        Series(f"{r:g}".replace("e-0", "e-") if r else "smooth", *curve(r), "guide") for r in walls
    ]
    xs = _geometric(low, limit)
    series.append(
        Series(f"laminar, f = {constant:.4g}/Re", xs, [constant / x for x in xs], "dashed")
    )
    if "relative_roughness" in results and reynolds >= limit:
        r = results["relative_roughness"]
        series.append(Series(f"this pipe, ε/D = {format_number(r, 3)}", *curve(r)))
    if solution:
        f = results["friction_factor"]
        label = f"Re = {format_number(reynolds, 4)}, f = {format_number(f, 4)}"
        series.append(Series(label, [reynolds], [f], "marker"))
    band = (limit, TURBULENT_REYNOLDS, "transition") if limit < TURBULENT_REYNOLDS else None
    title = f"Moody chart, by {model.method.title}"
    return Chart(
        title,
        "Reynolds number Re",
        "Darcy friction factor f",
        series,
        True,
        True,
        "Relative roughness ε/D",
        band,
    )


def _profile_charts(solution: Solution, display: Display) -> list[Chart]:
    state = known(solution.state)
    half = profile_points(solution, [math.sin(angle) for angle in _spaced(0, math.pi / 2)])
    points = [*half[:0:-1], *half]
    across, speed, stress = (display.unit(kind) for kind in ("diameter", "velocity", "stress"))
    radii = [across.from_si(p.radius_ratio * state.pipe.section.diameter / 2) for p in half]
    ys = [*(-r for r in radii[:0:-1]), *radii]
    series = [
        Series(
            f"{law_of(solution.problem, state)} law",
            [speed.from_si(p.velocity) for p in points],
            ys,
        ),
        Series("mean velocity", [speed.from_si(state.velocity)] * 2, [ys[0], ys[-1]], "dashed"),
    ]
    place = _axis("Distance from the axis", across)
    charts = [Chart("Velocity profile", _axis("Velocity", speed), place, series)]
    if half[0].shear is not None:
        shear = Series("", [stress.from_si(p.shear) for p in points], ys)
        charts.append(Chart("Shear stress", _axis("Shear stress", stress), place, [shear]))
    return charts


def _grade_chart(solution: Solution, display: Display) -> Chart:
    nodes, unit = known(solution.system).nodes, display.unit("length")
    xs = [unit.from_si(node.distance) for node in nodes]
    series = [
        Series(label, xs, [unit.from_si(getattr(node, field)) for node in nodes], style)
        for label, field, style in (
            ("energy grade line (EGL)", "egl", "line"),
            ("hydraulic grade line (HGL)", "hgl", "dashed"),
            ("elevation", "elevation", "points"),
        )
    ]
    segments = known(solution.system).system.segments
    names = [
        ((start + stop) / 2, segment.name)
        for segment, start, stop in zip(segments, xs, xs[1:], strict=False)
        if len(segments) <= 12 and stop - start > xs[-1] / 12 and not segment.name.isdigit()
    ]
    return Chart(
        "Grade lines",
        _axis("Distance along the line", unit),
        _axis("Head", unit),
        series,
        names=names,
    )


def _pump_chart(solution: Solution, display: Display) -> Chart:
    from pipecalc.core.energy import pressure_head
    from pipecalc.core.network import line_heads, passages_at

    system, problem = known(solution.system).system, solution.problem
    flow, head = solution.results["flow"], solution.results["pump_head"]
    stations = [s.station for s in system.segments if s.station and s.kind == "pump"]
    ends = [station.curve.last * station.speed for station in stations if station.curve]
    q_unit, h_unit = display.unit("flow", flow), display.unit("head")
    static = problem.ends.rise - pressure_head(problem.ends, problem.fluid, problem.model)
    top = max(*ends, 1.1 * flow) if ends else 1.5 * flow
    xs, needed, supplied = [], [], []
    for q in _spaced(top * 1e-6, top, 60):
        try:
            heads = line_heads(system, q, passages_at(system, q))
        except (NoSolution, ArithmeticError):
            continue
        xs.append(q_unit.from_si(q))
        needed.append(h_unit.from_si(static + heads.driving + heads.pump))
        supplied.append(
            h_unit.from_si(heads.pump) if 0 <= heads.pump <= 5 * head or ends else math.nan
        )
    series = [Series("system curve", xs, needed)]
    if not any(station.is_free for station in stations):
        series.append(Series("pump curve", xs, supplied, "dashed"))
    name = "operating point" if problem.rate is None else "the pump at the given flow"
    label = f"{name}: {display.show(flow, 'flow')}, {display.show(head, 'head')}"
    series.append(Series(label, [q_unit.from_si(flow)], [h_unit.from_si(head)], "marker"))
    return Chart("Pump and system curves", _axis("Flow", q_unit), _axis("Head", h_unit), series)


def sweep_charts(swept: Swept, display: Display) -> list[Chart]:
    variable = swept.variable
    stride = len(variable.values) // _MOST_POINTS + 1
    xs = variable.values[::stride].tolist()
    charts = []
    for column in swept.columns:
        if column.name in swept.plotted:
            unit, values = column.shown(display)
            ys = values[::stride].tolist()
            log_y = swept.logarithmic and not any(y <= 0 for y in ys)
            series = [Series("", xs, ys, "points" if len(xs) <= 40 else "line")]
            x_name = label_of(variable.name)
            title = f"{column.label} against {x_name if variable.name in ('k', 'reynolds') else x_name.lower()}"
            charts.append(
                Chart(
                    title,
                    _axis(x_name, variable.unit),
                    _axis(column.label, unit),
                    series,
                    swept.logarithmic,
                    log_y,
                )
            )
    return charts

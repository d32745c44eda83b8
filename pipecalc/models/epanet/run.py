"""Solve an .inp file with EPANET at time zero, and return the result as a Network."""

import numpy as np

from pipecalc.core.history import History
from pipecalc.core.network.problem import EngineRun, Links, Network, Nodes, components
from pipecalc.core.problem import Remarks, Solver
from pipecalc.errors import InputError, NoSolution
from pipecalc.models.epanet.engine import Engine, solved_by_engine
from pipecalc.models.epanet.remarks import (
    abbreviated_list,
    check_convergence,
    check_valves,
    engine_warnings,
    state_assumptions,
    warn_of_demands,
)
from pipecalc.models.epanet.text import ModelText
from pipecalc.physics.fluid import Fluid
from pipecalc.physics.regimes import Model
from pipecalc.vocabulary import Phrase

_CANNOT_SOLVE = 110  # the engine's code
_LINK_KINDS = ("pipe", "pipe", "pump")  # by the engine's codes; the rest are valves


def run_epanet(path: str, encoding: str | None) -> Network:
    """Solve the .inp file at `path`, and return its network with the results and warnings."""
    text = ModelText(path, encoding)
    with solved_by_engine(text.for_engine) as engine:
        reason = engine.api.geterror(engine.error) if engine.error else ""
        if engine.error in (0, _CANNOT_SOLVE):
            network = _layout(engine, text)
        if not engine.error:
            network = network._replace(by_engine=_engine_results(engine, network))
            state_assumptions(engine, network, text)
            warn_of_demands(engine, network)
            check_valves(engine, network)
            check_convergence(engine, network)
    if engine.error == _CANNOT_SOLVE:
        message = _disconnection_message(network) or text.errors_in(engine.report) or reason
        raise NoSolution("not-converged", Phrase("{}", message))
    if engine.error:
        raise InputError(text.errors_in(engine.report) or reason)
    network.remarks.warnings.extend(engine_warnings(text.restored(engine.report), network))
    return network


def _layout(engine: Engine, text: ModelText) -> Network:
    """Read the nodes and links. The links need no elements, because the engine solves them."""
    api, codes = engine.api, engine.codes
    head, types = (
        engine.node_values(codes.EN_HEAD, "length"),
        np.array(list(map(api.getnodetype, engine.nodes))),
    )
    is_reservoir = types == codes.EN_RESERVOIR
    coordinates = [(api.getcoord(n), api.get_last_error_code()) for n in engine.nodes]
    has_coordinates = not any(code for _, code in coordinates)
    nodes = Nodes(
        names=[text.restored(api.getnodeid(n)) for n in engine.nodes],
        elevation=np.where(is_reservoir, head, engine.node_values(codes.EN_ELEVATION, "length")),
        head=np.where(types == codes.EN_JUNCTION, np.nan, head),
        demand=engine.node_values(codes.EN_DEMAND, "flow"),
        is_surface=is_reservoir,
        positions=np.array([place for place, _ in coordinates], float) if has_coordinates else None,
    )
    start, end = np.array(list(map(api.getlinknodes, engine.links)), int).reshape(-1, 2).T - 1
    links = Links(
        names=[text.restored(api.getlinkid(n)) for n in engine.links],
        start=start,
        end=end,
        groups=[],
        one_way=np.zeros(len(start), bool),
        initial_flow=np.full(len(start), np.nan),
    )
    fluid = Fluid("water", 1000.0 * api.getoption(codes.EN_SP_GRAVITY))
    return Network(
        fluid=fluid,
        nodes=nodes,
        links=links,
        model=Model(),
        solver=Solver("newton"),
        remarks=Remarks([], []),
    )


def _disconnection_message(network: Network) -> str:
    is_disconnected = components(network, np.ones(len(network.links.names), bool)) >= 0
    names = [network.nodes.names[place] for place in np.flatnonzero(is_disconnected).tolist()]
    if not names:
        return ""
    shown = abbreviated_list(names)
    return f"no link joins {shown} to a reservoir or a tank, so they are disconnected."


def _engine_results(engine: Engine, network: Network) -> EngineRun:
    codes, weight = engine.codes, network.fluid.weight(network.model.gravity)
    kinds = [(*_LINK_KINDS, "valve")[min(engine.api.getlinktype(n), 3)] for n in engine.links]
    is_pump, is_pipe = (np.array(kinds) == kind for kind in ("pump", "pipe"))
    is_shut = engine.link_values(codes.EN_STATUS) == 0
    # The engine lets a trickle through a shut link, and so gives a head to a node that is cut off.
    is_cut_off = components(network, ~is_shut) >= 0
    head = np.where(is_cut_off, np.nan, engine.node_values(codes.EN_HEAD, "length"))
    wants = engine.node_values(codes.EN_DEMANDDEFICIT) + engine.node_values(codes.EN_EMITTER)
    is_dry = is_cut_off & (wants > 0)
    head = np.where(is_dry, network.nodes.elevation, head)  # so that a limit on pressure fails
    if names := [network.nodes.names[place] for place in np.flatnonzero(is_cut_off).tolist()]:
        template = "No open link joins {} to a reservoir or a tank, so there is no pressure there"
        network.remarks.assume(template, abbreviated_list(names))
    for place in np.flatnonzero(is_cut_off & (network.nodes.demand < -1e-9)).tolist():
        template = "{:flow} enters at node {}, but no open link leads it to a reservoir or a tank."
        inflow = -float(network.nodes.demand[place])
        raise NoSolution("cut-off", Phrase(template, inflow, network.nodes.names[place]))
    flow = engine.link_values(codes.EN_FLOW, "flow")
    unbalanced = np.where(
        network.nodes.is_junction, abs(network.outflow(flow) + network.nodes.demand), 0.0
    )
    if unbalanced.max() > 0.02 * abs(flow).max() + 1e-5 and not is_cut_off[unbalanced.argmax()]:
        template = (
            "EPANET's flows do not balance at node {}: a valve or a pump cannot pass the "
            "demand beyond it."
        )
        raise NoSolution("cut-off", Phrase(template, network.nodes.names[unbalanced.argmax()]))
    fall = np.where(is_shut, 0.0, np.nan_to_num(network.fall(head)))
    results = {
        "diameter": np.where(is_pump, np.nan, engine.link_values(codes.EN_DIAMETER, "diameter")),
        "length": np.where(is_pipe, engine.link_values(codes.EN_LENGTH, "length"), np.nan),
        "flow": flow,
        "velocity": np.where(is_pump, np.nan, engine.link_values(codes.EN_VELOCITY, "length")),
        "head_loss": np.where(is_pump, np.nan, abs(fall)),
        "pressure_loss": np.where(is_pump, np.nan, abs(fall) * weight),
        "pump_head": np.where(is_pump, 0.0 - fall, np.nan),
        "hydraulic_power": np.where(is_pump, 0.0 - fall * flow * weight, np.nan),
        "shaft_power": np.where(is_pump, engine.link_values(codes.EN_ENERGY, "power"), np.nan),
    }
    history = History(Phrase("EPANET does not report its iterations."))
    return EngineRun(head=head, links=results, kinds=kinds, is_shut=is_shut, history=history)

"""Divide a flow between parallel branches of any kind, such as pumps, at one common head."""

from collections.abc import Callable, Sequence

from pipecalc.core.draining import regime_changes
from pipecalc.core.elements.pipe import duty_in
from pipecalc.core.system.problem import Branch, BranchFlow, System
from pipecalc.core.system.solution import SegmentFlow
from pipecalc.numerics.roots import Bracket, solve_within
from pipecalc.physics.pipe import Rate, across_gap

_NO_FLOW = 1e-12  # of the whole flow; not zero, where a pump of given power has no finite head


def share_between(branches: Sequence[Branch], flow: float, system: System) -> SegmentFlow:
    """Divide a flow between parallel branches, so that each has the same head across it.

    A pump whose shut-off head is below the head of the others delivers no flow.
    """
    if flow == 0:
        at_rest = tuple(branch.at(0.0, system) for branch in branches)
        return SegmentFlow(at_rest, gain=max(through.gain for through in at_rest))
    nets = _net_heads(branches, flow, system)

    def flows_at(head: float) -> list[float]:
        return [_flow_at(net, head, flow) for net in nets]

    # Some pump takes at least an even share, and some at most; the head lies between theirs.
    even = [net(flow / len(nets)) for net in nets]
    slack = 1e-11 * max(map(abs, even)) + 1e-300
    bracket = Bracket(min(even) - slack, max(even) + slack)
    head = solve_within(lambda h: sum(flows_at(h)) / flow - 1, bracket, slack / 100)
    # Where a curve is flat, the flows jump at that head, and what is left over is shared out.
    more, less = flows_at(head - slack), flows_at(head + slack)
    part = (flow - sum(less)) / (sum(more) - sum(less)) if sum(more) > sum(less) else 0.0
    flows = [low + part * (high - low) for low, high in zip(less, more, strict=True)]
    shares = tuple(
        _at_head(branch, q, head, system) for branch, q in zip(branches, flows, strict=True)
    )
    return SegmentFlow(
        shares,
        loss=sum(share.flow * share.loss for share in shares) / flow,
        gain=sum(share.flow * share.gain for share in shares) / flow,
    )


def flows_at_changes(branches: Sequence[Branch], most: float, system: System) -> list[float]:
    """Return a segment's flows at which a branch starts, changes regime or is at a curve point."""
    if len(branches) == 1:
        return _own_changes(branches[0], system)
    nets, flows = _net_heads(branches, most, system), []
    for branch, net in zip(branches, nets, strict=True):
        sides = (q * side for q in _own_changes(branch, system) for side in (1 - 1e-9, 1 + 1e-9))
        for own in (_NO_FLOW * most, *(q for q in sides if 0 < q < most)):
            flows.append(sum(_flow_at(other, net(own), most) for other in nets))
    return flows


def _own_changes(branch: Branch, system: System) -> list[float]:
    limits = regime_changes(branch.pipe, system.fluid, system.model) if branch.pipe else []
    return [*limits, *(branch.machine.turning_flows if branch.machine else ())]


def _net_heads(
    branches: Sequence[Branch], flow: float, system: System
) -> list[Callable[[float], float]]:
    """Return each branch's net head as a function of its own flow."""
    shut_offs = [branch.at(_NO_FLOW * flow, system).net_head for branch in branches]
    return [
        _non_rising_head(
            branch, system, shut_off, leads=shut_off >= max(shut_offs) - 1e-9 * abs(shut_off)
        )
        for branch, shut_off in zip(branches, shut_offs, strict=True)
    ]


def _at_head(branch: Branch, flow: float, head: float, system: System) -> BranchFlow:
    """Return a branch's state. At the laminar limit, its pipe takes the f that gives this head."""
    through = branch.at(flow, system)
    state, limit = through.state, system.model.laminar_limit
    if state is None or state.reynolds is None or abs(state.reynolds / limit - 1) > 1e-9:
        return through

    def blended(share: float) -> BranchFlow:
        in_gap = across_gap(state.pipe, Rate("flow", flow), system.fluid, system.model, share)
        return BranchFlow.of(flow, [duty_in(in_gap) if x.state else x for x in through.duties])

    def excess(share: float) -> float:
        return blended(share).net_head - head

    return (
        blended(solve_within(excess, Bracket(0.0, 1.0)))
        if excess(0.0) * excess(1.0) < 0
        else through
    )


def _non_rising_head(
    branch: Branch, system: System, shut_off: float, *, leads: bool
) -> Callable[[float], float]:
    """Return a branch's net head as a function of its flow, flattened so that it never rises.

    The pump that starts first can climb a hump in its curve. The others must start against it.
    """

    def net(flow: float) -> float:
        return branch.at(flow, system).net_head

    if not leads:
        return lambda flow: min(net(flow), shut_off)
    pump, peak = branch.machine, 0.0
    if pump is not None and pump.curve_flows:
        peak = max(pump.curve_flows, key=net)
        peak = peak if net(peak) > shut_off else 0.0
    return lambda flow: net(max(flow, peak))


def _flow_at(net: Callable[[float], float], head: float, whole: float) -> float:
    """Return the flow at which a branch has this net head, from zero to twice `whole`."""
    low, high = _NO_FLOW * whole, 2 * whole
    if net(low) <= head:
        return 0.0
    if net(high) >= head:
        return high
    return solve_within(lambda flow: net(flow) - head, Bracket(low, high), 1e-15 * whole)

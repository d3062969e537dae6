"""What is said of a whole result: which plan comes first and why, what more service takes, how the search ended."""

from partout.model.front import Front
from partout.model.plan import Plan, standing
from partout.wording.numbers import amount, percent

Point = tuple[float, float]
"""A service level, and cost less revenue."""


def cost_of_next_percent(front: Front) -> list[float | None]:
    """Per plan, the cost of one more point of service, or with prices the profit given up for it.

    It is measured to the first plan about a point higher, or else to the top.
    """
    points = [standing(plan) for plan in front]
    return [_slope(point, _a_point_higher(points, point)) for point in points]


def _a_point_higher(points: list[Point], start: Point) -> Point:
    """Neighbours can lie a hair apart, and the slope between them says nothing."""
    return next((point for point in points if point[0] >= start[0] + 0.005), points[-1])


def _slope(start: Point, end: Point) -> float | None:
    return (end[1] - start[1]) / (100 * (end[0] - start[0])) if end[0] > start[0] else None


def choice_name(front: Front, plan: Plan | None = None) -> str:
    """What the plan of `pick(front)` is called, after "the". Only prices give grounds to recommend one."""
    if len(front) == 1:
        return "plan"
    return "recommended plan" if front.problem.priced else "fullest plan" if plan is front[-1] else "knee of the curve"


def choice_note(front: Front, plan: Plan) -> str:
    """Why `pick(front)` gives this plan; empty if there is no other."""
    if len(front) == 1:
        return ""
    if front.problem.priced:
        among = " for the levels asked for" if front.settings.get("service") else ""
        return f"It is the most profitable plan found{among}."
    prices = "Whether it pays is not known: give the parts a sale_price to get the most profitable plan."
    if plan is not front[-1]:
        return f"Beyond the knee, a point of service costs more than the average point. {prices}"
    # Two plans always lie on a line, which says nothing of the curve between them.
    return "Its last points of service cost no more than the others. " * (len(front) > 2) + prices


def further_service(front: Front, plan: Plan) -> str:
    """What each point of service beyond a plan of the front takes; empty for the fullest plan."""
    here, top = standing(plan), standing(front[-1])
    higher = _a_point_higher([standing(other) for other in front], here)
    first, average = _slope(here, higher), _slope(here, top)
    if first is None or average is None:
        return ""
    takes = "gives up {} of profit" if front.problem.priced else "costs {}"
    if higher == top or top[0] - here[0] < 0.015:
        return f"Going on to {percent(top[0])} {takes.format(amount(top[1] - here[1]))}."
    step = "The next point of service" if higher[0] - here[0] < 0.025 else f"Each point up to {percent(higher[0])}"
    return (
        f"{step} {takes.format(amount(first))}; on the way to {percent(top[0])}, {amount(average)} a point on average."
    )


def interruption(front: Front) -> str:
    """The warning that every reader of an interrupted result gives; empty for any other result."""
    if front.stopped != "interrupted":
        return ""
    return "The search for this result was interrupted. Every plan can be run, but a full search may find better ones."

"""What is said of a whole result: which plan comes first and why, what more service takes, how the search ended."""

from partout.model.front import Front
from partout.model.plan import Plan, standing
from partout.wording.numbers import amount, percent


def cost_of_next_percent(front: Front) -> list[float | None]:
    """Per plan, the cost of one more point of service, or with prices the profit given up for it.

    It is measured to the first plan about a point higher, or else to the top.
    """
    points = [standing(plan) for plan in front]
    slopes: list[float | None] = []
    for k, (service, cost) in enumerate(points):
        # Neighbours can lie a hair apart, and the slope between them says nothing.
        higher = next((point for point in points[k + 1 :] if point[0] >= service + 0.005), points[-1])
        slopes.append((higher[1] - cost) / (100 * (higher[0] - service)) if higher[0] > service else None)
    return slopes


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
    knee = (
        "Its last points of service cost no more than the others."
        if plan is front[-1]
        else "Beyond the knee, a point of service costs more than the average point."
    )
    return f"{knee} Whether it pays is not known: give the parts a sale_price to get the most profitable plan."


def further_service(front: Front, plan: Plan) -> str:
    """What each point of service beyond a plan of the front takes; empty for the fullest plan."""
    slope = cost_of_next_percent(front)[front.plans.index(plan)]
    if slope is None:
        return ""
    (service, cost), (top, top_cost) = standing(plan), standing(front[-1])
    takes = "gives up {} of profit" if front.problem.priced else "costs {}"
    if plan is front[-2] or top - service < 0.015:
        return f"Going on to {percent(top)} {takes.format(amount(top_cost - cost))}."
    each = amount((top_cost - cost) / (100 * (top - service)))
    return (
        f"The next point of service {takes.format(amount(slope))}; on the way to {percent(top)}, {each} a point "
        "on average."
    )


def interruption(front: Front) -> str:
    """The warning that every reader of an interrupted result gives; empty for any other result."""
    if front.stopped != "interrupted":
        return ""
    return "The search for this result was interrupted. Every plan can be run, but a full search may find better ones."

"""A replay as a result folder with a page of plots, and in the words and tables that the terminal shares."""

from pathlib import Path
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.costing import simulate
from partout.model.front import Front
from partout.model.plan import Plan, net_cost
from partout.planning.replanning.horizon import within
from partout.planning.replanning.replayed import Replay
from partout.wording.numbers import amount, exact_percent, percent
from partout.wording.phrases import counted, headline, service_name, weights_note
from partout.writing import result
from partout.writing.atomic import Content, file_ending, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.report.page import Figure, Section, Table, figures_page

FILES = (*result.FILES, "replay.csv", "replay.html")
_CHECKPOINTS = 4


def save_replay(replay: Replay, folder: Path) -> None:
    file_ending(folder, (), "A replay is a folder of several files: give a folder.")
    settings = {"window": replay.window, "promise": replay.service, "seed": replay.seed}
    front = Front(problem=replay.plan.problem, method="replay", plans=(replay.plan,), settings=settings)
    courses = {name: _course(plan) for name, plan in _ways(replay).items()}
    rows: list[list[Any]] = [["planned_by", "period", *(name.lower().replace(" ", "_") for name in courses["Partout"])]]
    for name, course in courses.items():
        figures = np.round(list(course.values()), 6).T.tolist()
        rows += [[name, period, *row] for period, row in zip(front.problem.periods, figures, strict=True)]
    sections = [
        Section("In all", conditions(replay), tables=[totals_table(replay)]),
        Section("Over time", figures=[_figure(replay, courses, name) for name in courses["Partout"]]),
    ]
    page = figures_page("Replay", sections, lead=finding(replay))
    own: dict[str, Content] = {"replay.csv": csv_bytes(rows), "replay.html": page}
    write_folder(folder, result.result_files(front) | own, kind=result.KIND)


def finding(replay: Replay) -> str:
    plan, best = replay.plan, replay.hindsight
    text = f"Planning period by period, Partout would have given {headline(plan)}."
    if replay.service:
        text += f" The promise was {exact_percent(replay.service)}."
    if plan.problem.priced and best.profit > 0 and plan.profit > 0:
        text += f" That is {plan.profit / best.profit:.0%} of the profit of hindsight."
    elif not plan.problem.priced and best.cost > 0:
        text += (
            f" Its cost is {plan.cost / best.cost - 1:.1%} over hindsight{' at that service' * bool(replay.service)}."
        )
    if replay.own:
        gain = net_cost(replay.own) - net_cost(plan)
        text += f" It does {amount(abs(gain))} {'better' if gain >= 0 else 'worse'} than your own lots"
        text += f", which served {percent(replay.own.service_level)}."
    return text


def conditions(replay: Replay) -> list[str]:
    problem = replay.plan.problem
    seen = "a forecast from the periods before it" if problem.past_periods else "the true demand of those periods"
    return [
        f"Each plan covered {counted(replay.window, 'period')} and saw {seen}; only its first was carried out. "
        "Reverse MRP saw the same, and covers all the demand that it can. Hindsight knew all demand from the start. "
        "All know when the periods end, and stock left then is worth nothing.",
        *filter(None, [weights_note(problem)]),
    ]


def totals_table(replay: Replay) -> Table:
    problem = replay.plan.problem
    money = ["Profit", "Revenue", "Cost"] if problem.priced else ["Cost"]
    rows = [
        [
            name,
            *(amount(getattr(plan, figure.lower())) for figure in money),
            percent(plan.service_level),
            amount(int(plan.lots.sum())),
            amount(round(plan.outcome().stock.sum(axis=0).mean())),
        ]
        for name, plan in _ways(replay).items()
    ]
    return Table(["Planned by", *money, service_name(problem).capitalize(), "Taken apart", "Average stock"], rows)


def course_table(replay: Replay) -> Table:
    """The figures at a few points in time."""
    periods = replay.plan.problem.periods
    at = np.unique(np.ceil(np.linspace(0, len(periods), _CHECKPOINTS + 1)[1:]).astype(int) - 1)
    courses = {name: _course(plan) for name, plan in _ways(replay).items()}
    rows = [
        [
            figure * (k == 0),
            name,
            *(percent(v) if "Service" in figure else amount(round(v)) for v in course[figure][at]),
        ]
        for figure in list(courses["Partout"])[:3]
        for k, (name, course) in enumerate(courses.items())
    ]
    return Table(["By the end of period", "", *(periods[t] for t in at)], rows)


def _ways(replay: Replay) -> dict[str, Plan]:
    ways = {"Partout": replay.plan, "Hindsight": replay.hindsight, "Reverse MRP": replay.reverse_mrp}
    return ways | ({"Your own lots": replay.own} if replay.own else {})


def _course(plan: Plan) -> dict[str, Floats]:
    problem, outcome = plan.problem, plan.outcome()
    sold, wanted = problem.weight @ outcome.sold, problem.weight @ problem.demand
    ends = range(1, len(problem.periods) + 1)
    so_far = (simulate(within(problem, 0, t), plan.lots[:, :t], plan.disposals[:, :t]) for t in ends)
    net = np.array([part.costs.total - part.revenue for part in so_far])

    def share(part: Floats, whole: Floats) -> Floats:
        return np.divide(part, whole, out=np.ones(len(whole)), where=whole > 0)

    return {
        **({"Profit so far": -net} if problem.priced else {"Cost so far": net}),
        "Service so far": share(sold.cumsum(), wanted.cumsum()),
        "Units in stock": outcome.stock.sum(axis=0),
        "Service in the period": share(sold, wanted),
    }


def _figure(replay: Replay, courses: dict[str, dict[str, Floats]], figure: str) -> Figure:
    periods, is_share = replay.plan.problem.periods, "Service" in figure
    mode = "lines" if len(periods) > 1 else "markers"
    data: list[dict[str, Any]] = [
        {
            "name": name,
            "x": periods,
            "y": course[figure],
            "mode": mode,
            "line": {"width": 3 if name == "Partout" else 1.5},
        }
        for name, course in courses.items()
    ]
    if is_share and replay.service:
        line = {"dash": "dot", "color": "#55636b", "width": 1}
        data.append({"name": "Promise", "x": periods, "y": [replay.service] * len(periods), "mode": mode, "line": line})
    axis = {"title": {"text": figure}, "tickformat": ".1~%" if is_share else ",.0f"}
    layout = {"title": figure, "height": 340, "showlegend": True, "hovermode": "x unified", "yaxis": axis}
    return {"data": data, "layout": layout | {"xaxis": {"nticks": 14}}}

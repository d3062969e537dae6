"""What a solve took from the past: a forecast, a promise, and an earlier result."""

from partout.cli.screen import say, show_table
from partout.model.front import Front
from partout.wording.numbers import amount, exact_percent, percent
from partout.wording.phrases import counted

_MOST_CHANGES = 20


def show_basis(front: Front) -> None:
    problem = front.problem
    if summary := front.settings.get("forecast"):
        use = "The plans allow for its spread." if "uncertainty" in front.settings else "The plans take it as certain."
        say(f"{summary} {use} To see or edit it, use partout forecast.")
    if front.settings.get("rolling"):
        say("The plans look past the last period, and keep each service level as a promise over time.")
    if problem.served_demand.any():
        running = percent(problem.served_sales.sum() / problem.served_demand.sum())
        ignored = "" if front.settings.get("rolling") else " These plans are for their own periods, and ignore that."
        say(f"Service so far, over {counted(len(problem.served_periods), 'period')}: {running}.{ignored}")


def show_changes(front: Front) -> None:
    for record in front.settings.get("changes", ()):
        changed, near = record["changed"], f"the first {counted(record['near_periods'], 'period')}"
        level = f" at {exact_percent(record['service_target'])}" if len(front) > 1 else ""
        later = f" Later lots that differ: {record['changed_later']:,}."
        if not changed:
            say(f"\nAgainst the earlier plan{level}, every lot of {near} is kept.{later}")
            continue
        say(f"\nAgainst the earlier plan{level}, these lots of {near} change (it had {record['near_lots']:,}):")
        rows = [[lot["period"], lot["product"], amount(lot["was"]), amount(lot["is"])] for lot in changed]
        show_table(["Period", "Product", "Was", "Is"], rows[:_MOST_CHANGES], left=(0, 1))
        if len(rows) > _MOST_CHANGES:
            say(f"... and {len(rows) - _MOST_CHANGES:,} more, which result.json lists.")
        if record["gain"] is None:
            say(f"No plan was found that keeps them all, and the service level and the rules too.{later}")
        elif record["gain"]:
            verb = "earns" if front.problem.priced else "saves"
            say(f"That {verb} {amount(record['gain'])} over keeping them.{later}")
        else:
            say(f"The problem's firm lots or lot sizes call for that.{later}")

"""What a replay finds. It needs no solver, so that writing files starts at once."""

from dataclasses import dataclass

from partout.model.plan import Plan


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Replay:
    """Plans for the whole problem, each costed on what really happened."""

    plan: Plan
    """The lots and disposals that were carried out."""
    reverse_mrp: Plan
    """Those of reverse MRP, planning period by period on the same information."""
    hindsight: Plan
    """The best plan found knowing all demand; if a level was promised, with at least the service of `plan`."""
    own: Plan | None
    """The planner's own, if given."""
    window: int
    service: float | None
    seed: int

    def __repr__(self) -> str:
        return f"<Replay: {self.plan!r} against {self.hindsight!r} in hindsight>"

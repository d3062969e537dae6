"""The reproduction as one page, as Markdown, and as a CSV file for each table."""

from collections.abc import Iterator, Sequence
from statistics import mean

from partout.analysis.indicators import Points, cost_at, excess
from partout.studies.paper import findings as judged
from partout.studies.paper import published
from partout.studies.paper.experiments import FORMULATIONS, Measurements
from partout.wording.numbers import amount
from partout.wording.phrases import counted
from partout.writing.cells import csv_bytes
from partout.writing.comparison import excess_text
from partout.writing.report.page import Curve, Section, Table, figures_page, fronts_figure

PAGE, MARKDOWN = "paper.html", "paper.md"
FILES = (PAGE, MARKDOWN, "figure-1.csv", "table-1.csv", "table-2.csv", "table-3.csv")

_TITLE = "The paper, reproduced"
_CAVEAT = (
    "The paper's problems are not published, and it leaves the gene bounds and the size of a mutation open. The "
    "verdicts hold for problems made by its recipe and for our choices; the authors' may have done better."
)
_EXACT, _NSGA2, _HYBRID, _ENGINE = "Exact", "NSGA-II", "NSGA-II with local search", "Default method"


def files(measured: Measurements) -> dict[str, str | bytes]:
    """The content of each of `FILES`."""
    found = judged.findings(measured)
    verdicts = [f"{finding.verdict.capitalize()}: {finding.claim} {finding.evidence}" for finding in found]
    sections = [
        Section("Findings", [*verdicts, _CAVEAT]),
        _figure_1(measured),
        _table_1(measured),
        _table_2(measured),
        _table_3(measured),
        Section("Source", f"{published.CITATION}."),
    ]
    contents: list[str | bytes] = [
        figures_page(_TITLE, sections, lead=conclusion(found)),
        "\n\n".join(_markdown(conclusion(found), sections)) + "\n",
        *map(csv_bytes, _csv_tables(measured)),
    ]
    return dict(zip(FILES, contents, strict=True))


def conclusion(found: Sequence[judged.Finding]) -> str:
    count = [finding.verdict for finding in found].count
    return (
        f"Of {len(found)} claims of the paper, we confirm {count('confirmed')}, do not confirm "
        f"{count('not confirmed')}, and leave {count('not tested')} untested."
    )


def _fronts(measured: Measurements) -> dict[str, Points]:
    return {
        _EXACT: sorted(judged.exact_points(measured).values()),
        _NSGA2: judged.typical_run(measured),
        _HYBRID: measured.hybrid,
        _ENGINE: measured.engine,
    }


def _figure_1(measured: Measurements) -> Section:
    fronts = _fronts(measured)
    curves = [
        Curve(name, [x for x, _ in points], [y for _, y in points], "markers" if name in (_EXACT, _NSGA2) else "lines")
        for name, points in fronts.items()
    ]
    rows = []
    for lost, (_, best) in judged.exact_points(measured).items():
        level = max(1 - lost / 100, fronts[_EXACT][0][0])
        dearer = [
            excess_text(excess(cost_at(points, 1 - lost / 100) or 0.0, best))
            if judged.covers(points, level)
            else "not covered"
            for name, points in fronts.items()
            if name != _EXACT
        ]
        rows.append([f"{100 - lost}%", amount(best), "yes" if judged.proven(measured, lost) else "no", *dearer])
    header = ["Service", "Exact cost", "Proven", _NSGA2, _HYBRID, _ENGINE]
    return Section(
        "Figure 1: the fronts",
        f"One problem of class {published.FIGURE_CLASS} (seed 1). The exact plan for a level is the cheaper of the two "
        f"formulations'. NSGA-II is the run of median hypervolume among {len(measured.nsga2)}. The paper gives its "
        "fronts only as a picture, so no figures of its own stand beside these.",
        figures=[
            fronts_figure(curves[:2], title="The paper's two methods", log=False),
            fronts_figure(curves, title="On a log scale, with the hybrid and the default method", log=True),
        ],
        tables=[Table(header, rows, "Cost at equal service, against the exact plan")],
    )


def _hypervolumes(measured: Measurements) -> Iterator[tuple[str, int | None, float | None, int, float]]:
    """Each method with the paper's number of plans and hypervolume, and then ours."""
    theirs = {_EXACT: (11, published.EXACT_HYPERVOLUME), _NSGA2: (100, published.NSGA2_HYPERVOLUME)}
    for name, points in _fronts(measured).items():
        plans, volume = theirs.get(name, (None, None))
        yield name, plans, volume, len(points), judged.scaled_hypervolume(measured, points)


def _table_1(measured: Measurements) -> Section:
    volumes = list(_hypervolumes(measured))
    rows = [
        [
            name,
            str(their_plans or "-"),
            f"{theirs:.3f}" if theirs else "-",
            judged.gap_text(1 - theirs / published.EXACT_HYPERVOLUME) if theirs and name != _EXACT else "-",
            str(plans),
            f"{ours:.3f}",
            judged.gap_text(1 - ours / volumes[0][-1]) if name != _EXACT else "-",
        ]
        for name, their_plans, theirs, plans, ours in volumes
    ]
    header = ["Method", "Paper: plans", "Paper: hypervolume", "Paper: gap", "Plans", "Hypervolume", "Gap"]
    return Section(
        "Table 1: hypervolume",
        "The share that a front dominates of the box from 0 to 100% service and from 0 to the cost of the dearest "
        "exact plan. The paper does not give its scaling. A gap is against the exact plans.",
        tables=[Table(header, rows)],
    )


def _table_2(measured: Measurements) -> Section:
    rows = []
    for lost, theirs in published.CPLEX_SECONDS.items():
        row = [f"{lost}%", f"{theirs:,.2f}"]
        for level in (measured.exact[formulation][lost] for formulation in FORMULATIONS):
            left = "no plan" if level.point is None else "no bound" if level.gap is None else f"gap {level.gap:.2%}"
            row += [f"{level.seconds:,.2f}", "optimal" if level.status == "optimal" else left]
        rows.append(row)
    totals = [f"{sum(level.seconds for level in measured.exact[name].values()):,.2f}" for name in FORMULATIONS]
    rows.append(["All", f"{sum(published.CPLEX_SECONDS.values()):,.2f}", totals[0], "", totals[1], ""])
    header = ["Lost sales", "Paper: CPLEX 12.5", "HiGHS, paper's MIP", "Result", "HiGHS, strong MIP", "Result"]
    return Section(
        "Table 2: seconds of the exact method",
        f"The same problem, on one thread, with at most {measured.design.level_time_limit:g} s a level (the paper: "
        f"{published.CPLEX_LIMIT:,} s). The strong MIP's time includes finding its start with the default method. "
        "A gap is what was left between the plan and its bound at the limit.",
        tables=[Table(header, rows)],
    )


def _table_3(measured: Measurements) -> Section:
    ours = {kind: f"{mean(seconds):,.1f}" for kind, seconds in measured.class_seconds.items()}
    rows: dict[tuple[int, str], list[str]] = {}
    for kind, theirs in published.NSGA2_SECONDS.items():
        row = rows.setdefault(kind[:2], [f"{kind.products} products, {kind.parts}"])
        row += [f"{theirs:,}", ours.get(kind, "-")]
    header = ["Class", *(f"{who}: {periods} periods" for periods in (10, 20, 30) for who in ("Paper", "Ours"))]
    return Section(
        "Table 3: seconds of NSGA-II",
        f"Ours is the mean of {counted(measured.design.per_class, 'problem')} per class (the paper has "
        f"{published.PROBLEMS_PER_CLASS}), on one thread, without reading, compiling and writing. The paper's program "
        "is in Java, on a 2.6 GHz PC.",
        tables=[Table(header, list(rows.values()))],
    )


def _csv_tables(measured: Measurements) -> Iterator[list[Sequence[object]]]:
    points = [(name, *point) for name, front in _fronts(measured).items() for point in front]
    yield [("method", "service_level", "cost"), *points]
    yield [("method", "paper_plans", "paper_hypervolume", "plans", "hypervolume"), *_hypervolumes(measured)]
    levels = [
        (
            lost,
            published.CPLEX_SECONDS[lost],
            name,
            level.seconds,
            level.status,
            level.point and level.point[1],
            level.gap,
        )
        for name, by_lost in measured.exact.items()
        for lost, level in by_lost.items()
    ]
    yield [("lost_percent", "paper_seconds", "formulation", "seconds", "status", "cost", "gap"), *levels]
    classes = [
        (*kind, published.NSGA2_SECONDS[kind], len(seconds), mean(seconds), min(seconds), max(seconds))
        for kind, seconds in measured.class_seconds.items()
    ]
    yield [("products", "parts", "periods", "paper_seconds", "problems", "seconds", "fastest", "slowest"), *classes]


def _markdown(lead: str, sections: Sequence[Section]) -> Iterator[str]:
    yield from (f"# {_TITLE}", lead)
    for section in sections:
        yield f"## {section.title}"
        yield from [section.text] if isinstance(section.text, str) else section.text
        for table in section.tables:
            if table.caption:
                yield f"{table.caption}:"
            rule = ["---", *["---:"] * (len(table.header) - 1)]
            yield "\n".join(f"| {' | '.join(map(str, row))} |" for row in [table.header, rule, *table.rows])

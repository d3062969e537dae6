"""A small made-up works, for tests that replace one of its tables by an export and expect the same problem."""

import warnings

import partout

WORKS = {
    "products": "product,setup_cost,operation_time\nmixer,60,0.5\ndrill,30,0.25\ngearbox,10,0.1",
    "parts": "part,holding_cost\nbowl,0.2\nchuck,1\ngear,0.5\naxle,0.4\ngearbox,2",
    "yields": "product,part,quantity\nmixer,bowl,1\nmixer,gearbox,2\ngearbox,gear,3\ngearbox,axle,1\n"
    "drill,chuck,1\ndrill,gearbox,1",
    "periods": "period\n2027-W10\n2027-W11\n2027-W12",
    "demand": "part,2027-W10,2027-W11,2027-W12\nbowl,5,0,8\nchuck,0,2,0",
}
"""The weeks start on 8, 15 and 22 March."""


def write_works(folder, **tables):
    for name, text in (WORKS | tables).items():
        if text is not None:
            (folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    return folder


def read_aloud(path):
    """The problem, and all that was warned of."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        problem = partout.read(path)
    return problem, " ".join(str(warning.message).replace(str(path), "") for warning in caught)


def read_works(folder, **tables):
    return read_aloud(write_works(folder, **tables))


def assert_said(said, words):
    """With no words, that nothing was said."""
    assert words in said if words else not said, said


def refusal(folder, **tables):
    try:
        read_works(folder, **tables)
    except partout.InputError as error:
        return error
    raise AssertionError("It was read.")


def yields_of(problem):
    entries = zip(problem.yield_product, problem.yield_part, problem.yield_quantity, strict=True)
    return {(problem.products[product], problem.parts[part]): quantity for product, part, quantity in entries}

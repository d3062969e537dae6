"""The bundled example problems. All their data is made up."""

from pathlib import Path

from partout.model.errors import InputError

EXAMPLES = {
    "appliances": "White goods taken apart for spare parts: the basic model, with overtime.",
    "dismantler": "A vehicle dismantler: limited arrivals, average yields, scrapping and a limit on overtime.",
    "refurbisher": "An electronics refurbisher: subassemblies, shared parts and a lead time.",
}


def example_folder(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(f'There is no example "{name}". Choose from: {", ".join(EXAMPLES)}.')
    return Path(__file__).with_name(name)

"""The bundled example problems. All their data is made up."""

from pathlib import Path

from partout.model.errors import InputError

EXAMPLES = {
    "appliances": "White goods taken apart for spare parts: the basic model, with overtime.",
    "dismantler": "A vehicle dismantler: prices, limited arrivals, average yields and scrap that earns money.",
    "motorcycles": "A motorcycle breaker: slow movers with a history of sales, to forecast and to replay.",
    "refurbisher": "An electronics refurbisher: subassemblies, shared parts and a lead time.",
}


def example_folder(name: str) -> Path:
    if name not in EXAMPLES:
        raise InputError(f'There is no example "{name}". Choose from: {", ".join(EXAMPLES)}.')
    return Path(__file__).with_name(name)

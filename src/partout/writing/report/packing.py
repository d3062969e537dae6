"""Arrays for the page. As base64 they are smaller than JSON numbers, and far quicker to write and to open."""

from base64 import b64encode

import numpy as np

from partout.model.arrays import Bools, Floats, Ints

_FLOAT32_KEEPS_CENTS = 2.0**15
"""Below this, single precision is right to the two decimals that the page shows."""


def packed(values: Floats | Ints, *, exact: bool = True) -> str:
    """Numbers, 0 or more, as "TYPE:base64" in the smallest type that holds them. `unpack` in plans.js reverses it."""
    most = values.max(initial=0)
    kind = "u1" if most < 2**8 else "u2" if most < 2**16 else "u4" if most < 2**32 else "f8"
    stored = values.astype(f"<{kind}")
    if (stored != values).any():
        kind = "f4" if not exact and most < _FLOAT32_KEEPS_CENTS else "f8"
        stored = values.astype(f"<{kind}")
    return f"{kind}:{b64encode(stored.tobytes()).decode()}"


def packed_flags(flags: Bools) -> str:
    """Rows of flags, eight to a byte, lowest bit first. Each row starts a new byte."""
    return f"u1:{b64encode(np.packbits(flags, axis=1, bitorder='little').tobytes()).decode()}"

"""One self-contained HTML file from a template, its data, our styles and scripts, and Plotly."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

_HERE = Path(__file__).parent
_SCRIPTS_GO_HERE = "<!-- scripts -->"


def document(template: str, data: object, *, styles: Sequence[str], scripts: Sequence[str], **context: Any) -> str:
    """Fill in `template`. The scripts share one scope, in the order given, and read `data` as the constant `DATA`."""
    css = "".join(_text(_HERE / "styles" / f"{name}.css") for name in styles)
    code = "".join(_text(_HERE / "scripts" / f"{name}.js") for name in scripts)
    html = _templates().get_template(template).render(css=css, **context)
    # The megabytes of script are joined in afterwards, so that they are copied only once.
    head, _, tail = html.rpartition(_SCRIPTS_GO_HERE)
    pieces = [
        head,
        '<script type="application/json" id="data">',
        _inert_json(data),
        "</script>\n<script>",
        _plotly(),
        '</script>\n<script type="module">\nconst DATA = JSON.parse(document.getElementById("data").textContent);\n',
        code,
        "</script>",
        tail,
    ]
    return "".join(pieces)


def _inert_json(data: object) -> str:
    """JSON with no `<`, so that no name can close the script element or open a comment in it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(_HERE / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def _plotly() -> str:
    """The library's bundle, found without importing the package, which would take longer than a small solve."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("Pages need the plotly package. Reinstall Partout to get it.", name="plotly")
    return _text(Path(spec.origin).parent / "package_data" / "plotly.min.js")


def _text(path: Path) -> str:
    return path.read_bytes().decode("utf-8")

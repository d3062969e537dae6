"""One self-contained HTML file from a fragment, its data, our styles and scripts, and Plotly."""

import json
import re
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

ASSETS = Path(__file__).parent
"""The folder that holds scripts/ and styles/."""

_SCRIPTS_GO_HERE = "<!-- scripts -->"
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w-]+)\.js";\s', re.MULTILINE)


def fragment(template: str, **context: Any) -> str:
    return _templates().get_template(template).render(**context)


def document(
    title: str, body: str, data: object, *, styles: Sequence[str], script: str, mount: str, lead: str | None = None
) -> str:
    """A page that calls the function `mount` of `script` on `body` and `data`. With a `lead` it gets a heading."""
    css = "".join(_text(ASSETS / "styles" / f"{name}.css") for name in styles)
    html = fragment("base.html", title=title, css=css, body=body, headed=lead is not None, lead=lead)
    # The megabytes of script are joined in afterwards, so that they are copied only once.
    head, _, tail = html.rpartition(_SCRIPTS_GO_HERE)
    pieces = [
        head,
        '<script type="application/json" id="data">',
        _inert_json(data),
        "</script>\n<script>",
        _text(plotly_path()),
        '</script>\n<script type="module">\n',
        _joined(script, set()),
        f'{mount}(document.body, JSON.parse(document.getElementById("data").textContent));\n</script>',
        tail,
    ]
    return "".join(pieces)


def plotly_path() -> Path:
    """The library's bundle, found without importing the package, which would take longer than a small solve."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("Pages need the plotly package. Reinstall Partout to get it.", name="plotly")
    return Path(spec.origin).parent / "package_data" / "plotly.min.js"


def _joined(module: str, done: set[str]) -> str:
    """A module after all that it imports. They then share one scope, so no two may declare the same name."""
    done.add(module)
    code = _text(ASSETS / "scripts" / f"{module}.js")
    return "".join(_joined(name, done) for name in _IMPORT.findall(code) if name not in done) + _IMPORT.sub("", code)


def _inert_json(data: object) -> str:
    """JSON with no `<`, so that no name can close the script element or open a comment in it."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@cache
def _templates() -> Environment:
    loader = FileSystemLoader(ASSETS / "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def _text(path: Path) -> str:
    return path.read_bytes().decode("utf-8")

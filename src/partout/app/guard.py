"""Who is let in: only the holder of the link, and only from the app's own page."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import PlainTextResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

LOOPBACK = "127.0.0.1"

_HEADERS = {
    # Plotly styles its plots inline, and draws images from data.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Frame-Options": "DENY",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
}


class Guard:
    """Exchanges the link's token for a cookie, and refuses every request that lacks it or comes from elsewhere."""

    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token, self._secret = app, token, secrets.token_urlsafe(32)
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")}
        # Browsers share cookies between the ports of a host.
        self._cookie = f"partout-{port}"

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        await (self._answer(Request(scope)) or self._app)(scope, receive, send_guarded)

    def _answer(self, request: Request) -> Response | None:
        """The guard's own answer, or None to let the request in."""
        headers, host = request.headers, request.headers.get("host", "").lower()
        opening = request.method == "GET" and request.scope["path"] == "/"
        if host not in self._hosts:
            return PlainTextResponse("Partout answers only at the link that it printed.", 403)
        foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin") and not opening
        if foreign or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("Partout answers only its own page.", 403)
        if opening and _same(request.query_params.get("token", ""), self._token):
            response = RedirectResponse("/", 303)
            response.set_cookie(self._cookie, self._secret, httponly=True, samesite="strict")
            return response
        if not _same(request.cookies.get(self._cookie, ""), self._secret):
            return PlainTextResponse("Open the link that Partout printed when it started, or start it again.", 401)
        return None


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())

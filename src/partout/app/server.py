"""The server: the page's files, uploads, and one address for each action of each step.

Nothing here loads the readers or the solver. The steps are imported in the background, so the first page comes at once.
"""

import asyncio
import json
import mimetypes
import os
import secrets
import socket
import threading
from concurrent.futures import Future
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from partout.app import uploads
from partout.app.calls import BadCall, Call, Download, shown_faults
from partout.app.folder import Outdated, WorkFolder
from partout.app.guard import LOOPBACK, Guard
from partout.app.jobs import Jobs, faults_of
from partout.model.errors import Fault, InputError

_STEPS = ("start", "data", "solve", "choose", "edit", "ask", "download", "advance")
"""The modules of `steps`, in the order in which they are needed. Each has a table of `ACTIONS`."""

_STATIC = Path(__file__).with_name("static")
_REPORT = Path(__file__).parents[1] / "writing" / "report"
_LARGEST_CALL = 20_000_000
"""Bytes: a paste of a million cells."""
_PATIENCE = 20.0
"""Seconds for stopped jobs to save their plans when the server closes."""


class Server:
    """Listens from the moment it is made, so that a browser can be sent to `link` before `run`."""

    def __init__(self, work: WorkFolder, port: int = 0) -> None:
        self.work, self.jobs = work, Jobs()
        self.first_plant = ""
        """The plant that a fresh page opens on."""
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            message = f"Port {port} cannot be used: {os.strerror(error.errno or 0)}."
            raise InputError(Fault(message, "Give another, or leave --port out.")) from None
        # Otherwise each small answer waits some 40 ms for its header to be acknowledged.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port, token = self._socket.getsockname()[1], secrets.token_urlsafe(32)
        self.link = f"http://{LOOPBACK}:{port}/?token={token}"
        self._steps: dict[str, Future[ModuleType]] = {name: Future() for name in _STEPS}
        self.loading = threading.Thread(target=self._load, daemon=True)
        config = uvicorn.Config(
            Guard(self._routes(), port, token),
            log_config=None,
            log_level="error",
            access_log=False,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until Ctrl-C or `close`. A search that is under way is stopped, and its plans are kept."""
        self.loading.start()
        try:
            with suppress(KeyboardInterrupt):
                self._uvicorn.run([self._socket])
        finally:
            self.jobs.close(_PATIENCE)

    def close(self) -> None:
        self._uvicorn.should_exit = True

    def _load(self) -> None:
        for name, step in self._steps.items():
            try:
                step.set_result(import_module(f"partout.app.steps.{name}"))
            except Exception as error:
                step.set_exception(error)
        uploads.clear_abandoned(self.work)
        self._steps["solve"].result().warm_up()

    def _routes(self) -> Starlette:
        # Windows may have these registered as plain text, which browsers refuse to run.
        mimetypes.add_type("text/javascript", ".js")
        mimetypes.add_type("text/css", ".css")
        return Starlette(
            routes=[
                Route("/", lambda _: FileResponse(_STATIC / "index.html")),
                Route("/plotly.js", _plotly),
                Route("/api/first", lambda _: JSONResponse({"plant": self.first_plant}), methods=["POST"]),
                Route("/api/upload", self._upload, methods=["PUT"]),
                Route("/api/{step}/{action}", self._act, methods=["POST"]),
                Mount("/report/scripts", StaticFiles(directory=_REPORT / "scripts")),
                Mount("/report/styles", StaticFiles(directory=_REPORT / "styles")),
                Mount("/static", StaticFiles(directory=_STATIC)),
            ]
        )

    async def _upload(self, request: Request) -> Response:
        batch, name = (request.query_params.get(key, "") for key in ("batch", "name"))
        try:
            await uploads.receive(
                self.work, batch, name, int(request.headers.get("content-length", 0)), request.stream()
            )
        except Exception as error:
            return _refusal(error)
        return JSONResponse({})

    async def _act(self, request: Request) -> Response:
        try:
            if (step := self._steps.get(request.path_params["step"])) is None:
                raise BadCall("There is no such step.")
            module = await asyncio.shield(asyncio.wrap_future(step))
            if (action := module.ACTIONS.get(request.path_params["action"])) is None:
                raise BadCall("There is no such action.")
            answer = await run_in_threadpool(action, Call(self.work, self.jobs, await _values(request)))
            if isinstance(answer, Download):
                named = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(answer.name)}"}
                return Response(answer.content, headers=named, media_type="application/octet-stream")
            return _json(answer)
        except Exception as error:
            return _refusal(error)


async def _values(request: Request) -> dict[str, object]:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > _LARGEST_CALL:
            raise uploads.TooLarge("This is too much at once. Paste it in smaller pieces.")
    with suppress(ValueError, RecursionError):
        if isinstance(values := json.loads(body), dict):
            return values
    raise BadCall("The body is not a JSON object.")


def _refusal(error: Exception) -> Response:
    """Bad input is an ordinary answer, which the page shows. Only a request that the page never makes is an error."""
    if isinstance(error, BadCall | ClientDisconnect):
        return _json({"refused": shown_faults([Fault(str(error))])}, 400)
    status = 413 if isinstance(error, uploads.TooLarge) else 200 if isinstance(error, InputError | OSError) else 500
    return _json({"refused": shown_faults(faults_of(error)), "outdated": isinstance(error, Outdated)}, status)


def _json(answer: object, status: int = 200) -> Response:
    return Response(json.dumps(answer, separators=(",", ":"), allow_nan=False), status, media_type="application/json")


def _plotly(_: Request) -> Response:
    return FileResponse(import_module("partout.writing.report.shell").plotly_path())

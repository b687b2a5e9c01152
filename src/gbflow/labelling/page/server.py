"""The page's web application, which serves one user on their own machine."""

import json
import logging
import secrets
from collections.abc import Sequence
from typing import Any
from urllib.parse import urlsplit

from flask import (
    Flask,
    Response,
    abort,
    jsonify,
    render_template,
    request,
    send_file,
    send_from_directory,
)
from waitress.server import create_server
from werkzeug.exceptions import HTTPException

from gbflow.errors import GBFlowError, InputError
from gbflow.labelling.page.controller import Controller, OutOfTurn

LOOPBACK = "127.0.0.1"
OWN_HOSTS = (LOOPBACK, "localhost", "::1")
LARGEST_REQUEST = 2**16
SCREENFUL = 24
PAGE_POLICY = "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'"
FILE_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'none'"
HEADERS = {
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def listen(controller: Controller, results: Sequence[str], port: int) -> tuple[Any, str]:
    """A server that is ready to `run`, and the page's address. Port 0 takes any free one."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a busy moment is no news
    token = secrets.token_urlsafe(24)
    try:
        server: Any = create_server(
            application(controller, results, token),
            host=LOOPBACK,
            port=port,
            max_request_body_size=LARGEST_REQUEST,
        )
    except (OSError, OverflowError, ValueError) as error:
        raise InputError(f"Port {port} cannot be used ({error}). Choose another --port.") from None
    return server, f"http://{LOOPBACK}:{server.effective_port}/?token={token}"


def application(controller: Controller, results: Sequence[str], token: str) -> Flask:
    """`results` are the files of the controller's folder that the page may offer."""
    app = Flask(__name__)

    def reply(**more: Any) -> Response:
        state = controller.state() | more
        scene, others = state.pop("scene"), app.json.dumps(state).removeprefix("{")
        return Response(f'{{"scene": {scene}, {others}', mimetype="application/json")

    @app.before_request
    def admit() -> None:
        # Any port will do, as an SSH tunnel may end on another.
        if not _is_own(host := request.headers.get("Host", "")):
            abort(403, "This page answers only to localhost.")
        if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
            abort(403, "Requests from other pages are refused.")
        if not secrets.compare_digest(request.args.get("token", "").encode(), token.encode()):
            abort(403, "Open the address that gbflow label printed last, with its token.")

    @app.after_request
    def protect(response: Response) -> Response:
        policy = FILE_POLICY if request.endpoint == "result" else PAGE_POLICY
        response.headers.update(HEADERS | {"Content-Security-Policy": policy})
        return response

    @app.get("/")
    def page() -> str:
        return render_template("page.html", token=token, results=results)

    @app.get("/state")
    def state() -> Response:
        controller.catch_up()
        return reply()

    @app.get("/rows/<any(answers, search, predicted):which>")
    def rows(which: str) -> Response:
        count = max(request.args.get("count", SCREENFUL, int), 0)
        return jsonify(controller.rows(which, request.args.get("text", ""), count))

    @app.get("/image/<int:row>/<int:column>")
    def image(row: int, column: int) -> Response:
        return send_file(*controller.view.images.file(row, column) or abort(404))

    @app.post("/answer")
    def answer() -> Response:
        controller.answer(_field("turn"), _label())
        return state()

    @app.post("/<any(skip, undo, redo, measure):action>")
    def act(action: str) -> Response:
        getattr(controller, action)(_field("turn"))
        return state()

    @app.post("/pick")
    def pick() -> Response:
        controller.pick(_field("turn"), _field("row", int))
        return state()

    @app.post("/confirm")
    def confirm() -> Response:
        controller.confirm(_field("turn"), _field("answer"), _rows("rows"), _rows("left"))
        return state()

    @app.post("/rename")
    def rename() -> Response:
        controller.rename(_field("turn"), _field("old"), _field("new"))
        return state()

    @app.post("/finish")
    def finish() -> Response:
        return reply(finished={"summary": controller.finish(), "in": str(controller.folder)})

    @app.get("/results/<name>")
    def result(name: str) -> Response:
        if name not in results:
            abort(404)
        is_page = name.endswith(".html")
        return send_from_directory(controller.folder.resolve(), name, as_attachment=not is_page)

    @app.errorhandler(GBFlowError)
    def explain(error: GBFlowError) -> tuple[Response, int]:
        status = 409 if isinstance(error, OutOfTurn) else 400
        return reply(error=str(error)), status

    @app.errorhandler(HTTPException)
    def refuse(error: HTTPException) -> Response:
        return Response(error.description, error.code, mimetype="text/plain")

    return app


def _is_own(host: str) -> bool:
    try:
        return "@" not in host and urlsplit(f"//{host}").hostname in OWN_HOSTS
    except ValueError:
        return False


def _field(name: str, kind: type = str) -> Any:
    body = request.get_json()
    if not isinstance(body, dict) or type(body.get(name)) is not kind:
        abort(400, f"The request has no {name}.")
    return body[name]


def _label() -> str:
    """Several classes may come as a list."""
    body = request.get_json()
    if isinstance(body, dict) and isinstance(body.get("answer"), list):
        return json.dumps(body["answer"], ensure_ascii=False)
    return str(_field("answer"))


def _rows(name: str) -> list[int]:
    if any(type(row) is not int for row in _field(name, list)):
        abort(400, f"The request's {name} are no row numbers.")
    return list(_field(name, list))

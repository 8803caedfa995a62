"""The live page's server. Browsers ask for the latest state, so none can hold up the stream."""

import asyncio
import ipaddress
import secrets
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from aiohttp import web

from .trace import HeartTrace

_PAGE = Path(__file__).with_name("page.html")
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'",
}


@contextmanager
def serving(
    host: str, port: int, status: Callable[[], dict[str, Any]], trace: HeartTrace
) -> Iterator[int]:
    """Serves the page from a thread of its own, and gives the port. May raise OSError."""
    loop = asyncio.new_event_loop()
    runner = web.AppRunner(_application(_is_loopback(host), status, trace), access_log=None)
    thread = threading.Thread(target=loop.run_forever, name="web", daemon=True)
    thread.start()

    async def start() -> int:
        await runner.setup()
        await web.TCPSite(runner, host, port).start()
        return int(runner.addresses[0][1])

    async def stop() -> None:
        # Without this, aiohttp would wait a minute for a browser that has stopped reading.
        for connection in runner.server.connections if runner.server else []:
            if connection.transport:
                connection.transport.abort()
        await runner.cleanup()

    try:
        yield asyncio.run_coroutine_threadsafe(start(), loop).result()
    finally:
        asyncio.run_coroutine_threadsafe(stop(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def page_address(host: str, port: int) -> str:
    """What to type into a browser."""
    if host in ("0.0.0.0", "::"):
        name = socket.gethostname()
        return f"http://{name}:{port}/ and at each address that `hostname -I` lists, for anyone"
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _application(
    local_only: bool, status: Callable[[], dict[str, Any]], trace: HeartTrace
) -> web.Application:
    html = _PAGE.read_text(encoding="utf-8")
    session = secrets.token_hex(8)  # tells a page that its trace is from an earlier run

    async def page(_: web.Request) -> web.Response:
        return web.Response(text=html, content_type="text/html", headers=_HEADERS)

    async def state(request: web.Request) -> web.Response:
        # A web site could otherwise read this by pointing its own name at 127.0.0.1.
        if local_only and not _is_loopback(request.url.host or ""):
            raise web.HTTPForbidden(text="open this page as localhost")
        try:
            since = int(request.query.get("since", 0))
        except ValueError:
            raise web.HTTPBadRequest(text="since must be a whole number") from None
        answer = {"session": session, "status": status(), "trace": trace.since(since)}
        return web.json_response(answer, headers=_HEADERS)

    application = web.Application()
    application.add_routes([web.get("/", page), web.get("/state", state)])
    return application


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

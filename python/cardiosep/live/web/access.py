"""Who may see and hear a patient."""

import ipaddress
import secrets
import socket
from typing import Any

from aiohttp import web

# Released without a key, so they need one only with --key. The first has nothing in it to guard.
OPEN_ROUTES = ("/", "/state")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Access:
    """On loopback the Host header is checked. Elsewhere, and with `always`, the key is needed."""

    def __init__(self, host: str, always: bool, open_routes: tuple[str, ...] = ()) -> None:
        self._host, self._is_local = host, is_loopback(host)
        self._open_routes = () if always else open_routes
        self.key = secrets.token_urlsafe(16) if always or not self._is_local else None

    @web.middleware
    async def check(self, request: web.Request, handler: Any) -> web.StreamResponse:
        is_open = request.path in self._open_routes
        # A web site could otherwise read this by pointing its own name at 127.0.0.1.
        if (
            self._is_local
            and not is_loopback(_named_host(request))
            and not (is_open and request.path == "/")
        ):
            raise web.HTTPForbidden(text="open this page as localhost")
        if not (is_open or self.has_key(request)):
            raise web.HTTPForbidden(
                text="this needs the key: open the whole link that `cardiosep listen` printed"
            )
        return await handler(request)

    def has_key(self, request: web.Request) -> bool:
        given = request.query.get("key", "").encode(errors="replace")
        return self.key is None or secrets.compare_digest(given, self.key.encode())

    def links(self, port: int) -> str:
        """What to type into a browser."""
        everywhere = self._host in ("0.0.0.0", "::")
        name = (
            socket.gethostname()
            if everywhere
            else f"[{self._host}]"
            if ":" in self._host
            else self._host
        )
        plain = f"http://{name}:{port}/"
        keyed = f"{plain}?key={self.key}" if self.key else plain
        where = " and at each address that `hostname -I` lists" if everywhere else ""
        if self.key and self._open_routes:
            return f"The live page is at {plain}{where}, for anyone\nTo hear it too: {keyed}"
        return f"The live page is at {keyed}{where}"


def _named_host(request: web.Request) -> str:
    try:
        return request.url.host or ""
    except ValueError:
        return ""

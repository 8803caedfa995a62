"""An HTTP server on a thread of its own, whose connections cannot use up the process's files."""

import asyncio
import logging
import resource
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from aiohttp import web

MOST_CONNECTIONS = 200
IDLE_S = 10
_QUIET = logging.Logger("cardiosep.web", logging.CRITICAL)  # a broken request is no news


class _Connections:
    """aiohttp would accept any number. Here the one that has been idle longest makes room."""

    def __init__(self) -> None:
        self._most = min(MOST_CONNECTIONS, resource.getrlimit(resource.RLIMIT_NOFILE)[0] // 4)
        self._last_used_s: dict[Any, float] = {}  # by transport, the idlest first
        self._proven: set[Any] = set()

    @web.middleware
    async def note_use(self, request: web.Request, handler: Any) -> web.StreamResponse:
        if self._last_used_s.pop(request.transport, None):
            self._last_used_s[request.transport] = time.monotonic()
            self._proven.add(request.transport)
        return await handler(request)

    async def accept(self, listener: socket.socket, protocol: Any) -> None:
        loop = asyncio.get_running_loop()
        while True:
            try:
                connection, _ = await loop.sock_accept(listener)
                transport, _ = await loop.connect_accepted_socket(protocol, connection)
            except OSError:
                await asyncio.sleep(0.1)
                continue
            if len(self._last_used_s) >= self._most:
                silent = (
                    each
                    for each in self._last_used_s
                    if each not in self._proven or each.is_closing()
                )
                self._drop(next(silent, next(iter(self._last_used_s))))
            self._last_used_s[transport] = time.monotonic()

    async def time_out(self) -> None:
        while True:
            await asyncio.sleep(1)
            self.drop_idle(IDLE_S)

    def drop_idle(self, idle_s: float) -> None:
        for transport, used_s in list(self._last_used_s.items()):
            if transport.is_closing() or time.monotonic() - used_s >= idle_s:
                self._drop(transport)

    def _drop(self, transport: Any) -> None:
        del self._last_used_s[transport]
        self._proven.discard(transport)
        transport.abort()


@contextmanager
def serving(host: str, port: int, application: web.Application) -> Iterator[int]:
    """Gives the port. May raise OSError."""
    family, *_, address = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)[0]
    loop, connections = asyncio.new_event_loop(), _Connections()
    application.middlewares.insert(0, connections.note_use)
    runner = web.AppRunner(application, access_log=None, logger=_QUIET)
    stopping = asyncio.Event()

    async def serve(listener: socket.socket) -> None:
        await runner.setup()
        tasks = asyncio.gather(connections.accept(listener, runner.server), connections.time_out())
        await stopping.wait()
        tasks.cancel()
        with suppress(asyncio.CancelledError):
            await tasks
        connections.drop_idle(0)  # or aiohttp would wait for a browser that has stopped reading
        await runner.cleanup()
        # A request that was cut off still has its task.
        unfinished = asyncio.all_tasks() - {asyncio.current_task()}
        for task in unfinished:
            task.cancel()
        await asyncio.gather(*unfinished, return_exceptions=True)

    with socket.create_server(address[:2], family=family, backlog=1024) as listener:  # type: ignore[arg-type]
        listener.setblocking(False)
        thread = threading.Thread(
            target=loop.run_until_complete, args=[serve(listener)], name="web", daemon=True
        )
        thread.start()
        try:
            yield listener.getsockname()[1]
        finally:
            loop.call_soon_threadsafe(stopping.set)
            thread.join()
            loop.close()

"""The pages of one patient, and of a ward."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from aiohttp import web

from ...common.constants import SHIFT_HZ
from ...common.templates import template
from ...engine.readings import Reading, notices_of
from ..monitor import for_display
from ..patient import Patient
from ..rtp import to_pcm
from ..sound import PLAYABLE
from ..ward.bed import tiles_of
from ..ward.ward import Ward
from .access import Access

EMPTY_TRACE = {"column_s": 0.01, "end": 0, "columns": [], "beats": []}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline' data:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}
# From a request to its patient, and that patient's name.
Finder = Callable[[web.Request], tuple[Patient, str]]


def one_patient(patient: Patient, access: Access) -> web.Application:
    application = web.Application(middlewares=[access.check])
    application.add_routes(
        _patient_routes("", lambda _: (patient, ""), access, patient.monitor.readings)
    )
    return application


def whole_ward(ward: Ward, access: Access) -> web.Application:
    def find(request: web.Request) -> tuple[Patient, str]:
        if not (bed := ward.bed(request.match_info["id"])):
            raise web.HTTPNotFound(text="this stethoscope has gone")
        return bed.patient, bed.name

    async def tiles(_: web.Request) -> web.Response:
        return web.json_response(
            {"patients": tiles_of(ward.beds()), "warnings": ward.warnings()},
            headers=_HEADERS,
        )

    application = web.Application(middlewares=[access.check])
    application.add_routes([_page("/", "ward.html", ward.readings), web.get("/ward", tiles)])
    application.add_routes(_patient_routes("/patient/{id}", find, access, ward.readings))
    return application


def _page(path: str, name: str, readings: list[Reading]) -> Any:
    lead, *others = readings
    html = template(Path(__file__).with_name(name)).render(
        lead=lead, others=others, notices=notices_of(readings)
    )

    async def page(_: web.Request) -> web.Response:
        return web.Response(text=html, content_type="text/html", headers=_HEADERS)

    return web.get(path, page)


def _patient_routes(
    prefix: str, find: Finder, access: Access, readings: list[Reading]
) -> list[Any]:
    async def state(request: web.Request) -> web.Response:
        (patient, name), since = find(request), _since(request)
        answer = {
            "session": patient.token,
            "status": for_display(patient.monitor.status()),
            "trace": patient.trace.since(since) if patient.trace else EMPTY_TRACE,
            "name": name,
            "sounds": patient.sound.parts if access.has_key(request) else None,
        }
        return web.json_response(answer, headers=_HEADERS)

    async def sound(request: web.Request) -> web.Response:
        """The latest 16-bit samples at 8 kHz. X-End is the position to ask for next."""
        if (part := request.query.get("part", "heart")) not in PLAYABLE:
            raise web.HTTPBadRequest(text=f"part must be one of {', '.join(PLAYABLE)}")
        shift_hz = SHIFT_HZ * (request.query.get("higher") == "1")
        samples, end = find(request)[0].sound.since(_since(request), part, shift_hz)
        body = to_pcm(samples).astype("<i2").tobytes()
        return web.Response(body=body, headers={**_HEADERS, "X-End": str(end)})

    return [
        _page(f"{prefix}/", "page.html", readings),
        web.get(f"{prefix}/state", state),
        web.get(f"{prefix}/sound", sound),
    ]


def _since(request: web.Request) -> int:
    try:
        return int(request.query.get("since", 0))
    except ValueError:
        raise web.HTTPBadRequest(text="since must be a whole number") from None

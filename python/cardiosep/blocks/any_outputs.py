"""Lets any of a block's outputs be left open. GNU Radio allows that only for the last ones."""

import threading
from typing import Any, ClassVar

import pmt
from gnuradio import blocks, gr

from .. import native
from ..parameters.declaration import parameters_of
from ..parameters.keywords import check_keywords, signature_of


class _Wiring:
    """The C++ side of a wrapper. One with a message output holds itself alive until it is cut."""

    _orphans: ClassVar[list["_Wiring"]] = []
    _lock = threading.Lock()

    def __init__(self, hierarchy: Any, inner: Any, message_ports: list[str]) -> None:
        self._hierarchy, self._inner, self._ports = hierarchy, inner, message_ports
        self._own_holders = native.kernels.owners_of(hierarchy)

    def cut(self) -> None:
        self._hierarchy.disconnect_all()
        while self._ports:  # `disconnect_all` leaves message links in place
            port = self._ports.pop()
            self._hierarchy.primitive_msg_disconnect(self._inner, port, self._hierarchy, port)

    def orphan(self) -> None:
        """Its wrapper is gone, though a flowgraph may still use it."""
        self._orphans.append(self)

    @classmethod
    def free_unused(cls) -> None:
        with cls._lock:
            for wiring in list(cls._orphans):
                if native.kernels.owners_of(wiring._hierarchy) <= wiring._own_holders:
                    cls._orphans.remove(wiring)
                    wiring.cut()


def _sizes(signature: Any, count: int) -> Any:
    sizes = [signature.sizeof_stream_item(port) for port in range(count)]
    return gr.io_signature.makev(count, count, sizes) if count else gr.io_signature(0, 0, 0)


class any_outputs(gr.hier_block2):
    """`inner` with a null sink on each output. Its methods and attributes show through."""

    def __init__(self, inner: Any, outputs: int | None = None) -> None:
        _Wiring.free_unused()
        inputs = inner.input_signature().max_streams()
        outputs = outputs or inner.output_signature().max_streams()
        gr.hier_block2.__init__(
            self,
            inner.name(),
            _sizes(inner.input_signature(), inputs),
            _sizes(inner.output_signature(), outputs),
        )
        self._inner = inner
        for port in range(inputs):
            self.connect((self, port), (inner, port))
        for port in range(outputs):
            self.connect((inner, port), (self, port))
        for port in range(max(outputs - 1, 1)):
            self.connect(
                (inner, port), blocks.null_sink(inner.output_signature().sizeof_stream_item(port))
            )
        listed = inner.message_ports_out()
        ports = [str(pmt.vector_ref(listed, index)) for index in range(pmt.length(listed))]
        for name in ports:
            self.message_port_register_hier_out(name)
            self.msg_connect(inner, name, self, name)
        self._wiring = _Wiring(self._impl, inner, ports)

    def __getattr__(self, name: str) -> Any:
        own = vars(self)
        if "_inner" in own and not hasattr(own["_impl"], name):
            return getattr(own["_inner"], name)
        return super().__getattr__(name)

    def release(self) -> None:
        """Free the blocks inside at once, when the flowgraph has ended for good."""
        self._wiring.cut()
        if hasattr(self._inner, "release"):
            self._inner.release()

    def __del__(self) -> None:
        if wiring := vars(self).get("_wiring"):
            wiring.orphan()


def _wrapped(inner: Any) -> Any:
    class block(any_outputs):
        __doc__, declared, inner_class = inner.__doc__, inner.declared, inner

        def __init__(self, *arguments: Any, **options: Any) -> None:
            check_keywords(options, [each.name for each in parameters_of(inner)])
            made = inner(*arguments, **options)
            super().__init__(made, None if getattr(made, "models_noise", True) else 2)

    block.__init__.__signature__ = signature_of(parameters_of(inner))  # type: ignore[attr-defined]
    block.__name__ = block.__qualname__ = inner.__name__
    return block


guide = _wrapped(native.guide)
nmf_separator = _wrapped(native.nmf_separator)
residual = _wrapped(native.residual)
simulated_patient = _wrapped(native.simulated_patient)

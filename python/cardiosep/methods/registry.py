"""Every separation method. A new one needs only its line here."""

from . import clusters, cofactor, reference_spectra
from .method import Method
from .wavelet import methods as wavelet

METHODS = {
    method.name: method
    for method in (
        Method("guided", "a small network guides NMF; the most accurate"),
        Method("rolloff", "NMF with roll-off clustering (Muñoz-Montoro et al.)"),
        clusters.METHOD,
        reference_spectra.METHOD,
        cofactor.METHOD,
        *wavelet.METHODS,
    )
}
OPTIONS = {name: method.options for name, method in METHODS.items() if method.options.parameters()}


def methods_taking(option: str) -> list[str]:
    return [name for name, options in OPTIONS.items() if option in options.__dataclass_fields__]

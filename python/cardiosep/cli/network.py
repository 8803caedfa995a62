"""The flags that `listen` and `send` share."""

import argparse
import ipaddress

from ..common.constants import HIGHEST_RATE, LOWEST_RATE
from ..native import udp_multicast_source
from ..parameters.declaration import parameter_named
from .arguments import within


def ipv4_address(text: str) -> str:
    try:
        return str(ipaddress.IPv4Address(text))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"must be an IPv4 address such as 239.255.42.1, not {text!r}"
        ) from None


def add_network(
    parser: argparse.ArgumentParser, for_unicast: str, rate_help: str
) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("stream")
    group.add_argument(
        "--group",
        type=ipv4_address,
        default=parameter_named("group", udp_multicast_source).default,
        metavar="ADDRESS",
        help=f"the multicast group; for unicast, {for_unicast} (default: %(default)s)",
    )
    group.add_argument(
        "--port",
        type=within(int, 1, 65535),
        default=parameter_named("port", udp_multicast_source).default,
        help="UDP port (default: %(default)s)",
    )
    group.add_argument(
        "--interface",
        default="",
        metavar="ADDRESS",
        help="the network interface, by address or name (default: as routed)",
    )
    group.add_argument(
        "--rate",
        type=within(int, LOWEST_RATE, HIGHEST_RATE),
        metavar="HZ",
        help=rate_help,
    )
    return group

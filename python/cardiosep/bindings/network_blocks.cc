#include "binding.h"
#include "net/stream_receiver.h"
#include "net/udp_socket.h"

#include <gnuradio/cardiosep/int16_converter.h>
#include <gnuradio/cardiosep/udp_multicast_source.h>

using namespace gr::cardiosep;
using namespace gr::cardiosep::net;

namespace {

std::unique_ptr<stream_receiver>
make_receiver(const std::string& format, double sample_rate, double reorder_s, double max_gap_s)
{
    return std::make_unique<stream_receiver>(receiver_settings{
        parse_wire_format(format), sample_rate, reorder_s, max_gap_s, 1, std::nullopt});
}

void receive(stream_receiver& receiver,
             const std::string& bytes,
             double arrival_s,
             const std::string& address,
             uint16_t port)
{
    receiver.receive({reinterpret_cast<const uint8_t*>(bytes.data()),
                      bytes.size(),
                      parse_address(address, "address"),
                      port,
                      arrival_s});
}

py::tuple read_all(stream_receiver& receiver)
{
    constexpr size_t step = 4096;
    std::vector<int16_t> samples;
    std::vector<std::pair<size_t, uint64_t>> gaps;
    while (!receiver.audio().empty()) {
        const size_t start = samples.size();
        samples.resize(start + step);
        const auto piece = receiver.audio().read(samples.data() + start, step);
        samples.resize(start + piece.samples);
        if (piece.gap_length > 0) {
            gaps.emplace_back(start, piece.gap_length);
        }
    }
    return py::make_tuple(py::array_t<int16_t>(samples.size(), samples.data()), gaps);
}

py::dict counters(const stream_receiver& receiver)
{
    const packet_counters packets = receiver.status().packets;
    return py::dict("received"_a = packets.received,
                    "lost"_a = packets.lost,
                    "late"_a = packets.late,
                    "duplicate"_a = packets.duplicate,
                    "invalid"_a = packets.invalid,
                    "foreign"_a = packets.foreign,
                    "restarts"_a = packets.restarts);
}

const binding network_blocks([](py::module& blocks, py::module& kernels) {
    const receiver_settings defaults;
    block_class<udp_multicast_source>(
        blocks, "udp_multicast_source", "One sender's audio from the network.")
        .def(py::init(&udp_multicast_source::make),
             "group"_a = "239.255.42.1",
             "port"_a = 5004,
             "interface"_a = "",
             "format"_a = "rtp",
             "sample_rate"_a = defaults.sample_rate,
             "sender"_a = "",
             "reorder_s"_a = defaults.reorder_s,
             "max_gap_s"_a = defaults.max_gap_s,
             "s32_gain"_a = defaults.s32_gain,
             "duration_s"_a = 0,
             "batch_s"_a = 0)
        .def(
            "finish", &udp_multicast_source::finish, "Ends the stream, so that later blocks flush.")
        .def("stats", &udp_multicast_source::stats, "The counters as of now, as a PMT dictionary.")
        .def("port", &udp_multicast_source::port);

    block_class<int16_converter>(blocks, "int16_converter", "Integer PCM in; float audio out.")
        .def(py::init(&int16_converter::make), "format"_a = "s16", "gain"_a = 1);

    py::class_<stream_receiver>(
        kernels, "stream_receiver", "The source block without its socket and clock.")
        .def(py::init(&make_receiver),
             "format"_a = "rtp",
             "sample_rate"_a = defaults.sample_rate,
             "reorder_s"_a = defaults.reorder_s,
             "max_gap_s"_a = defaults.max_gap_s)
        .def("receive", &receive, "datagram"_a, "arrival_s"_a, "address"_a, "port"_a)
        .def("idle_until", &stream_receiver::idle_until)
        .def("flush", &stream_receiver::flush)
        .def(
            "read", &read_all, "The samples that are ready, and the (start, length) of their gaps.")
        .def("counters", &counters)
        .def("measured_sample_rate", [](const stream_receiver& receiver) {
            return receiver.status().measured_sample_rate;
        });
});

} // namespace

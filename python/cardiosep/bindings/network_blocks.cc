#include "binding.h"

#include <gnuradio/cardiosep/int16_converter.h>
#include <gnuradio/cardiosep/udp_multicast_source.h>

using namespace gr::cardiosep;

namespace {

const binding network_blocks([](py::module& blocks, py::module&) {
    {
        using declared = udp_multicast_source::declared;
        bind_block<udp_multicast_source>(blocks,
                                         "udp_multicast_source",
                                         "One sender's audio from the network.",
                                         &udp_multicast_source::make,
                                         declared::group,
                                         declared::port,
                                         declared::interface,
                                         declared::format,
                                         declared::sample_rate,
                                         declared::sender,
                                         declared::reorder_s,
                                         declared::max_gap_s,
                                         declared::s32_gain,
                                         declared::duration_s,
                                         declared::batch_s,
                                         declared::channels,
                                         declared::output)
            .def("set_s32_gain", &udp_multicast_source::set_s32_gain, "s32_gain"_a, unlocked)
            .def("finish",
                 &udp_multicast_source::finish,
                 "Ends the stream, so that later blocks flush.")
            .def("stats",
                 &udp_multicast_source::stats,
                 "The counters as of now, as a PMT dictionary.")
            .def("port", &udp_multicast_source::port);
    }
    {
        using declared = int16_converter::declared;
        bind_block<int16_converter>(blocks,
                                    "int16_converter",
                                    "Integer PCM in; float audio out.",
                                    &int16_converter::make,
                                    declared::format,
                                    declared::gain)
            .def("set_gain", &int16_converter::set_gain, "gain"_a, unlocked);
    }
});

} // namespace

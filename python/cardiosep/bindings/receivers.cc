#include "binding.h"
#include "net/parsed_options.h"
#include "net/reception.h"
#include "net/status_entries.h"
#include "net/stream_piece.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::net;

namespace {

using declared = receiver_options::declared;

py::dict stats_of(const receiver_status& status, double now_s = monotonic_s())
{
    py::dict stats;
    each_entry(status, now_s, entries{stats});
    return stats;
}

py::tuple as_tuple(const stream_piece& piece, double now_s = monotonic_s())
{
    const dense_array<float> samples(piece.samples.size(), piece.samples.data());
    return py::make_tuple(samples,
                          piece.gaps,
                          stats_of(piece.status, now_s),
                          piece.waiting,
                          piece.fits_16_bits,
                          piece.breaks);
}

datagram
datagram_of(const std::string& bytes, double arrival_s, const std::string& address, uint16_t port)
{
    return {reinterpret_cast<const uint8_t*>(bytes.data()),
            bytes.size(),
            parse_address(address, "address"),
            port,
            arrival_s};
}

//! The source block without its socket and clock: for a cable, and for tests in simulated time.
void bind_follower(py::module& kernels)
{
    py::class_<stream_follower>(kernels, "stream_receiver")
        .def(py::init([](const std::string& format,
                         double sample_rate,
                         double reorder_s,
                         double max_gap_s) {
                 return new stream_follower(
                     parsed({format, 1, sample_rate, "", reorder_s, max_gap_s, 1}));
             }),
             "format"_a = declared::format.usual,
             "sample_rate"_a = declared::sample_rate.usual,
             "reorder_s"_a = declared::reorder_s.usual,
             "max_gap_s"_a = declared::max_gap_s.usual)
        .def(
            "receive",
            [](stream_follower& stream,
               const std::string& bytes,
               double arrival_s,
               const std::string& address,
               uint16_t port) {
                stream.receive(datagram_of(bytes, arrival_s, address, port));
                if (stream.is_ready())
                    stream.start();
            },
            "datagram"_a,
            "arrival_s"_a,
            "address"_a,
            "port"_a)
        .def("idle_until",
             [](stream_follower& stream, double now_s) {
                 stream.idle_until(now_s);
                 if (stream.is_ready())
                     stream.start();
             })
        .def("flush",
             [](stream_follower& stream) {
                 stream.start();
                 if (stream.receiver())
                     stream.receiver()->flush();
             })
        .def(
            "read",
            [](stream_follower& stream) {
                const stream_piece found(stream, SIZE_MAX, false);
                py::array_t<int16_t> samples(found.samples.size());
                std::transform(
                    found.samples.begin(), found.samples.end(), samples.mutable_data(), to_16_bits);
                return py::make_tuple(samples, found.gaps);
            },
            "The samples that are ready, and the (start, length) of their gaps.")
        .def("take", [](stream_follower& stream, size_t most) { return as_tuple({stream, most}); })
        .def("stats", [](const stream_follower& stream) { return stats_of(stream.status()); })
        .def("counters",
             [](const stream_follower& stream) {
                 const py::dict stats = stats_of(stream.status());
                 py::dict counts;
                 for (const char* name :
                      {"received", "lost", "late", "duplicate", "invalid", "foreign", "restarts"})
                     counts[name] = stats[name];
                 return counts;
             })
        .def("measured_sample_rate",
             [](const stream_follower& stream) { return stream.status().measured_sample_rate; });
}

//! Its caller brings the datagrams and sets the clock, so a ward can run in simulated time.
struct simulated_exchange final : exchange {
    using exchange::exchange;
    double now_s() const override { return time_s; }

    double time_s = 0;
};

receiver_settings settings_of(const std::string& format,
                              int channels,
                              double sample_rate,
                              const std::string& only,
                              double reorder_s,
                              double s32_gain,
                              double duration_s,
                              std::optional<uint8_t> payload_type)
{
    receiver_settings settings =
        parsed({format, channels, sample_rate, only, reorder_s, declared::max_gap_s, s32_gain});
    settings.duration_s = duration_s;
    settings.payload_type = payload_type;
    return settings;
}

void bind_exchange(py::module& kernels)
{
    py::class_<exchange>(kernels, "exchange", "One stream, or everyone's.")
        .def("finish", &exchange::finish, unlocked)
        .def("listening_s", &exchange::listening_s)
        .def(
            "take",
            [](exchange& source, sender who, size_t most) {
                const auto next = [=](stream_follower& stream) {
                    return stream_piece(stream, most);
                };
                const stream_piece piece = source.with_stream(who, next);
                return as_tuple(piece, source.now_s());
            },
            "sender"_a,
            "most"_a,
            "The fields of live.inputs.Piece.")
        .def(
            "take_last",
            [](exchange& source, sender who, size_t most, double for_s) {
                const auto rest = [=](stream_follower& stream) {
                    return stream_piece(stream, most);
                };
                const stream_piece piece = source.with_stream_at_last(who, for_s, rest);
                return as_tuple(piece, source.now_s());
            },
            "Takes, and dismisses in the same step.")
        .def("newcomers", &exchange::newcomers)
        .def("name_of",
             [](exchange& source, sender who) {
                 return source.with_switchboard([=](switchboard& all) { return all.name_of(who); });
             })
        .def("admit",
             [](exchange& source, sender who) {
                 source.with_switchboard([=](switchboard& all) { all.admit(who); });
             })
        .def("dismiss",
             [](exchange& source, sender who, double for_s) {
                 const double until_s = source.now_s() + for_s;
                 source.with_switchboard([=](switchboard& all) { all.dismiss(who, until_s); });
             })
        .def("unadmitted",
             [](exchange& source) {
                 return stats_of(
                     source.with_switchboard([](switchboard& all) { return all.unadmitted(); }));
             })
        .def("ignored", [](exchange& source) {
            return source.with_switchboard([](switchboard& all) { return all.ignored(); });
        });

    py::class_<receiver_settings>(kernels, "receiver_settings").def(py::init(&settings_of));
    py::class_<reception, exchange>(
        kernels, "reception", "A socket that a thread of its own empties.")
        .def(
            py::init<const std::string&, int, const std::string&, const receiver_settings&, bool>())
        .def("port", &reception::port);
    py::class_<simulated_exchange, exchange>(kernels, "simulated_exchange")
        .def(py::init<const receiver_settings&, bool>())
        .def_readwrite("time_s", &simulated_exchange::time_s)
        .def("receive",
             [](simulated_exchange& source,
                const std::string& bytes,
                const std::string& address,
                uint16_t port) {
                 source.receive(datagram_of(bytes, source.time_s, address, port));
             });
    kernels.def("arrival_clock_s", &monotonic_s);
}

const binding receivers([](py::module&, py::module& kernels) {
    bind_follower(kernels);
    bind_exchange(kernels);
});

} // namespace

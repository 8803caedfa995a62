#include "binding.h"
#include "net/parsed_options.h"
#include "net/reception.h"
#include "net/status_entries.h"

using namespace gr::cardiosep;
using namespace gr::cardiosep::net;

namespace {

using declared = receiver_options::declared;
using sender = switchboard::sender;

struct taken {
    std::vector<float> samples;
    std::vector<std::pair<uint64_t, uint64_t>> gaps; // start and length
};

taken take(stream_follower& stream, size_t most, bool from_stream_start)
{
    taken found;
    constexpr size_t step = 4096;
    for (stream_receiver* const receiver = stream.receiver();
         receiver && !receiver->audio().empty() && found.samples.size() < most;) {
        const size_t start = found.samples.size(), room = std::min(step, most - start);
        const uint64_t position = from_stream_start ? receiver->audio().samples_read() : start;
        found.samples.resize(start + room);
        const auto piece = receiver->audio().read(&found.samples[start], room);
        found.samples.resize(start + piece.samples);
        if (piece.gap_length > 0)
            found.gaps.emplace_back(position, piece.gap_length);
    }
    return found;
}

py::dict stats_of(const receiver_status& status)
{
    py::dict stats;
    each_entry(status, entries{stats});
    return stats;
}

//! The next audio of a stream, and how the stream stands. Making it needs no Python.
struct piece {
    piece(stream_follower& stream, size_t most)
        : audio(take(stream, most, true)), status(stream.status())
    {
        if (stream_receiver* const receiver = stream.receiver()) {
            waiting = status.samples - receiver->audio().samples_read();
            fits_16_bits = receiver->format().fits_16_bits();
        }
    }

    py::tuple as_tuple() const
    {
        const dense_array<float> samples(audio.samples.size(), audio.samples.data());
        return py::make_tuple(samples, audio.gaps, stats_of(status), waiting, fits_16_bits);
    }

    taken audio;
    receiver_status status;
    size_t waiting = 0;
    bool fits_16_bits = false;
};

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
                stream.receive({reinterpret_cast<const uint8_t*>(bytes.data()),
                                bytes.size(),
                                parse_address(address, "address"),
                                port,
                                arrival_s});
                if (stream.is_ready())
                    stream.start();
            },
            "datagram"_a,
            "arrival_s"_a,
            "address"_a,
            "port"_a)
        .def("idle_until",
             [](stream_follower& stream, double now_s) {
                 if (stream.receiver())
                     stream.receiver()->idle_until(now_s);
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
                const taken found = take(stream, SIZE_MAX, false);
                py::array_t<int16_t> samples(found.samples.size());
                std::transform(
                    found.samples.begin(), found.samples.end(), samples.mutable_data(), to_16_bits);
                return py::make_tuple(samples, found.gaps);
            },
            "The samples that are ready, and the (start, length) of their gaps.")
        .def("take",
             [](stream_follower& stream, size_t most) { return piece(stream, most).as_tuple(); })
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

void bind_reception(py::module& kernels)
{
    py::class_<reception>(kernels, "reception", "A socket that a thread of its own empties.")
        .def(py::init([](const std::string& group,
                         int port,
                         const std::string& interface,
                         const std::string& format,
                         int channels,
                         double sample_rate,
                         const std::string& only,
                         double reorder_s,
                         double s32_gain,
                         double duration_s,
                         bool everyone) {
            receiver_settings settings = parsed(
                {format, channels, sample_rate, only, reorder_s, declared::max_gap_s, s32_gain});
            settings.duration_s = duration_s;
            return new reception(group, port, interface, settings, everyone);
        }))
        .def("finish", &reception::finish, unlocked)
        .def("port", &reception::port)
        .def(
            "take",
            [](reception& source, sender who, size_t most) {
                return source
                    .with_stream(who, [=](stream_follower& stream) { return piece(stream, most); })
                    .as_tuple();
            },
            "sender"_a,
            "most"_a,
            "The fields of live.inputs.Piece.")
        .def("newcomers",
             [](reception& source) {
                 return source.with_switchboard(
                     [](switchboard& all) { return all.newcomers(monotonic_s()); });
             })
        .def("admit",
             [](reception& source, sender who) {
                 source.with_switchboard([=](switchboard& all) { all.admit(who); });
             })
        .def("dismiss",
             [](reception& source, sender who, double for_s) {
                 source.with_switchboard(
                     [=](switchboard& all) { all.dismiss(who, monotonic_s() + for_s); });
             })
        .def("ignored", [](reception& source) {
            return source.with_switchboard([](switchboard& all) { return all.ignored(); });
        });
}

const binding receivers([](py::module&, py::module& kernels) {
    bind_follower(kernels);
    bind_reception(kernels);
});

} // namespace

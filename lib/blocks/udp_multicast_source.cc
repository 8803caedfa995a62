#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/cardiosep/udp_multicast_source.h>
#include <gnuradio/io_signature.h>

#include "kernels/common/checks.h"
#include "net/stream_receiver.h"
#include "net/udp_socket.h"
#include "stream_tags.h"

#include <boost/thread/thread.hpp>

#include <atomic>
#include <cmath>
#include <limits>
#include <mutex>

namespace gr::cardiosep {
namespace {

constexpr int poll_ms = 50;
constexpr double stats_period_s = 1;
// The scheduler sleeps for 250 ms after a call that gives nothing, so work() waits out the gaps
// between bursts itself. It returns now and then to publish its counters.
constexpr double patience_s = 1;
constexpr double never = std::numeric_limits<double>::infinity();

class udp_multicast_source_impl final : public udp_multicast_source
{
public:
    udp_multicast_source_impl(const std::string& group,
                              int port,
                              const std::string& interface,
                              const net::receiver_settings& settings,
                              double duration_s,
                              double batch_s)
        : gr::sync_block("udp_multicast_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(int16_t))),
          d_receiver(settings), d_socket(group, port, interface),
          d_sample_rate(settings.sample_rate), d_batch_s(batch_s),
          d_samples_left(duration_s > 0
                             ? static_cast<uint64_t>(std::llround(duration_s * d_sample_rate))
                             : UINT64_MAX)
    {
        message_port_register_out(d_stats_port);
    }

    void finish() override
    {
        double unset = never;
        d_finish_s.compare_exchange_strong(unset, net::monotonic_s());
    }

    int port() const override { return d_socket.port(); }

    pmt::pmt_t stats() const override
    {
        const net::receiver_status status = latest_status();
        pmt::pmt_t message = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            message = pmt::dict_add(message, pmt::intern(key), value);
        };
        const auto seconds = [&](uint64_t samples) {
            return pmt::from_double(static_cast<double>(samples) / d_sample_rate);
        };
        add("kind", pmt::intern("packets"));
        add("time_s", seconds(status.samples));
        add("lost_s", seconds(status.lost_samples));
        add("resumed_s", seconds(status.resumed_at));
        add("received", pmt::from_uint64(status.packets.received));
        add("lost", pmt::from_uint64(status.packets.lost));
        add("late", pmt::from_uint64(status.packets.late));
        add("duplicate", pmt::from_uint64(status.packets.duplicate));
        add("invalid", pmt::from_uint64(status.packets.invalid));
        add("foreign", pmt::from_uint64(status.packets.foreign));
        add("restarts", pmt::from_uint64(status.packets.restarts));
        if (status.address) {
            add("sender", pmt::intern(net::format_address(*status.address)));
            add("silent_s", pmt::from_double(net::monotonic_s() - status.last_audio_s));
        }
        if (status.measured_sample_rate) {
            add("measured_sample_rate", pmt::from_double(*status.measured_sample_rate));
        }
        return message;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        auto* out = static_cast<int16_t*>(outputs[0]);
        const double give_up_s = net::monotonic_s() + patience_s;
        const size_t wanted = std::min(static_cast<uint64_t>(room), d_samples_left);
        size_t written = 0;
        double due_s = never;
        while (written < wanted) {
            if (!d_receiver.audio().empty()) {
                written += write_audio(out, written, wanted);
                continue;
            }
            const double now_s = net::monotonic_s();
            if (d_ended || now_s > give_up_s) {
                break;
            }
            boost::this_thread::interruption_point();
            if (!receive_one(now_s)) {
                if (written > 0 && now_s >= (due_s = std::min(due_s, now_s + d_batch_s))) {
                    break;
                }
                d_socket.wait(poll_ms);
            }
        }
        d_samples_left -= written;

        // The scheduler ends a source whose reader is done only once its buffer is full.
        const bool done =
            written == 0 && (d_ended || d_samples_left == 0 || detail()->output(0)->done());
        if (const double now_s = net::monotonic_s(); done || now_s >= d_next_stats_s) {
            d_next_stats_s = now_s + stats_period_s;
            message_port_pub(d_stats_port, stats());
        }
        return done ? WORK_DONE : static_cast<int>(written);
    }

private:
    //! Returns false if there is nothing to do but wait.
    bool receive_one(double now_s)
    {
        const std::lock_guard lock(d_receiver_mutex);
        const auto arrived = d_socket.receive();
        if (arrived && arrived->arrival_s <= d_finish_s) {
            d_receiver.receive(*arrived);
            return true;
        }
        if (arrived || now_s >= d_finish_s) {
            d_receiver.flush();
            d_ended = true;
            return true;
        }
        d_receiver.idle_until(now_s);
        return !d_receiver.audio().empty();
    }

    size_t write_audio(int16_t* out, size_t from, size_t to)
    {
        const auto piece = d_receiver.audio().read(out + from, to - from);
        if (piece.gap_length > 0) {
            const uint64_t length = std::min(piece.gap_length, d_samples_left - from);
            add_item_tag(0, nitems_written(0) + from, tags::lost, pmt::from_uint64(length));
        }
        return piece.samples;
    }

    net::receiver_status latest_status() const
    {
        const std::lock_guard lock(d_receiver_mutex);
        return d_receiver.status();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    net::stream_receiver d_receiver;
    mutable std::mutex d_receiver_mutex; //!< held while the receiver's status may change
    net::udp_socket d_socket;
    const double d_sample_rate, d_batch_s;
    uint64_t d_samples_left;
    std::atomic<double> d_finish_s = never;
    double d_next_stats_s = 0;
    bool d_ended = false;
};

} // namespace

udp_multicast_source::sptr udp_multicast_source::make(const std::string& group,
                                                      int port,
                                                      const std::string& interface,
                                                      const std::string& format,
                                                      double sample_rate,
                                                      const std::string& sender,
                                                      double reorder_s,
                                                      double max_gap_s,
                                                      double s32_gain,
                                                      double duration_s,
                                                      double batch_s)
{
    kernels::in_range("duration_s", duration_s, 0, 1e9);
    kernels::in_range("batch_s", batch_s, 0, 0.5);
    net::receiver_settings settings{
        net::parse_wire_format(format), sample_rate, reorder_s, max_gap_s, s32_gain, std::nullopt};
    if (!sender.empty()) {
        settings.pinned_address = net::parse_address(sender, "sender");
    }
    return gnuradio::make_block_sptr<udp_multicast_source_impl>(
        group, port, interface, settings, duration_s, batch_s);
}

} // namespace gr::cardiosep

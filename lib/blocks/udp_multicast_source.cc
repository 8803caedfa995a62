#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/cardiosep/udp_multicast_source.h>
#include <gnuradio/io_signature.h>

#include "kernels/common/breaks.h"
#include "message_outlet.h"
#include "messages.h"
#include "net/inlet.h"
#include "net/parsed_options.h"
#include "net/sample_rates.h"
#include "net/status_entries.h"
#include "net/stream_follower.h"
#include "rate_path.h"
#include "stream_tags.h"

#include <boost/thread/thread.hpp>

#include <atomic>
#include <cmath>
#include <limits>
#include <mutex>
#include <utility>

namespace gr::cardiosep {
namespace {

constexpr int poll_ms = 50;
constexpr double stats_period_s = 1;
constexpr double wrong_rate = 0.05;
// The scheduler sleeps for 250 ms after a call that gives nothing, so work() waits out the gaps
// between bursts itself. It returns now and then to publish its counters.
constexpr double patience_s = 1;
constexpr double never = std::numeric_limits<double>::infinity();

class udp_multicast_source_impl final : public udp_multicast_source, public rate_teller
{
public:
    udp_multicast_source_impl(const std::string& group,
                              int port,
                              const std::string& interface,
                              const net::receiver_settings& settings,
                              double duration_s,
                              double batch_s,
                              bool gives_floats)
        : gr::sync_block(
              "udp_multicast_source",
              gr::io_signature::make(0, 0, 0),
              gr::io_signature::make(1, 1, gives_floats ? sizeof(float) : sizeof(int16_t))),
          d_stream(settings), d_inlet(group, port, interface, settings.is_rtp()),
          d_duration_s(duration_s), d_batch_s(batch_s), d_gives_floats(gives_floats)
    {
        message_port_register_out(d_stats_port);
    }

    void finish() override
    {
        double unset = never;
        d_finish_s.compare_exchange_strong(unset, net::monotonic_s());
    }

    double told_rate(int) const override { return d_tagged_rate; }
    int port() const override { return d_inlet.port(); }

    void set_s32_gain(double value) override
    {
        const std::lock_guard lock(d_stream_mutex);
        d_stream.set_gain(declared::s32_gain.checked(value));
    }

    pmt::pmt_t stats() const override
    {
        pmt::pmt_t message = pmt::make_dict();
        each_entry(latest_status(), net::monotonic_s(), messages::dictionary{message});
        return message;
    }

    bool start() override
    {
        d_outlet.open();
        return true;
    }

    bool stop() override
    {
        d_outlet.leave();
        return true;
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        const double give_up_s = net::monotonic_s() + patience_s;
        size_t written = 0;
        double due_s = never;
        while (written < size_t(room) && d_samples_left > 0) {
            if (has_audio()) {
                written += write_audio(outputs[0], written, room);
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
                d_inlet.wait(poll_ms);
            }
        }

        // The scheduler ends a source whose reader is done only once its buffer is full.
        const bool done =
            written == 0 && (d_ended || d_samples_left == 0 || detail()->output(0)->done());
        if (const double now_s = net::monotonic_s(); done || now_s >= d_next_stats_s) {
            d_next_stats_s = now_s + stats_period_s;
            log_troubles(latest_status());
            d_outlet.publish(d_stats_port, stats());
        }
        if (done) {
            d_outlet.close();
        }
        return done ? WORK_DONE : static_cast<int>(written);
    }

private:
    bool has_audio() { return d_stream.receiver() && !d_stream.receiver()->audio().empty(); }

    //! Returns false if there is nothing to do but wait.
    bool receive_one(double now_s)
    {
        const std::lock_guard lock(d_stream_mutex);
        const auto arrived = d_inlet.receive();
        const bool is_taken = arrived && arrived->arrival_s <= d_finish_s;
        if (is_taken)
            d_stream.receive(*arrived);
        d_ended = !is_taken && (arrived || now_s >= d_finish_s);
        if (!is_taken)
            d_stream.idle_until(now_s);
        if (d_ended || d_stream.is_ready())
            start_stream();
        if (d_ended && d_stream.receiver())
            d_stream.receiver()->flush();
        return is_taken || d_ended || has_audio();
    }

    void start_stream()
    {
        const bool had_started = d_stream.receiver();
        d_stream.start();
        if (had_started || !d_stream.receiver())
            return;
        const net::receiver_status status = d_stream.status();
        if (d_duration_s > 0)
            d_samples_left = std::llround(d_duration_s * status.sample_rate);
        if (status.rate_is_unsure) {
            d_logger->error(
                "the stream's sample rate cannot be told from its packets: set sample_rate");
            d_samples_left = 0;
        }
    }

    //! Tags the rate at the start, and again if the stream proves to have another.
    void tag_rate(uint64_t offset)
    {
        const net::receiver_status status = d_stream.status();
        const double measured = status.measured_sample_rate.value_or(status.sample_rate);
        const bool is_other = std::abs(measured / status.sample_rate - 1) > wrong_rate;
        const double rate =
            is_other ? net::usual_rate_near(measured, false).value_or(d_tagged_rate.load()) : 0;
        if (rate > 0 && rate != d_tagged_rate)
            d_logger->error(
                "the stream's sample rate is {:g} Hz, not {:g}: set sample_rate, or 0 to find it",
                rate,
                status.sample_rate);
        else if (d_tagged_rate > 0)
            return;
        d_tagged_rate = rate > 0 ? rate : status.sample_rate;
        add_item_tag(0, offset, tags::rx_rate, pmt::from_double(d_tagged_rate));
    }

    size_t write_audio(void* out, size_t from, size_t to)
    {
        tag_rate(nitems_written(0) + from);
        d_floats.resize(to);
        float* const floats = (d_gives_floats ? static_cast<float*>(out) : d_floats.data()) + from;
        const auto piece = d_stream.receiver()->audio().read(
            floats, std::min<uint64_t>(to - from, d_samples_left));
        if (!d_gives_floats)
            std::transform(
                floats, floats + piece.samples, static_cast<int16_t*>(out) + from, net::to_16_bits);
        if (piece.gap_length > 0) {
            const uint64_t length = std::min(piece.gap_length, d_samples_left);
            add_item_tag(0, nitems_written(0) + from, tags::lost, pmt::from_uint64(length));
        }
        tag_breaks(nitems_written(0) + from + piece.samples);
        d_samples_left -= piece.samples;
        return piece.samples;
    }

    //! `end` is the offset of the item after those that have been read.
    void tag_breaks(uint64_t end)
    {
        net::audio_queue& audio = d_stream.receiver()->audio();
        while (const auto found = audio.take_break()) {
            const auto run =
                kernels::as_break({end - (audio.samples_read() - found->first), found->length});
            add_item_tag(0, run.first, tags::stream_break, pmt::from_uint64(run.length));
            if (!d_keeps_restarting)
                d_logger->warn("{}, so the readings start afresh", description_of(found->why));
        }
    }

    static const char* description_of(net::stream_break::cause why)
    {
        using cause = net::stream_break::cause;
        if (why == cause::comeback)
            return "the first stream is back, and the one since it fell silent was another's";
        return why == cause::restart ? "the sender has restarted"
                                     : "the stream was away for a while";
    }

    void log_troubles(const net::receiver_status& status)
    {
        if (std::exchange(d_fault, status.fault) != status.fault && status.fault)
            d_logger->error("{}", status.fault);
        if (!std::exchange(d_keeps_restarting, keeps_restarting(status)) && d_keeps_restarting)
            d_logger->warn("the sender keeps restarting: check its battery and its supply");
    }

    net::receiver_status latest_status() const
    {
        const std::lock_guard lock(d_stream_mutex);
        return d_stream.status();
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    message_outlet d_outlet{*this};
    net::stream_follower d_stream;
    mutable std::mutex d_stream_mutex; //!< held while the receiver's status may change
    net::inlet d_inlet;
    const double d_duration_s, d_batch_s;
    const bool d_gives_floats;
    std::vector<float> d_floats;
    std::atomic<double> d_tagged_rate = 0;
    uint64_t d_samples_left = UINT64_MAX;
    std::atomic<double> d_finish_s = never;
    double d_next_stats_s = 0;
    const char* d_fault = nullptr;
    bool d_ended = false, d_keeps_restarting = false;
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
                                                      double batch_s,
                                                      int channels,
                                                      const std::string& output)
{
    const bool gives_floats =
        declared::output.checked(output) == "float" || (output == "auto" && format == "f32le");
    return gnuradio::make_block_sptr<udp_multicast_source_impl>(
        group,
        port,
        interface,
        net::parsed({format, channels, sample_rate, sender, reorder_s, max_gap_s, s32_gain}),
        declared::duration_s.checked(duration_s),
        declared::batch_s.checked(batch_s),
        gives_floats);
}

} // namespace gr::cardiosep

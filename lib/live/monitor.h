#pragma once

#include "advice.h"

#include <cardiosep/readings.h>

namespace gr::cardiosep::live_stream {

//! How a stream stands.
struct moment {
    const results::record& stats; //!< the entries of a "packets" message
    double now_s;                 //!< by any steady clock
};

//! What a live stream's readings and counters mean. A status is a line of `listen --json`.
class monitor
{
public:
    monitor(double now_s, bool counts_loss) : d_started_s(now_s), d_counts_loss(counts_loss) {}

    void note_break(double start_s, double end_s, const std::string& cause);
    double stretch_start_s() const { return d_stretch_start_s; }
    //! Takes a reading that comes each second. False if it is from before the last outage.
    bool add(const finding& found, const moment& now);
    results::record status(const moment& now) const;
    //! What the stream adds to summary.json.
    results::record summary(const results::record& stats);

    //! Why no rate can be trusted, if the audio may not be at the rate that it is taken for.
    const char* doubt(const results::record& stats) const;
    //! A wrong sample rate is a wrong heart rate, so findings wait until the clock has spoken.
    bool must_hold(size_t held, const results::record& stats);

    //! While audio comes, its readings set the pace. The clock steps in only if they stop.
    bool is_status_due(double now_s) const { return now_s >= d_next_status_s; }
    void note_shown(bool was_live, double now_s) { d_next_status_s = now_s + (was_live ? 2 : 0.9); }

    double sample_rate = 0; //!< 0 until it is known
    double latency_s = 0;   //!< the method's: some give their readings late, and in batches
    bool describes = false, sender_was_chosen = false;
    std::string advice = nothing_arrives;
    std::vector<std::string> troubles; //!< those that last, such as a full disk

private:
    struct taken {
        results::record message;
        double at_s;
    };
    struct gap {
        std::string cause, warning;
        double end_s;
    };

    const results::record* current(const reading& row, const moment& now) const;
    results::record counters(const results::record& stats) const;
    int wrong_sample_rate(const results::record& stats) const;
    std::vector<std::string> warnings(const results::record& stats,
                                      const results::record* heart) const;

    double d_started_s, d_stretch_start_s = 0, d_next_status_s = 0;
    bool d_counts_loss, d_kept_restarting = false, d_is_believed = false;
    std::map<const reading*, taken> d_latest;
    std::deque<std::pair<double, double>> d_losses{{0, 0}}; // time and loss, over the window
    std::vector<gap> d_breaks;                              // the latest of each cause
};

} // namespace gr::cardiosep::live_stream

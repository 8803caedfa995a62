#pragma once

#include "exchange.h"
#include "inlet.h"

#include <atomic>
#include <thread>

namespace gr::cardiosep::net {

//! An inlet and a thread that empties it, so that no packet waits for the analysis or the disk.
class reception final : public exchange
{
public:
    reception(const std::string& group,
              int port,
              const std::string& interface,
              const receiver_settings& settings,
              bool everyone);
    ~reception() override { finish(); }

    double now_s() const override { return monotonic_s(); }
    double listening_s() const override;
    //! Takes in what has arrived so far, and no more.
    void finish() override;
    int port() const { return d_inlet.port(); }

private:
    void run(bool gathers);
    //! Returns false once the inlet is empty.
    bool receive_some(double until_s);

    inlet d_inlet;
    std::atomic<double> d_looked_s, d_woke_s = -INFINITY;
    std::atomic<bool> d_stopping = false;
    std::thread d_thread;
};

} // namespace gr::cardiosep::net

#include "kernels/common/checks.h"
#include "kernels/simulation/patient.h"
#include "messages.h"
#include "ports.h"

#include <gnuradio/cardiosep/simulated_patient.h>

#include <chrono>
#include <cmath>
#include <mutex>
#include <thread>

namespace gr::cardiosep {

namespace {

class simulated_patient_impl : public simulated_patient
{
public:
    simulated_patient_impl(const kernels::patient_options& options, double duration_s, bool paced)
        : gr::block("simulated_patient", ports::none(), ports::audio(1, 3)), d_patient(options),
          d_sample_rate(options.sample_rate), d_paced(paced),
          d_length(kernels::in_range("duration_s", duration_s, 0, 1e9) > 0
                       ? std::llround(duration_s * d_sample_rate)
                       : INT64_MAX)
    {
        message_port_register_out(messages::beats_port);
    }

    void set_heart_bpm(double heart_bpm) override
    {
        const std::lock_guard lock(d_mutex);
        d_patient.set_heart_rate(heart_bpm);
    }

    void set_breaths_per_min(double breaths_per_min) override
    {
        const std::lock_guard lock(d_mutex);
        d_patient.set_breathing_rate(breaths_per_min);
    }

    bool start() override
    {
        d_due = clock::now();
        return true;
    }

    int general_work(int space,
                     gr_vector_int&,
                     gr_vector_const_void_star&,
                     gr_vector_void_star& outputs) override
    {
        if (d_made == d_length)
            return WORK_DONE;
        int count = std::min<uint64_t>(space, d_length - d_made);
        if (d_paced) {
            count = std::min<int>(count, d_sample_rate / 50);
            d_due += std::chrono::nanoseconds(std::llround(1e9 * count / d_sample_rate));
            std::this_thread::sleep_until(d_due);
        }
        const std::lock_guard lock(d_mutex);
        for (int n = 0; n < count; n++, d_made++) {
            const kernels::patient::sample sample = d_patient.next();
            const float values[] = {sample.mixture, sample.heart, sample.lung};
            for (size_t port = 0; port < outputs.size(); port++)
                static_cast<float*>(outputs[port])[n] = values[port];
            if (sample.sound)
                message_port_pub(messages::beats_port,
                                 messages::beat(d_made / d_sample_rate, sample.sound, 1));
        }
        return count;
    }

private:
    using clock = std::chrono::steady_clock;

    std::mutex d_mutex;
    kernels::patient d_patient;
    double d_sample_rate;
    bool d_paced;
    uint64_t d_length, d_made = 0;
    clock::time_point d_due;
};

} // namespace

simulated_patient::sptr simulated_patient::make(double sample_rate,
                                                double heart_bpm,
                                                double variability,
                                                double breaths_per_min,
                                                double lung_level,
                                                double murmur,
                                                double noise,
                                                int seed,
                                                double duration_s,
                                                bool paced)
{
    const kernels::patient_options options{sample_rate,
                                           heart_bpm,
                                           variability,
                                           breaths_per_min,
                                           lung_level,
                                           murmur,
                                           noise,
                                           uint64_t(seed)};
    return gnuradio::make_block_sptr<simulated_patient_impl>(options, duration_s, paced);
}

} // namespace gr::cardiosep

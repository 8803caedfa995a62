#include "buffered_block.h"
#include "kernels/simulation/patient.h"
#include "messages.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/simulated_patient.h>

#include <cmath>
#include <thread>

namespace gr::cardiosep {

namespace {

constexpr size_t unpaced_piece = 2048;

class simulated_patient_impl : public simulated_patient, public buffered_block
{
public:
    explicit simulated_patient_impl(const patient_options& options)
        : gr::block("simulated_patient", ports::none(), ports::audio(1, 3)), d_options(options),
          d_patient(options),
          d_length(options.duration_s > 0 ? std::llround(options.duration_s * options.sample_rate)
                                          : INT64_MAX)
    {
        message_port_register_out(messages::beats_port);
    }

    void set(const std::string& name, double value) override
    {
        const gr::thread::scoped_lock running(d_setlock);
        d_options = changed(d_options, name, value);
        d_patient.set_options(d_options);
    }

    bool start() override
    {
        d_due = clock::now();
        return buffered_block::start();
    }

private:
    using clock = std::chrono::steady_clock;

    void reset() override
    {
        d_patient = kernels::patient(d_options);
        d_made = 0;
        emit_tag(0, tags::rx_rate, pmt::from_double(d_sample_rate));
    }

    void wait_to_generate() override
    {
        if (d_paced)
            std::this_thread::sleep_until(
                d_due += std::chrono::nanoseconds(std::llround(1e9 * piece() / d_sample_rate)));
    }

    size_t piece() const
    {
        return std::min<uint64_t>(d_paced ? d_sample_rate / 50 : unpaced_piece, d_length - d_made);
    }

    bool generate() override
    {
        for (size_t left = piece(); left > 0; left--, d_made++) {
            const kernels::patient::sample sample = d_patient.next();
            d_parts[0].push(sample.mixture);
            d_parts[1].push(sample.heart);
            d_parts[2].push(sample.lung);
            if (sample.sound)
                publish(messages::beats_port, messages::of(*sample.sound));
        }
        for (size_t port = 0; port < std::size(d_parts); port++)
            emit(port, d_parts[port]);
        return d_made < d_length;
    }

    patient_options d_options;
    kernels::patient d_patient;
    const bool d_paced = d_options.paced;
    const double d_sample_rate = d_options.sample_rate; // read without the setters' lock
    uint64_t d_length, d_made = 0;
    clock::time_point d_due;
    kernels::fifo<float> d_parts[3];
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
                                                bool paced,
                                                double s2_fade,
                                                double s3,
                                                double s4,
                                                double diastolic_murmur,
                                                double continuous_murmur,
                                                double irregularity,
                                                double wheeze,
                                                double crackles,
                                                double wheeze_hz)
{
    const patient_options options{sample_rate,
                                  heart_bpm,
                                  variability,
                                  breaths_per_min,
                                  lung_level,
                                  murmur,
                                  noise,
                                  seed,
                                  duration_s,
                                  paced,
                                  s2_fade,
                                  s3,
                                  s4,
                                  diastolic_murmur,
                                  continuous_murmur,
                                  irregularity,
                                  wheeze,
                                  crackles,
                                  wheeze_hz};
    return gnuradio::make_block_sptr<simulated_patient_impl>(options);
}

} // namespace gr::cardiosep

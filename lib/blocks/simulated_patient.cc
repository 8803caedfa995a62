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

using declared = simulated_patient::declared;
constexpr size_t unpaced_piece = 2048;

const kernels::patient_options& checked(const kernels::patient_options& options)
{
    declared::sample_rate.check(options.sample_rate);
    declared::heart_bpm.check(options.heart_bpm);
    declared::variability.check(options.variability);
    declared::breaths_per_min.check(options.breaths_per_min);
    declared::lung_level.check(options.lung_level);
    declared::murmur.check(options.murmur);
    declared::noise.check(options.noise);
    declared::s2_fade.check(options.s2_fade);
    declared::s3.check(options.s3);
    declared::s4.check(options.s4);
    declared::diastolic_murmur.check(options.diastolic_murmur);
    declared::continuous_murmur.check(options.continuous_murmur);
    declared::irregularity.check(options.irregularity);
    return options;
}

class simulated_patient_impl : public simulated_patient, public buffered_block
{
public:
    simulated_patient_impl(const kernels::patient_options& options, double duration_s, bool paced)
        : gr::block("simulated_patient", ports::none(), ports::audio(1, 3)), d_options(options),
          d_patient(options), d_paced(paced),
          d_length(duration_s > 0 ? std::llround(duration_s * options.sample_rate) : INT64_MAX)
    {
        message_port_register_out(messages::beats_port);
    }

    void set_heart_bpm(double value) override
    {
        change([=](auto& options) { options.heart_bpm = value; });
    }
    void set_variability(double value) override
    {
        change([=](auto& options) { options.variability = value; });
    }
    void set_breaths_per_min(double value) override
    {
        change([=](auto& options) { options.breaths_per_min = value; });
    }
    void set_lung_level(double value) override
    {
        change([=](auto& options) { options.lung_level = value; });
    }
    void set_murmur(double value) override
    {
        change([=](auto& options) { options.murmur = value; });
    }
    void set_noise(double value) override
    {
        change([=](auto& options) { options.noise = value; });
    }
    void set_s2_fade(double value) override
    {
        change([=](auto& options) { options.s2_fade = value; });
    }
    void set_s3(double value) override
    {
        change([=](auto& options) { options.s3 = value; });
    }
    void set_s4(double value) override
    {
        change([=](auto& options) { options.s4 = value; });
    }
    void set_diastolic_murmur(double value) override
    {
        change([=](auto& options) { options.diastolic_murmur = value; });
    }
    void set_continuous_murmur(double value) override
    {
        change([=](auto& options) { options.continuous_murmur = value; });
    }
    void set_irregularity(double value) override
    {
        change([=](auto& options) { options.irregularity = value; });
    }

    bool start() override
    {
        d_due = clock::now();
        return buffered_block::start();
    }

private:
    using clock = std::chrono::steady_clock;

    template <typename Edit>
    void change(Edit edit)
    {
        const gr::thread::scoped_lock running(d_setlock);
        kernels::patient_options options = d_options;
        edit(options);
        d_options = checked(options);
        d_patient.set_options(options);
    }

    void reset() override
    {
        d_patient = kernels::patient(d_options);
        d_made = 0;
        emit_tag(0, tags::rx_rate, pmt::from_double(d_options.sample_rate));
    }

    void wait_to_generate() override
    {
        if (d_paced)
            std::this_thread::sleep_until(d_due += std::chrono::nanoseconds(
                                              std::llround(1e9 * piece() / d_options.sample_rate)));
    }

    size_t piece() const
    {
        return std::min<uint64_t>(d_paced ? d_options.sample_rate / 50 : unpaced_piece,
                                  d_length - d_made);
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

    kernels::patient_options d_options;
    kernels::patient d_patient;
    bool d_paced;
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
                                                double irregularity)
{
    const kernels::patient_options options{sample_rate,
                                           heart_bpm,
                                           variability,
                                           breaths_per_min,
                                           lung_level,
                                           murmur,
                                           noise,
                                           uint64_t(seed),
                                           s2_fade,
                                           s3,
                                           s4,
                                           diastolic_murmur,
                                           continuous_murmur,
                                           irregularity};
    return gnuradio::make_block_sptr<simulated_patient_impl>(
        checked(options), declared::duration_s.checked(duration_s), paced);
}

} // namespace gr::cardiosep

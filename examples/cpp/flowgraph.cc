// The default method block by block, on a simulated patient at 72 beats a minute.

#include <gnuradio/cardiosep/conditioner.h>
#include <gnuradio/cardiosep/guide.h>
#include <gnuradio/cardiosep/hr_estimator.h>
#include <gnuradio/cardiosep/message_queue.h>
#include <gnuradio/cardiosep/nmf_separator.h>
#include <gnuradio/cardiosep/simulated_patient.h>
#include <gnuradio/cardiosep/stft_windower.h>
#include <gnuradio/top_block.h>

#include <iostream>

using namespace gr::cardiosep;

int main()
{
    // The rate, the heart, its variability, breaths, lungs, murmur, noise, a seed, and 12 s.
    const auto patient = simulated_patient::make(8000, 72, 0.03, 15, 1, 0, 0.05, 1, 12);
    const auto conditioning = conditioner::make();
    const auto frames = stft_windower::make();
    const auto network = guide::make();
    const auto separator = nmf_separator::make();
    const auto estimator = hr_estimator::make();
    const auto queue = message_queue::make();

    const auto graph = gr::make_top_block("heart rate");
    graph->connect(patient, 0, conditioning, 0);
    graph->connect(conditioning, 0, frames, 0);
    graph->connect(frames, 0, network, 0);
    graph->connect(frames, 0, separator, 0);
    graph->connect(network, 0, separator, 1); // the heart mask
    graph->connect(separator, 0, estimator, 0);
    graph->connect(network, 1, estimator, 1); // the cardiac states
    graph->msg_connect(estimator, "rate", queue, "in");
    graph->run();

    for (const pmt::pmt_t& message : queue->take()) {
        const auto entry = [&](const char* key, const pmt::pmt_t& otherwise = pmt::PMT_NIL) {
            return pmt::dict_ref(message, pmt::intern(key), otherwise);
        };
        std::cout << entry("time_s") << " s  " << entry("bpm", entry("reason")) << '\n';
    }
}

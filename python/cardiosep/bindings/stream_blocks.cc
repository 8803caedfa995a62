#include "binding.h"

#include <gnuradio/cardiosep/conditioner.h>
#include <gnuradio/cardiosep/earpiece.h>
#include <gnuradio/cardiosep/inverse_stft.h>
#include <gnuradio/cardiosep/message_queue.h>
#include <gnuradio/cardiosep/reading_value.h>
#include <gnuradio/cardiosep/resampler.h>
#include <gnuradio/cardiosep/residual.h>
#include <gnuradio/cardiosep/simulated_patient.h>
#include <gnuradio/cardiosep/stft_windower.h>

using namespace gr::cardiosep;

namespace {

py::list take_messages(message_queue& queue, double timeout_s)
{
    std::vector<pmt::pmt_t> messages;
    {
        const py::gil_scoped_release waiting;
        messages = queue.take(timeout_s);
    }
    py::list plain;
    for (const pmt::pmt_t& message : messages)
        plain.append(plain_message(message));
    return plain;
}

const binding stream_blocks([](py::module& blocks, py::module&) {
    {
        using declared = stft_windower::declared;
        bind_block<stft_windower>(blocks,
                                  "stft_windower",
                                  "Audio in; STFT frames out.",
                                  &stft_windower::make,
                                  declared::fft_size,
                                  declared::hop);
    }
    {
        using declared = inverse_stft::declared;
        bind_block<inverse_stft>(blocks,
                                 "inverse_stft",
                                 "STFT frames in; audio out.",
                                 &inverse_stft::make,
                                 declared::fft_size,
                                 declared::hop);
    }
    {
        using declared = conditioner::declared;
        bind_block<conditioner>(blocks,
                                "conditioner",
                                "Removes DC; tags lost and clipped audio.",
                                &conditioner::make,
                                declared::sample_rate);
    }
    {
        using declared = resampler::declared;
        bind_block<resampler>(blocks,
                              "resampler",
                              "Changes the sample rate, keeping time.",
                              &resampler::make,
                              declared::input_rate,
                              declared::output_rate);
    }
    {
        using declared = residual::declared;
        bind_block<residual>(blocks,
                             "residual",
                             "A mixture less its known parts.",
                             &residual::make,
                             declared::parts);
    }
    {
        using declared = earpiece::declared;
        bind_block<earpiece>(blocks,
                             "earpiece",
                             "Levels, limits and shifts a sound for listening.",
                             &earpiece::make,
                             declared::sample_rate,
                             declared::shift_hz)
            .def("set_shift_hz", &earpiece::set_shift_hz, "shift_hz"_a, unlocked);
    }
    {
        using declared = reading_value::declared;
        bind_block<reading_value>(blocks,
                                  "reading_value",
                                  "Readings in; values for Qt's message widgets out.",
                                  &reading_value::make,
                                  declared::value);
    }
    bind_adjustable<simulated_patient, patient_options>(
        blocks, "simulated_patient", "A made-up chest recording.");
    bind_block<message_queue>(
        blocks, "message_queue", "Keeps messages for Python to take.", &message_queue::make)
        .def("take", &take_messages, "timeout_s"_a = 0, "The messages so far, as Python values.")
        .def("wake", &message_queue::wake);
});

} // namespace

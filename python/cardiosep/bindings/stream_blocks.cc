#include "binding.h"

#include <gnuradio/cardiosep/conditioner.h>
#include <gnuradio/cardiosep/inverse_stft.h>
#include <gnuradio/cardiosep/message_queue.h>
#include <gnuradio/cardiosep/resampler.h>
#include <gnuradio/cardiosep/residual.h>
#include <gnuradio/cardiosep/simulated_patient.h>
#include <gnuradio/cardiosep/stft_windower.h>

using namespace gr::cardiosep;

namespace {

py::object plain_value(const pmt::pmt_t& value)
{
    if (pmt::is_bool(value))
        return py::bool_(pmt::to_bool(value));
    if (pmt::is_symbol(value))
        return py::str(pmt::symbol_to_string(value));
    if (pmt::is_real(value))
        return py::float_(pmt::to_double(value));
    return py::module::import("pmt").attr("to_python")(value);
}

//! As pmt.to_python, which takes a hundred times longer over a dictionary.
py::object plain_message(const pmt::pmt_t& message)
{
    if (!pmt::is_dict(message))
        return plain_value(message);
    py::dict entries;
    for (pmt::pmt_t rest = message; pmt::is_pair(rest); rest = pmt::cdr(rest))
        entries[plain_value(pmt::caar(rest))] = plain_value(pmt::cdar(rest));
    return entries;
}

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
    block_class<stft_windower>(blocks, "stft_windower", "Audio in; STFT frames out.")
        .def(py::init(&stft_windower::make), "fft_size"_a = 512, "hop"_a = 128);

    block_class<inverse_stft>(blocks, "inverse_stft", "STFT frames in; audio out.")
        .def(py::init(&inverse_stft::make), "fft_size"_a = 512, "hop"_a = 128);

    block_class<conditioner>(blocks, "conditioner", "Removes DC; tags lost and clipped audio.")
        .def(py::init(&conditioner::make), "sample_rate"_a = 8000);

    block_class<resampler>(blocks, "resampler", "Changes the sample rate, keeping time.")
        .def(py::init(&resampler::make), "input_rate"_a, "output_rate"_a);

    block_class<residual>(blocks, "residual", "A mixture less its known parts.")
        .def(py::init(&residual::make), "parts"_a = 1);

    block_class<message_queue>(blocks, "message_queue", "Keeps messages for Python to take.")
        .def(py::init(&message_queue::make))
        .def("take", &take_messages, "timeout_s"_a = 0, "The messages so far, as Python values.")
        .def("wake", &message_queue::wake);

    block_class<simulated_patient>(blocks, "simulated_patient", "A made-up chest recording.")
        .def(py::init(&simulated_patient::make),
             "sample_rate"_a = 8000,
             "heart_bpm"_a = 72,
             "variability"_a = 0.03,
             "breaths_per_min"_a = 15,
             "lung_level"_a = 1,
             "murmur"_a = 0,
             "noise"_a = 0.05,
             "seed"_a = 1,
             "duration_s"_a = 0,
             "paced"_a = false)
        .def("set_heart_bpm", &simulated_patient::set_heart_bpm)
        .def("set_breaths_per_min", &simulated_patient::set_breaths_per_min);
});

} // namespace

#include "binding.h"
#include "kernels/common/checks.h"
#include "kernels/nmf/svd_start.h"
#include "kernels/spectra/stft.h"
#include "lapack/lapack_backend.h"

using namespace gr::cardiosep::kernels;

namespace {

//! Python's matrices are bins by frames. In column order they are the kernels' frames by bins.
template <typename T>
using matrix = py::array_t<T, py::array::f_style | py::array::forcecast>;

void require_magnitudes(const char* name, const matrix<float>& values)
{
    const auto valid = [](float value) { return value >= 0 && is_audio(value); };
    if (values.ndim() != 2 || !std::all_of(values.data(), values.data() + values.size(), valid))
        throw std::invalid_argument(std::string(name) +
                                    " must be a matrix of finite values that are not negative");
}

spectrogram view(const matrix<float>& magnitudes)
{
    require_magnitudes("magnitudes", magnitudes);
    return {magnitudes.data(), size_t(magnitudes.shape(1)), size_t(magnitudes.shape(0))};
}

py::tuple to_matrices(const factors& model, const spectrogram& data)
{
    return py::make_tuple(matrix<float>({data.bins, model.rank}, model.bases.data()),
                          matrix<float>({model.rank, data.frames}, model.activations.data()));
}

matrix<bin> stft(const dense_array<float>& samples, int fft_size, int hop)
{
    if (samples.ndim() != 1)
        throw std::invalid_argument("samples must be one-dimensional");
    stft_analyzer analyzer(fft_size, hop);
    fifo<bin> frames;
    analyzer.push(samples.data(), samples.size(), frames);
    analyzer.finish(frames);
    const size_t bins = fft_size / 2, count = frames.size() / bins;
    matrix<bin> spectra({bins + 1, count});
    for (size_t t = 0; t < count; t++) {
        bin* const column = spectra.mutable_data(0, t);
        std::copy_n(&frames[t * bins], bins, column);
        column[bins] = column[0].imag();
        column[0].imag(0);
    }
    return spectra;
}

dense_array<float> istft(const matrix<bin>& spectra, int hop, size_t length)
{
    if (spectra.ndim() != 2)
        throw std::invalid_argument("spectra must be a matrix of bins by frames");
    const int bins = spectra.shape(0) - 1;
    stft_synthesizer synthesizer(2 * bins, hop);
    std::vector<bin> frame(bins);
    fifo<float> samples;
    for (py::ssize_t t = 0; t < spectra.shape(1); t++) {
        std::copy_n(spectra.data(0, t), bins, frame.begin());
        frame[0].imag(spectra.at(bins, t).real());
        synthesizer.push(frame.data(), length, samples);
    }
    synthesizer.finish(length, samples);
    samples.extend(length - samples.size());
    return dense_array<float>(length, samples.data());
}

py::tuple start_from_svd(const matrix<float>& magnitudes, int rank)
{
    const spectrogram data = view(magnitudes);
    factors model;
    model.rank = in_range("rank", rank, 1, simd::max_rank);
    {
        const py::gil_scoped_release computing;
        svd_start()(data, model, lapack_backend());
    }
    return to_matrices(model, data);
}

py::tuple nmf(const matrix<float>& magnitudes,
              const matrix<float>& bases,
              const matrix<float>& activations,
              int iterations,
              float sparsity,
              bool update_bases,
              float tolerance,
              int threads)
{
    const spectrogram data = view(magnitudes);
    require_magnitudes("bases", bases);
    require_magnitudes("activations", activations);
    if (bases.shape(1) != activations.shape(0))
        throw std::invalid_argument("bases and activations must have the same rank");
    factors model{size_t(bases.shape(1)),
                  {bases.data(), bases.data() + bases.size()},
                  {activations.data(), activations.data() + activations.size()}};
    const nmf_options options{in_range("iterations", iterations, 0, 1e6),
                              in_range("sparsity", sparsity, 0, 1e12),
                              in_range("tolerance", tolerance, 0, 1),
                              update_bases,
                              in_range("threads", threads, 1, 256),
                              &lapack_backend()};
    {
        const py::gil_scoped_release computing;
        nmf_solver().solve(data, model, options);
    }
    return to_matrices(model, data);
}

dense_array<float> low_band_shares(const matrix<float>& bases, size_t bins)
{
    require_magnitudes("bases", bases);
    dense_array<float> shares(bases.shape(1));
    for (py::ssize_t k = 0; k < bases.shape(1); k++)
        shares.mutable_at(k) = low_band_share(bases.data(0, k), bases.shape(0), bins);
    return shares;
}

const binding array_kernels([](py::module&, py::module& kernels) {
    kernels.def("stft", &stft, "samples"_a, "fft_size"_a, "hop"_a, "Spectra, bins by frames.");
    kernels.def("istft", &istft, "spectra"_a, "hop"_a, "length"_a, "The inverse of stft.");
    kernels.def("svd_start", &start_from_svd, "magnitudes"_a, "rank"_a, "Bases and activations.");
    kernels.def("nmf",
                &nmf,
                "magnitudes"_a,
                "bases"_a,
                "activations"_a,
                "iterations"_a,
                "sparsity"_a = 0,
                "update_bases"_a = true,
                "tolerance"_a = 0,
                "threads"_a = 1,
                "New bases and activations, after multiplicative KL updates.");
    kernels.def("low_band_share",
                &low_band_shares,
                "bases"_a,
                "bins"_a,
                "The share of each basis's energy in its lowest bins.");
    kernels.def("simd_target", &simd::target, "The instruction set in use.");
});

} // namespace

#include "rolloff_masker.h"

#include "kernels/common/denormals.h"

namespace gr::cardiosep::kernels {

rolloff_masker::rolloff_masker(size_t bins, const rolloff_options& options)
    : d_bins(bins), d_options(options), d_nmf(bins + 1, options.window, options.rank, options.nmf),
      d_is_heart(options.rank), d_is_lung(options.rank), d_heart(bins + 1), d_lung(bins + 1)
{
}

void rolloff_masker::push(const bin* frame, fifo<float>& masks)
{
    magnitudes(frame, d_bins, d_bins + 1, d_nmf.append());
    if (d_nmf.fresh() == d_options.step)
        flush(masks);
}

void rolloff_masker::flush(fifo<float>& masks)
{
    const flush_denormals here;
    const size_t count = d_nmf.fresh();
    float* mask = masks.extend(count * d_bins);
    if (count == 0 || !d_nmf.fit())
        return;

    const factors& model = d_nmf.model();
    for (size_t k = 0; k < model.rank; k++) {
        const float* const basis = &model.bases[k * model.bins()];
        const float share = low_band_share(basis, model.bins(), d_options.low_bins);
        d_is_heart[k] = share >= d_options.heart_share;
        d_is_lung[k] = 1 - d_is_heart[k];
    }
    for (size_t t = d_nmf.frames() - count; t < d_nmf.frames(); t++, mask += d_bins) {
        model.model(t, d_is_heart.data(), d_heart.data());
        model.model(t, d_is_lung.data(), d_lung.data());
        for (size_t f = 0; f < d_bins; f++)
            mask[f] = wiener_share(d_heart[f], d_lung[f]);
    }
}

} // namespace gr::cardiosep::kernels

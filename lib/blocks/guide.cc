#include "buffered_block.h"
#include "engine/guide_file.h"
#include "kernels/guide/guide_network.h"
#include "ports.h"
#include "stream_tags.h"

#include <gnuradio/cardiosep/guide.h>

namespace gr::cardiosep {

namespace {

using kernels::guide_fft_size;

class guide_impl : public guide, public buffered_block
{
public:
    explicit guide_impl(const std::string& weights)
        : gr::block("guide",
                    ports::of(1, {ports::frame_size(guide_fft_size)}),
                    ports::of(1,
                              {ports::mask_size(guide_fft_size),
                               sizeof(kernels::cardiac_states),
                               ports::mask_size(guide_fft_size)})),
          d_model(load_guide(weights)), d_network(d_model)
    {
        d_expected.set_frames(0, kernels::guide_sample_rate, guide_fft_size, kernels::guide_hop);
        d_answers.with_noise = d_model->models_noise;
    }

    double latency_s() const override { return d_model->look_ahead() / kernels::guide_frame_rate; }
    bool models_noise() const override { return d_model->models_noise; }

    bool check_topology(int inputs, int outputs) override
    {
        if (outputs > 2)
            d_model->require_noise();
        return buffered_block::check_topology(inputs, outputs);
    }

private:
    void reset() override { d_network = kernels::guide_network(d_model); }

    void on_tag(size_t port, const gr::tag_t& tag) override
    {
        tags::note_break(tag, d_network);
        buffered_block::on_tag(port, tag);
    }

    void accept(size_t, const void* items, size_t count) override
    {
        d_network.push(static_cast<const kernels::bin*>(items), count, d_answers);
        emit_answers();
    }

    void finish() override
    {
        d_network.finish(d_answers);
        emit_answers();
    }

    void emit_answers()
    {
        emit(0, d_answers.heart_masks);
        emit(1, d_answers.states);
        emit(2, d_answers.noise_masks);
    }

    std::shared_ptr<const kernels::guide_model> d_model;
    kernels::guide_network d_network;
    kernels::guide_answers d_answers;
};

} // namespace

guide::sptr guide::make(const std::string& weights)
{
    return gnuradio::make_block_sptr<guide_impl>(weights);
}

} // namespace gr::cardiosep

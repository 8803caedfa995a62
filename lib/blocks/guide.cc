#include "buffered_block.h"
#include "kernels/guide/guide_network.h"
#include "ports.h"

#include <gnuradio/cardiosep/guide.h>

#include <filesystem>
#include <fstream>
#include <mutex>

namespace gr::cardiosep {

namespace {

using shared_model = std::shared_ptr<const kernels::guide_model>;
constexpr uintmax_t largest_file = 64 << 20;

std::string read_file(const std::string& path)
{
    std::error_code error;
    const uintmax_t size = std::filesystem::file_size(path, error);
    if (error)
        throw std::invalid_argument(error.message());
    if (size > largest_file)
        throw std::invalid_argument("it is over 64 MB, so not a guide weights file");
    std::string bytes(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), size))
        throw std::invalid_argument("it cannot be read");
    return bytes;
}

//! Blocks with the same weights share one copy, which then stays in the processor's cache.
shared_model load(const std::string& path)
{
    static std::mutex mutex;
    static std::string last_file;
    static shared_model last_model;
    try {
        std::string file = read_file(path);
        const std::lock_guard lock(mutex);
        if (!last_model || file != last_file) {
            last_model = std::make_shared<kernels::guide_model>(file);
            last_file = std::move(file);
        }
        return last_model;
    } catch (const std::invalid_argument& cause) {
        throw std::invalid_argument("cannot use the weights in " + path + ": " + cause.what());
    }
}

class guide_impl : public guide, public buffered_block
{
public:
    explicit guide_impl(const std::string& weights)
        : gr::block(
              "guide",
              ports::of(1, {ports::frame_size(kernels::guide_fft_size)}),
              ports::of(
                  1, {ports::mask_size(kernels::guide_fft_size), sizeof(kernels::cardiac_states)})),
          d_model(load(weights)), d_network(d_model)
    {
    }

    double latency_s() const override { return d_model->look_ahead() / kernels::guide_frame_rate; }

private:
    void reset() override { d_network = kernels::guide_network(d_model); }

    void accept(size_t, const void* items, size_t count) override
    {
        d_network.push(static_cast<const kernels::bin*>(items), count, d_masks, d_states);
        emit(0, d_masks);
        emit(1, d_states);
    }

    void finish() override
    {
        d_network.finish(d_masks, d_states);
        emit(0, d_masks);
        emit(1, d_states);
    }

    shared_model d_model;
    kernels::guide_network d_network;
    kernels::fifo<float> d_masks;
    kernels::fifo<kernels::cardiac_states> d_states;
};

} // namespace

guide::sptr guide::make(const std::string& weights)
{
    return gnuradio::make_block_sptr<guide_impl>(weights);
}

} // namespace gr::cardiosep

#include "guide_file.h"

#include "kernels/common/built_in_file.h"

#include <filesystem>
#include <fstream>
#include <mutex>

CARDIOSEP_BUILT_IN_FILE(guide_weights, GUIDE_WEIGHTS)

namespace gr::cardiosep {

namespace {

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

} // namespace

std::shared_ptr<const kernels::guide_model> load_guide(const std::string& path)
{
    if (path.empty()) {
        static const auto built_in = std::make_shared<const kernels::guide_model>(guide_weights());
        return built_in;
    }
    static std::mutex mutex;
    static std::string last_file;
    static std::shared_ptr<const kernels::guide_model> last_model;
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

} // namespace gr::cardiosep

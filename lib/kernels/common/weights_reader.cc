#include "weights_reader.h"

#include "checks.h"
#include "checksum.h"

#include <cstring>

namespace gr::cardiosep::kernels {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "weights files are little-endian");

weights_reader::weights_reader(std::string_view file,
                               std::string_view magic,
                               const char* kind,
                               uint32_t newest)
    : d_bytes(file)
{
    if (file.substr(0, magic.size()) != magic)
        throw std::invalid_argument(std::string("it is not a ") + kind + " weights file");
    d_bytes.remove_prefix(magic.size());
    d_version = number();
    if (d_version < 1 || d_version > newest)
        throw std::invalid_argument("its format version is " + std::to_string(d_version) +
                                    ", and this release reads up to version " +
                                    std::to_string(newest));
    uint32_t checksum;
    const size_t checked = file.size() - sizeof checksum;
    std::memcpy(&checksum, file.data() + checked, sizeof checksum);
    if (checksum_of(file.substr(0, checked)) != checksum)
        throw std::invalid_argument("it is damaged or cut short: the checksum does not match");
}

uint32_t weights_reader::number()
{
    uint32_t value;
    copy(&value, sizeof value);
    return value;
}

void weights_reader::floats(float* values, size_t count)
{
    copy(values, count * sizeof(float));
    if (!std::all_of(values, values + count, is_audio))
        throw std::invalid_argument("it holds a weight that is not a finite number");
}

dense_layer weights_reader::matrix(size_t inputs, size_t outputs)
{
    dense_layer layer(inputs, outputs);
    for (size_t row = 0; row < inputs; row++)
        floats(&layer.weight(row, 0), outputs);
    return layer;
}

dense_layer weights_reader::dense(size_t inputs, size_t outputs)
{
    dense_layer layer = matrix(inputs, outputs);
    floats(layer.bias.data(), outputs);
    return layer;
}

void weights_reader::expect_end()
{
    number(); // the checksum
    if (!d_bytes.empty())
        throw std::invalid_argument("it is longer than its header says");
}

void weights_reader::copy(void* to, size_t bytes)
{
    if (bytes > d_bytes.size())
        throw std::invalid_argument("it is cut short");
    std::copy_n(d_bytes.data(), bytes, static_cast<char*>(to));
    d_bytes.remove_prefix(bytes);
}

} // namespace gr::cardiosep::kernels

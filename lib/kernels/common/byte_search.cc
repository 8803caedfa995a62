#include "byte_search.h"

#include "vectorised.h"

namespace gr::cardiosep::kernels {

bool holds_word(std::string_view data, std::string_view word)
{
    const char a = word.at(0), b = word.at(1), c = word.at(2), d = word.at(3);
    return vectorised([=, bytes = data.data(), size = data.size()] {
        unsigned char found = 0;
        for (size_t n = 3; n < size; n++)
            found |=
                (bytes[n - 3] == a) & (bytes[n - 2] == b) & (bytes[n - 1] == c) & (bytes[n] == d);
        return found != 0;
    });
}

} // namespace gr::cardiosep::kernels

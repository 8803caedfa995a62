// Runs a libFuzzer target on seeded random inputs, for compilers that have no libFuzzer.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

int main(int argc, char** argv)
{
    const int runs = argc > 1 ? std::atoi(argv[1]) : 1000;
    std::mt19937 random(1);
    for (int run = 0; run < runs; ++run) {
        std::vector<uint8_t> input(random() % 8000);
        for (uint8_t& byte : input) {
            // One byte in four starts like an RTP header.
            byte = static_cast<uint8_t>(random() % 4 ? random() : 0x80 | random() % 64);
        }
        LLVMFuzzerTestOneInput(input.data(), input.size());
    }
    std::printf("%d inputs\n", runs);
}

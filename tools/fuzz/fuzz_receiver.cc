// A libFuzzer target for the RTP parser and everything behind it.
//
// An input is a format byte and then records: an opcode, a pause, a length, and that many bytes.
// The opcode takes the bytes as a datagram, or as edits to the next packet of a sound stream, so
// that the fuzzer gets past the parser too.
#include "net/rtp.h"
#include "net/switchboard.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <vector>

using namespace gr::cardiosep::net;

namespace {

constexpr double sample_rate = 1000; // short packets then span every time limit
constexpr size_t packet_samples = 40;

void require(bool holds, const char* claim)
{
    if (!holds) {
        std::fprintf(stderr, "not true: %s\n", claim);
        std::abort();
    }
}

class rtp_stream
{
public:
    std::vector<uint8_t> next(uint8_t opcode, const std::vector<uint8_t>& edits)
    {
        const int step = edits.empty() ? 0 : static_cast<int8_t>(edits[0]);
        switch (opcode % 16) {
        case 1: // loss, or reordering
            d_index += static_cast<uint32_t>(step);
            break;
        case 2:
            d_jump += static_cast<uint32_t>(step) << (edits.size() % 25);
            break;
        case 3:
            d_source = static_cast<uint8_t>(step % 3);
            break;
        }
        const uint32_t index = d_index++;
        const uint32_t timestamp = index * uint32_t{packet_samples} + d_jump;
        std::vector<uint8_t> bytes(12 + 2 * packet_samples, opcode);
        bytes[0] = 0x80;
        bytes[1] = 96;
        bytes[2] = static_cast<uint8_t>(index >> 8);
        bytes[3] = static_cast<uint8_t>(index);
        for (size_t place = 0; place < 4; ++place) {
            bytes[7 - place] = static_cast<uint8_t>(timestamp >> (8 * place));
            bytes[8 + place] = d_source;
        }
        if (opcode % 16 == 4 && edits.size() >= 2) {
            bytes[edits[0] % 16] = edits[1];
        }
        return bytes;
    }

private:
    uint32_t d_index = UINT32_MAX - 20;
    uint32_t d_jump = 0;
    uint8_t d_source = 0;
};

//! RTCP that is whole on the outside, with the bytes for the items of one of the stream's sources.
std::vector<uint8_t> as_description(std::vector<uint8_t> items)
{
    items.resize(items.size() / 4 * 4 + 4);
    const uint8_t source = items[0] % 3, words = items.size() / 4 + 1;
    items[0] = items[0] % 4 ? 1 : items[0];
    items[1] %= items[1] % 4 ? 3 : 40;
    items.insert(items.begin(),
                 {uint8_t(0x81 + items[2] % 2), 202, 0, words, source, source, source, source});
    return items;
}

void check_parser(const std::vector<uint8_t>& bytes)
{
    if (const auto rtp = parse_rtp(bytes.data(), bytes.size())) {
        require(rtp->payload >= bytes.data() + 12 &&
                    rtp->payload + rtp->payload_size <= bytes.data() + bytes.size(),
                "the payload lies inside the datagram");
    }
}

uint64_t drain(stream_receiver* receiver)
{
    static float samples[4096];
    uint64_t count = 0;
    while (receiver && !receiver->audio().empty()) {
        count += receiver->audio().read(samples, std::size(samples)).samples;
    }
    return count;
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    if (size == 0) {
        return 0;
    }
    const char* const formats[] = {"rtp", "rtp", "rtp", "rtp", "l24", "s16le", "s32le", "f32le"};
    receiver_settings settings;
    settings.format = parse_encoding(formats[data[0] % 8], 1 + data[0] / 128);
    settings.sample_rate = data[0] / 32 % 4 ? sample_rate : 0;
    settings.max_gap_s = 5;
    settings.reorder_s = (data[0] / 8 % 3) * 0.25;
    stream_follower follower(settings);
    switchboard ward(settings);

    rtp_stream stream;
    double now_s = 0;
    uint64_t datagrams = 0, bytes_sent = 0, samples_out = 0;
    for (size_t at = 1; at + 3 <= size;) {
        const uint8_t opcode = data[at];
        now_s += data[at + 1] < 250 ? data[at + 1] * 0.0002 : (data[at + 1] - 249) * 0.7;
        const size_t length =
            std::min<size_t>(data[at + 2] % (opcode % 16 ? 32 : 128), size - at - 3);
        // A vector of the exact size, so that AddressSanitizer sees any read past the end.
        std::vector<uint8_t> bytes(data + at + 3, data + at + 3 + length);
        at += 3 + length;
        if (opcode % 16 == 5) {
            bytes = as_description(bytes);
        } else if (opcode % 16 != 0) {
            bytes = stream.next(opcode, bytes);
        }

        check_parser(bytes);
        follower.idle_until(now_s);
        const datagram arrived{bytes.data(),
                               bytes.size(),
                               opcode >= 240 ? 2u : 1u,
                               static_cast<uint16_t>(opcode / 224),
                               now_s};
        follower.receive(arrived);
        if (follower.is_ready()) {
            follower.start();
        }
        ward.receive(arrived);
        for (const sender who : ward.newcomers(now_s)) {
            opcode % 2 ? ward.admit(who) : ward.dismiss(who, now_s + 1);
        }
        datagrams += !name_book().read(arrived);
        bytes_sent += bytes.size();
        samples_out += drain(follower.receiver());
    }
    follower.start();
    if (follower.receiver()) {
        follower.receiver()->flush();
    }
    samples_out += drain(follower.receiver());

    const receiver_status status = follower.status();
    const packet_counters& packets = status.packets;
    uint64_t counted = 0;
    for (const uint64_t count :
         {packets.received, packets.late, packets.duplicate, packets.invalid, packets.foreign}) {
        require(count <= datagrams, "no counter goes below zero");
        counted += count;
    }
    require(counted == datagrams, "every datagram is counted once");
    require(samples_out == status.samples, "what is queued can be read");
    require(status.samples - status.lost_samples <= bytes_sent, "no audio is made up");
    const double trusted_leaps_s = settings.max_gap_s * (1 + std::floor(now_s / 10));
    require(static_cast<double>(status.lost_samples) <=
                status.sample_rate *
                    (2 * now_s + 2 + trusted_leaps_s + 0.6 * static_cast<double>(packets.received)),
            "silence is bounded by the time passed and the packets used");
    return 0;
}

#include "name_book.h"

#include "rtp.h"

namespace gr::cardiosep::net {

namespace {

constexpr uint8_t sender_report = 200, description = 202, last_type = 207;
constexpr uint8_t end_of_items = 0, cname_item = 1;
constexpr size_t word = 4, most_entries = 1 << 17;
constexpr double stale_after_s = 30;

size_t size_of_part(const uint8_t* part)
{
    return word * (read_16(part + 2) + 1);
}

//! Strict, since bare PCM may hold any bytes: the parts must fill the datagram exactly.
bool is_rtcp(const uint8_t* data, size_t size)
{
    if (size < 2 * word || data[1] > description)
        return false;
    size_t at = 0;
    for (; at + word <= size; at += size_of_part(data + at))
        if (data[at] >> 6 != 2 || data[at + 1] < sender_report || data[at + 1] > last_type)
            return false;
    return at == size;
}

std::string escaped(const uint8_t* text, size_t size)
{
    constexpr char digits[] = "0123456789ABCDEF";
    std::string plain;
    for (const uint8_t* at = text; at < text + size; at++)
        if (*at >= ' ' && *at <= '~')
            plain += char(*at);
        else
            plain += {'%', digits[*at >> 4], digits[*at & 15]};
    return plain;
}

//! GStreamer makes up "user123@host-9f" at each start, which would hide that it is a restart.
bool is_made_up(const std::string& name)
{
    const size_t after_digits = name.find_first_not_of("0123456789", 4);
    return name.rfind("user", 0) == 0 && after_digits > 4 && after_digits == name.find("@host-") &&
           after_digits != name.npos;
}

} // namespace

bool name_book::read(const datagram& arrived)
{
    if (!is_rtcp(arrived.data, arrived.size))
        return arrived.is_control;
    for (size_t at = 0; at < arrived.size; at += size_of_part(arrived.data + at))
        if (arrived.data[at + 1] == description)
            read_descriptions(arrived.data + at, size_of_part(arrived.data + at), arrived);
    return true;
}

// Each is a source and its items: a type, a length and the text. Zeros fill its last word.
void name_book::read_descriptions(const uint8_t* part, size_t size, const datagram& arrived)
{
    size_t at = word;
    for (int left = part[0] & 31; left > 0 && at + word < size; left--) {
        const sender who = sender_at(arrived.address, read_32(part + at));
        for (at += word; at < size && part[at] != end_of_items; at += 2 + part[at + 1]) {
            if (at + 2 > size || at + 2 + part[at + 1] > size)
                return;
            if (part[at] == cname_item)
                note(who, escaped(part + at + 2, part[at + 1]), arrived.arrival_s);
        }
        at += word - at % word;
    }
}

void name_book::note(sender who, std::string name, double now_s)
{
    if (d_entries.size() >= most_entries && now_s >= d_next_purge_s) {
        d_next_purge_s = now_s + 1;
        for (auto each = d_entries.begin(); each != d_entries.end();)
            each = now_s - each->second.heard_s > stale_after_s ? d_entries.erase(each)
                                                                : std::next(each);
    }
    if (!is_made_up(name) && (d_entries.size() < most_entries || d_entries.count(who)))
        d_entries[who] = {std::move(name), now_s};
}

const std::string& name_book::name_of(sender who) const
{
    static const std::string none;
    const auto found = d_entries.find(who);
    return found == d_entries.end() ? none : found->second.name;
}

} // namespace gr::cardiosep::net

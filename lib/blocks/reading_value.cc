#include "message_outlet.h"
#include "ports.h"

#include <cardiosep/readings.h>
#include <gnuradio/cardiosep/reading_value.h>

#include <cmath>
#include <utility>

namespace gr::cardiosep {

namespace {

class reading_value_impl : public reading_value
{
public:
    explicit reading_value_impl(const std::string& value)
        : gr::block("reading_value", ports::none(), ports::none()), d_value(value)
    {
        message_port_register_in(pmt::intern("in"));
        message_port_register_out(d_out);
        set_msg_handler(pmt::intern("in"), [this](const pmt::pmt_t& message) { pass_on(message); });
        set_msg_handler(pmt::intern("system"), [this](const pmt::pmt_t& message) {
            system_handler(message);
            if (finished())
                d_outlet.close();
        });
    }

    bool start() override
    {
        d_outlet.open();
        return true;
    }

    bool stop() override
    {
        d_outlet.leave();
        return true;
    }

private:
    void pass_on(const pmt::pmt_t& message)
    {
        if (const pmt::pmt_t value = value_of(message); !pmt::is_null(value))
            d_outlet.publish(d_out, pmt::cons(pmt::intern(d_value), value));
        else if (!std::exchange(d_has_warned, true))
            d_logger->warn("a message that has no {} was left out", d_value);
    }

    pmt::pmt_t value_of(const pmt::pmt_t& message) const
    {
        const auto entry = [&](const char* key) {
            return pmt::is_dict(message) ? pmt::dict_ref(message, pmt::intern(key), pmt::PMT_NIL)
                                         : pmt::PMT_NIL;
        };
        const auto whole = [](const pmt::pmt_t& number, double factor) {
            return pmt::is_real(number)
                       ? pmt::from_long(std::lround(factor * pmt::to_double(number)))
                       : pmt::PMT_NIL;
        };
        if (d_value == "confidence")
            return whole(entry("confidence"), 100);
        if (d_value == "systole")
            return pmt::is_symbol(entry("sound"))
                       ? pmt::from_bool(pmt::eq(entry("sound"), pmt::intern("S1")))
                       : pmt::PMT_NIL;
        const pmt::pmt_t kind = entry("kind");
        const reading* const row =
            pmt::is_symbol(kind) ? find_reading(pmt::symbol_to_string(kind)) : nullptr;
        const pmt::pmt_t rate =
            entry(row && row->comes_each_second() ? row->keys[0].c_str() : "bpm");
        if (pmt::is_symbol(rate)) // a word, such as the rhythm
            return d_value == "reliable" ? pmt::PMT_T : pmt::PMT_NIL;
        const bool has_rate = pmt::is_real(rate);
        if (!has_rate && pmt::is_null(entry("reason")))
            return pmt::PMT_NIL;
        if (d_value == "reliable")
            return pmt::from_bool(has_rate);
        return has_rate ? whole(rate, 1) : pmt::from_long(0);
    }

    const std::string d_value;
    const pmt::pmt_t d_out = pmt::intern("out");
    message_outlet d_outlet{*this};
    bool d_has_warned = false;
};

} // namespace

reading_value::sptr reading_value::make(const std::string& value)
{
    return gnuradio::make_block_sptr<reading_value_impl>(declared::value.checked(value));
}

} // namespace gr::cardiosep

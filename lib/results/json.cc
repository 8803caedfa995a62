#include "json.h"

#include <cmath>

namespace gr::cardiosep::results {

namespace {

class json_writer
{
public:
    explicit json_writer(bool is_indented) : d_is_indented(is_indented) {}

    void operator()(std::monostate) { text += "null"; }
    void operator()(bool flag) { text += flag ? "true" : "false"; }
    void operator()(int64_t count) { text += std::to_string(count); }

    //! With the fewest digits that give it back.
    void operator()(double number)
    {
        if (!std::isfinite(number))
            return (*this)(std::monostate());
        int digits = 1;
        while (digits < 17 && rounded(number, digits) != number)
            digits++;
        text += formatted(number, digits);
    }

    //! Text is UTF-8.
    void operator()(const std::string& words)
    {
        text += '"';
        for (const unsigned char letter : words) {
            if (letter < 0x20 || letter == 0x7f) {
                text += std::string("\\u00") + char('0' + letter / 16) +
                        "0123456789abcdef"[letter % 16];
                continue;
            }
            if (letter == '"' || letter == '\\')
                text += '\\';
            text += letter;
        }
        text += '"';
    }

    void operator()(const list& items)
    {
        enclose("[]", items, [&](const value& item) { std::visit(*this, item.held); });
    }

    void operator()(const record& object)
    {
        enclose("{}", object.entries(), [&](const entry& each) {
            (*this)(each.key);
            text += ": ";
            std::visit(*this, each.value.held);
        });
    }

    std::string text;

private:
    template <typename Item, typename Write>
    void enclose(const char* brackets, const std::vector<Item>& items, Write write)
    {
        text += brackets[0];
        d_depth++;
        for (const Item& item : items) {
            if (&item != items.data())
                text += d_is_indented ? "," : ", ";
            start_line();
            write(item);
        }
        d_depth--;
        if (!items.empty())
            start_line();
        text += brackets[1];
    }

    void start_line()
    {
        if (d_is_indented)
            text.append("\n").append(2 * d_depth, ' ');
    }

    bool d_is_indented;
    size_t d_depth = 0;
};

} // namespace

std::string to_json(const value& whole, bool is_indented)
{
    json_writer writer(is_indented);
    std::visit(writer, whole.held);
    return std::move(writer.text);
}

} // namespace gr::cardiosep::results

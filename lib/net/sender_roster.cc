#include "sender_roster.h"

#include <algorithm>

namespace gr::cardiosep::net {

namespace {

constexpr size_t most_remembered = 256;

bool holds(const std::vector<sender>& list, sender who)
{
    return std::find(list.begin(), list.end(), who) != list.end();
}

void remember(std::vector<sender>& list, sender who)
{
    if (holds(list, who))
        return;
    if (list.size() == most_remembered)
        list.erase(list.begin());
    list.push_back(who);
}

} // namespace

standing standing_of(sender who, const receiver_settings& settings, const name_book& names)
{
    if (address_of(who) != settings.pinned_address.value_or(address_of(who)))
        return standing::unwanted;
    if (settings.pinned_name.empty() || settings.pinned_name == names.name_of(who))
        return standing::wanted;
    return names.name_of(who).empty() ? standing::unknown : standing::unwanted;
}

bool is_same_stethoscope(sender one, sender other, const name_book& names)
{
    const std::string& name = names.name_of(one);
    return name == names.name_of(other) && (!name.empty() || address_of(one) == address_of(other));
}

void sender_roster::learn_name()
{
    if (d_name.empty())
        d_name = d_names.name_of(d_latest);
}

bool sender_roster::is_impostor() const
{
    return !d_name.empty() && !d_names.name_of(d_latest).empty() &&
           d_names.name_of(d_latest) != d_name;
}

bool sender_roster::follows(sender who) const
{
    return d_has_begun && who == d_latest && !is_impostor();
}

const std::string& sender_roster::name() const
{
    return is_impostor() ? d_name : d_names.name_of(d_latest);
}

sender_roster::claim sender_roster::claim_of(sender who)
{
    if (const standing asked = standing_of(who, d_settings, d_names); asked != standing::wanted)
        return asked == standing::unknown ? claim::undecided : claim::none;
    if (holds(d_former, who))
        return claim::earlier;
    if (holds(d_rivals, who))
        return claim::none;
    learn_name();
    const std::string& name = d_names.name_of(who);
    if (!name.empty() && !d_name.empty()) {
        if (name != d_name)
            return claim::none;
        return d_names.name_of(d_latest) == d_name ? claim::successor : claim::earlier;
    }
    if (address_of(who) == address_of(d_latest))
        return d_name.empty() ? claim::successor : claim::nameless;
    return d_name.empty() ? claim::none : claim::undecided;
}

void sender_roster::follow(sender who)
{
    learn_name();
    if (const auto place = std::find(d_former.begin(), d_former.end(), who);
        place != d_former.end())
        d_former.erase(place, d_former.end());
    else if (d_has_begun && who != d_latest && claim_of(who) != claim::earlier)
        remember(d_former, d_latest);
    d_latest = who;
    d_has_begun = true;
}

void sender_roster::note_rival(sender who)
{
    remember(d_rivals, who);
}

} // namespace gr::cardiosep::net

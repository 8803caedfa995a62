#pragma once

#include "name_book.h"
#include "receiver_settings.h"

#include <vector>

namespace gr::cardiosep::net {

//! How a sender stands to what the user has asked for: a name may not have come yet.
enum class standing { wanted, unknown, unwanted };
standing standing_of(sender who, const receiver_settings& settings, const name_book& names);

//! Two streams are one stethoscope's if they have the same name, or else the same address.
bool is_same_stethoscope(sender one, sender other, const name_book& names);

//! Knows which sender is followed, and what right another has to take its place.
class sender_roster
{
public:
    enum class claim {
        none,
        undecided, //!< its name will tell
        nameless,  //!< likewise, but if none comes in time it is a successor
        successor, //!< if the one followed falls silent
        earlier,   //!< it was there first, so the one followed is an intruder
    };

    //! Only the stethoscope of `like` is followed.
    sender_roster(const receiver_settings& settings, const name_book& names, sender like)
        : d_settings(settings), d_names(names), d_latest(like)
    {
    }

    claim claim_of(sender who);
    void follow(sender who);
    //! It has been heard together with the one followed, so it is another patient.
    void note_rival(sender who);

    bool has_begun() const { return d_has_begun; }
    //! False once its name has shown it to be another stethoscope.
    bool follows(sender who) const;
    //! Of the one followed, or empty.
    const std::string& name() const;
    sender followed() const { return d_latest; }

private:
    void learn_name();
    bool is_impostor() const;

    const receiver_settings& d_settings;
    const name_book& d_names;
    sender d_latest;
    bool d_has_begun = false;
    std::string d_name;                     //!< the first that was learnt
    std::vector<sender> d_former, d_rivals; //!< oldest first
};

} // namespace gr::cardiosep::net

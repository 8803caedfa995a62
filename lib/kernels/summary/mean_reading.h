#pragma once

#include <cardiosep/readings.h>

namespace gr::cardiosep::kernels {

//! The final finding of a reading that comes each second, and until then the mean of the others.
class mean_reading : public summariser
{
public:
    explicit mean_reading(const reading& row) : d_row(row) {}

    void add(const finding& found) override;
    void report(summary& whole) const override;

protected:
    //! A number, a word, or the reason why there is neither.
    struct answer {
        std::optional<double> number;
        std::string word, reason;
    };

    //! In place of add(), for a finding whose value a subclass keeps.
    void count_as_answered() { d_answered++; }
    answer mean() const;
    std::string commonest_reason() const;
    void write(const answer& given, summary& whole) const;
    bool latest_covers_all() const { return d_latest_s <= d_row.window_s + 0.5; }
    bool is_mostly_withheld(double least_share) const;
    // Of the findings that were not too early to have a value.
    double answered_share() const { return d_answered / judged(); }
    double share_withheld_for(std::string_view reason) const { return count_of(reason) / judged(); }

    const reading& d_row;
    answer d_latest{{}, "", reasons::too_short};

private:
    double count_of(std::string_view reason) const;
    double judged() const;

    double d_latest_s = 0, d_sum = 0, d_weight = 0, d_answered = 0;
    bool d_has_ended = false;
    std::vector<std::pair<std::string, double>> d_withheld; // by reason, in the order they came
};

//! The final heart rate covers only the last window, so the mean stands at the end too.
class mean_heart_rate final : public mean_reading
{
public:
    mean_heart_rate() : mean_reading(*find_reading("heart_rate")) {}

    void report(summary& whole) const override;
};

} // namespace gr::cardiosep::kernels

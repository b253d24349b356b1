// One parameter to vary, and its range.
#pragma once

#include <memory>

#include "api/study.hpp"
#include "common/quantity_line.hpp"
#include "common/widgets.hpp"

class QCheckBox;

namespace triwave::gui {

class RangeCard : public Card {
public:
    /// Its fields are called NAME-key, NAME-from and so on. An optional one may have no parameter.
    RangeCard(const QString& heading, const QString& name, bool optional,
              std::function<void()> changed);

    /// What the user typed stays, unless `afresh`.
    void offer(std::shared_ptr<const Prospect> prospect, bool afresh);
    /// An optimisation takes only the two ends.
    void set_bounds_only(bool bounds_only);
    /// Adds its word of --vary to those before it, or shows what is wrong and returns false.
    bool add_word(std::vector<std::string>& words);
    /// Throws InputError.
    [[nodiscard]] std::vector<Variation> parsed(const std::vector<std::string>& words) const;

private:
    [[nodiscard]] const Parameter* parameter() const;
    void show_parameter();

    bool optional_;
    bool bounds_only_ = false;
    bool typed_ = false;
    std::shared_ptr<const Prospect> prospect_;
    Choice* key_;
    QLabel* help_;
    QWidget* ends_;
    QWidget* steps_;
    QuantityLine* from_;
    QuantityLine* to_;
    QuantityLine* count_;
    QuantityLine* list_;
    QCheckBox* logarithmic_;
    QLabel* error_;
};

}  // namespace triwave::gui

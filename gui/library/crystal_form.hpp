// The fields of a crystal, for those who would not write its file.
#pragma once

#include <deque>

#include "api/crystals.hpp"
#include "common/widgets.hpp"
#include "library/draft.hpp"

class QGridLayout;
class QLineEdit;

namespace triwave::gui {

/// It is made anew for another draft or optical class.
class CrystalForm : public QWidget {
    Q_OBJECT

public:
    explicit CrystalForm(Draft& draft);

    /// False while a field holds something that could not be put into the draft.
    [[nodiscard]] bool readable() const;
    /// Leaves only the faults of fields that are not readable.
    void clear_faults();
    /// Shows a fault beside the field that holds its key. False if there is none.
    bool show_fault(const Remark& fault);

    /// Shows in grey the elements of d that the point group has added.
    void show_completed(const Material& material);

Q_SIGNALS:
    void edited();
    void class_chosen(int optical_class);

private:
    struct Field {
        QString key;
        std::vector<QWidget*> inputs;
        QLabel* fault;
        QString unreadable{};
    };

    void add_card(const QString& heading);
    void add_hint(const QString& text);
    /// `write` puts the inputs into the draft, or throws InputError.
    void add_field(QWidget* label, const std::string& key, const std::vector<QWidget*>& inputs,
                   const std::function<void()>& write, QLayout* arrangement = nullptr);
    void add_text(const QString& label, const std::string& key, const QString& name,
                  const QString& example);
    void add_formula(const std::string& axis);
    void add_constants(const QString& label, const std::string& key);
    void add_range(const QString& label, const std::string& key);
    void add_point_group();
    void add_tensor();

    Draft& draft_;
    QGridLayout* grid_ = nullptr;
    std::deque<Field> fields_;
    std::vector<QLineEdit*> elements_;  ///< Of d, row by row.
};

}  // namespace triwave::gui

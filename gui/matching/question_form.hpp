// The fields in which a phase-matching question is put.
#pragma once

#include <QWidget>
#include <functional>
#include <map>

#include "api/match.hpp"
#include "common/quantity_line.hpp"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;

namespace triwave::gui {

/// A typed value in SI, checked by the rule of a config key. Empty if there is no text. Throws
/// InputError.
std::optional<double> typed_value(const QuantityLine& line, const std::string& key);

class QuestionForm : public QWidget {
public:
    /// `edited` is called when the user has changed something.
    QuestionForm(Registry& registry, std::function<void()> edited);

    void show_question(const Question& question);
    void list_crystals();
    /// Empty if a field is at fault, which then says why.
    [[nodiscard]] std::optional<Question> read();
    /// Shows a fault beside the field of its key. False if there is none.
    bool blame(const Remark& fault);

private:
    struct Row {
        QLabel* label = nullptr;
        QWidget* field = nullptr;
        QLabel* error = nullptr;
        std::string key{};  ///< Whose rule checks it.
    };

    void add_row(QFormLayout* form, const std::string& name, const QString& label, QWidget* field,
                 const std::string& key = {});
    void add_field(QFormLayout* form, const std::string& name, const QString& label,
                   const std::string& key, const QString& placeholder);
    QComboBox* add_choice(QFormLayout* form, const std::string& name, const QString& label,
                          const QStringList& entries);
    [[nodiscard]] QuantityLine& line(const std::string& name) const;
    void put(const std::string& name, const std::optional<double>& value);
    void complain(const std::string& name, const QString& message);
    void change_choice(const QComboBox* choice);
    void name_waves();

    Registry& registry_;
    std::function<void()> edited_;
    std::map<std::string, Row> rows_;
    QComboBox* crystal_ = nullptr;
    QComboBox* process_ = nullptr;
    QComboBox* solve_ = nullptr;
    QComboBox* plane_ = nullptr;
    QComboBox* beams_ = nullptr;
    QString crystal_before_;
    QCheckBox* miller_ = nullptr;
    std::string definition_;
    Mixing mixing_ = Mixing::shg;
};

}  // namespace triwave::gui

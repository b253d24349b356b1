// The config of one crystal as a form, made from the host's rules.
#pragma once

#include <QScrollArea>
#include <map>
#include <set>

#include "api/basics.hpp"
#include "common/workbench.hpp"
#include "editor/field_row.hpp"

class QBoxLayout;

namespace triwave::gui {

class Fold;

class ConfigForm : public QScrollArea {
public:
    explicit ConfigForm(Workbench& bench);

    /// Follows the document. The form is made anew if other keys now apply.
    void refresh();
    void show_chosen(const Json& description);
    /// Shows a fault beside the field of its key. False if there is no such key.
    bool show_error(const Remark& fault);
    /// Scrolls to the field of a key, or to the first one under it, and gives it the focus.
    void reveal(const std::string& key);
    /// Adds a cavity, or the one that was last taken away.
    void switch_on(const std::string& section);

private:
    struct Group {
        std::vector<std::string> keys;  ///< Dotted. It holds all that is under them.
        QString heading;
        Fold* fold;
    };
    using Members = std::vector<const Rule*>;

    void find_offers();
    void build();
    /// A section that a check box turns on.
    void add_switched(QBoxLayout* column, const std::string& key, const QString& label);
    void add_section(QBoxLayout* column, const Rule& section, const std::string& key,
                     const QString& more = "More");
    void add_members(QBoxLayout* column, const Members& members, const std::string& key);
    void add_row(QBoxLayout* column, std::vector<Field> fields, bool slides = false);
    void add_cavity(QBoxLayout* column);
    void add_entry(QBoxLayout* column, const Rule& entry, const std::string& key);
    /// Opens the folds that hide it. Null if the key has no field.
    FieldRow* row_of(const std::string& key);
    void add_list(QBoxLayout* column, const Rule& list, const std::string& key);
    void add_fold(QBoxLayout* column, const QString& heading, const QString& name,
                  std::vector<std::string> keys, std::function<void(QBoxLayout*)> fill);
    void put(const std::string& key, const Json& value);
    void add_override_note(QBoxLayout* column);
    void refresh_parts();

    Workbench& bench_;
    ConfigRules rules_;
    std::string shape_;
    std::map<plugin::Kind, std::vector<Offer>> offers_;
    std::vector<FieldRow*> rows_;
    std::vector<Group> groups_;
    std::vector<std::function<void()>> refreshers_;
    std::set<QString> opened_;
    Json description_;
    std::map<std::string, Json> switched_off_;  ///< What each such section last held.
    std::set<std::string> shown_in_lists_;  ///< So that a field stays while it is being retyped.
};

}  // namespace triwave::gui

// The config that all pages share. It is kept as written, faults and unknown keys included.
#pragma once

#include <QObject>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "api/basics.hpp"

namespace triwave::gui {

class Document : public QObject {
    Q_OBJECT

public:
    [[nodiscard]] const Json& json() const { return json_; }
    /// The crystal that is being edited, as a config of its own. With one crystal, that is json().
    [[nodiscard]] const Json& stage_json() const { return stage_json_; }
    [[nodiscard]] std::size_t stage() const { return stage_; }
    /// Empty if the config has no stages.
    [[nodiscard]] std::string stage_name() const;
    void select_stage(std::size_t stage);
    /// Null if that crystal's config does not give the dotted key.
    [[nodiscard]] Json value(const std::string& key) const;
    /// A copy to hand to the host: the files that it names are absolute.
    [[nodiscard]] Json runnable() const;

    /// Empty until it has been saved, also for an example.
    [[nodiscard]] const std::filesystem::path& file() const { return file_; }
    [[nodiscard]] const QString& name() const { return name_; }
    /// What its relative paths start from.
    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    [[nodiscard]] bool modified() const { return json_ != saved_; }

    /// As force_key() does it in stage_json(). Null removes the key. Successive changes of one key
    /// are undone as one.
    void set(const std::string& key, const Json& value);
    /// Several changes at once, as one step to undo. With a `key`, it counts as a change of that
    /// key.
    void replace(Json json, const std::string& key = {});
    /// The same for stage_json().
    void replace_stage(Json stage, const std::string& key = {});
    /// That of the latest change. Empty if it was no change of one key.
    [[nodiscard]] const std::string& last_key() const { return last_key_; }
    [[nodiscard]] bool can_undo() const { return !past_.empty(); }
    [[nodiscard]] bool can_redo() const { return !future_.empty(); }
    void undo();
    void redo();

    /// Starts on a config that has no file.
    void begin(Json json, const QString& name);
    /// A config of BRAHMS is converted, and then has no file. Returns remarks for the user.
    /// Throws InputError, and then nothing has changed.
    QStringList open(const std::filesystem::path& file);
    /// Returns remarks for the user. Throws RunError, and then an older file is intact.
    QStringList save(const std::filesystem::path& file);

Q_SIGNALS:
    /// Its content, name or saved state.
    void changed();
    /// Just before changed(), when it has become another config.
    void opened();
    /// Just before changed(), when another crystal is being edited.
    void stage_selected();

private:
    void start(Json json, const QString& name, const std::filesystem::path& file);
    void announce();
    void travel(std::vector<Json>& from, std::vector<Json>& to);

    Json json_ = Json::object();
    Json saved_ = Json::object();
    Json stage_json_ = Json::object();
    std::size_t stage_ = 0;
    std::vector<Json> past_;
    std::vector<Json> future_;
    std::string last_key_;
    std::filesystem::path file_;
    std::filesystem::path folder_;
    QString name_;
};

}  // namespace triwave::gui

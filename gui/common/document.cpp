#include "common/document.hpp"

#include <QFile>

#include "api/config.hpp"
#include "common/widgets.hpp"
#include "plotting/chart_view.hpp"

namespace triwave::gui {
namespace {

namespace fs = std::filesystem;

/// Saving writes keys and values only, so a file with comments is first copied aside.
QStringList keep_comments(const fs::path& file) {
    try {
        if (Json::accept(read_text_file(file))) {
            return {};
        }
    } catch (const InputError&) {
        return {};
    }
    QString copy = qt_path(file) + ".bak";
    for (int number = 2; QFile::exists(copy); ++number) {
        copy = qt_path(file) + ".bak" + QString::number(number);
    }
    if (!QFile::copy(qt_path(file), copy)) {
        throw RunError("cannot keep the file's comments in " + copy.toStdString());
    }
    return {"The old file, with its comments, is kept as " + copy};
}

}  // namespace

Json Document::value(const std::string& key) const { return key_in(stage_json_, key); }

std::string Document::stage_name() const { return stage_names(json_).at(stage_); }

void Document::select_stage(std::size_t stage) {
    if (stage != stage_ && stage < stage_names(json_).size()) {
        stage_ = stage;
        last_key_.clear();
        Q_EMIT stage_selected();
        announce();
    }
}

void Document::announce() {
    if (const std::size_t last = stage_names(json_).size() - 1; stage_ > last) {
        stage_ = last;
        Q_EMIT stage_selected();
    }
    stage_json_ = stage_config(json_, stage_);
    Q_EMIT changed();
}

Json Document::runnable() const {
    Json copy = json_;
    anchor_paths(copy, folder_);
    return copy;
}

void Document::set(const std::string& key, const Json& value) {
    Json stage = stage_json_;
    force_key(stage, key, value);
    replace_stage(std::move(stage), key);
}

void Document::replace_stage(Json stage, const std::string& key) {
    // An example's description would now tell of another experiment.
    for (const char* defining : {"crystal.material", "process.type"}) {
        if (file_.empty() && key_in(stage, defining) != value(defining)) {
            stage.erase("description");
        }
    }
    Json json = json_;
    put_stage(json, stage_, std::move(stage));
    replace(std::move(json), key);
}

void Document::replace(Json json, const std::string& key) {
    if (json == json_) {
        return;
    }
    if (key.empty() || key != last_key_) {
        past_.push_back(json_);
    }
    last_key_ = key;
    future_.clear();
    json_ = std::move(json);
    announce();
}

void Document::undo() { travel(past_, future_); }

void Document::redo() { travel(future_, past_); }

void Document::travel(std::vector<Json>& from, std::vector<Json>& to) {
    if (!from.empty()) {
        to.push_back(std::exchange(json_, from.back()));
        from.pop_back();
        last_key_.clear();
        announce();
    }
}

void Document::begin(Json json, const QString& name) { start(std::move(json), name, {}); }

void Document::start(Json json, const QString& name, const fs::path& file) {
    saved_ = json_ = std::move(json);
    past_.clear();
    future_.clear();
    last_key_.clear();
    stage_ = 0;
    stage_json_ = stage_config(json_, 0);
    name_ = name;
    file_ = file;
    folder_ = file.parent_path();
    Q_EMIT opened();
    announce();
}

QStringList Document::open(const fs::path& file) {
    Json json = read_json_file(file);
    if (!json.is_object()) {
        throw InputError(qt_path(file).toStdString() + " is no config: it must start with {");
    }
    if (!is_brahms_config(json)) {
        start(respelled(std::move(json)), qt_path(file.filename()), fs::absolute(file));
        return {};
    }
    std::vector<std::string> notes;
    begin(import_brahms(json, notes), qt_path(file.stem()) + " (from BRAHMS)");
    QStringList remarks;
    for (const std::string& note : notes) {
        remarks << qt(note);
    }
    return remarks;
}

QStringList Document::save(const fs::path& file) {
    const fs::path target = fs::absolute(file);
    const bool moves = target.parent_path() != folder_;
    const Json json = moves ? runnable() : json_;
    const QStringList remarks = keep_comments(target);
    save_file(qt_path(target), QByteArray::fromStdString(dumped(json, 2) + '\n'));
    if (moves) {  // So that the files of earlier steps are still found, too.
        for (std::vector<Json>* steps : {&past_, &future_}) {
            for (Json& step : *steps) {
                anchor_paths(step, folder_);
            }
        }
    }
    saved_ = json_ = json;
    file_ = target;
    folder_ = target.parent_path();
    name_ = qt_path(target.filename());
    announce();
    return remarks;
}

}  // namespace triwave::gui

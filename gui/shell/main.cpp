// triwave-gui
#include <QApplication>
#include <QCommandLineParser>
#include <iostream>

#include "common/widgets.hpp"
#include "shell/main_window.hpp"
#include "shell/style.hpp"

namespace {

int run(int argc, char** argv) {
    using namespace triwave::gui;
    QCommandLineParser parser;
    parser.setApplicationDescription("Design, run and read a three-wave mixing experiment.");
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addOption(
        {"plugin-dir", "Look for plugins in this folder too. May be repeated.", "DIR"});
    parser.addPositionalArgument("FILE", "A config, a result.h5, or a result's folder.", "[FILE]");
    for (int i = 1; i < argc; ++i) {  // These are answered with no display.
        if (QStringList{"-h", "--help", "-v", "--version"}.contains(argv[i])) {
            const QCoreApplication plain(argc, argv);
            QCoreApplication::setApplicationVersion(TRIWAVE_VERSION);
            parser.process(plain);
        }
    }
    QApplication application(argc, argv);
    prepare_application(application);
    if (!parser.parse(QApplication::arguments())) {
        throw triwave::InputError(parser.errorText().toStdString());
    }
    if (parser.positionalArguments().size() > 1) {
        throw triwave::InputError("give at most one file");
    }
    std::vector<std::filesystem::path> folders;
    for (const QString& folder : parser.values("plugin-dir")) {
        folders.push_back(path_of(folder));
    }
    triwave::Registry registry(folders);
    MainWindow window(registry);
    if (parser.positionalArguments().isEmpty()) {
        window.restore_last_document();
    }
    window.show();
    for (const QString& file : parser.positionalArguments()) {
        window.open(path_of(file));
    }
    return QApplication::exec();
}

}  // namespace

int main(int argc, char** argv) {
    try {
        return run(argc, argv);
    } catch (const std::exception& fault) {
        std::cerr << "error: " << fault.what() << '\n';
        return dynamic_cast<const triwave::InputError*>(&fault) != nullptr ? 2 : 1;
    }
}

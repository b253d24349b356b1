#include "common/worker.hpp"

#include "api/system.hpp"

namespace triwave::gui {

Worker::~Worker() {
    stopping_ = true;
    if (thread_.joinable()) {
        thread_.join();
    }
}

void Worker::replace(Task task) {
    stopping_ = dropped_ = true;
    follow(std::move(task));
}

void Worker::follow(Task task) {
    waiting_ = std::move(task);
    if (!busy_) {
        busy_ = true;
        launch();
        Q_EMIT busy_changed(true);
    }
}

void Worker::stop() {
    waiting_ = nullptr;
    stopping_ = true;
}

std::function<bool(const Progress&)> Worker::watcher() {
    return [this, since = Stopwatch()](const Progress& progress) mutable {
        if (since.seconds() > 0.05) {
            since = Stopwatch();
            post([this, activity = QString::fromStdString(std::string(progress.activity)),
                  fraction = progress.fraction] { Q_EMIT progressed(activity, fraction); });
        }
        return !stopping_;
    };
}

void Worker::post(Finish step) {
    QMetaObject::invokeMethod(
        this,
        [this, step = std::move(step)] {
            if (!dropped_) {
                step();
            }
        },
        Qt::QueuedConnection);
}

void Worker::launch() {
    stopping_ = dropped_ = false;
    thread_ = std::thread([this, task = std::exchange(waiting_, nullptr)] {
        Finish finish;
        try {
            finish = task();
        } catch (const Interrupted&) {
            finish = [this] { Q_EMIT stopped(); };
        } catch (const std::bad_alloc&) {
            finish = [this] { Q_EMIT failed({"", "There is not enough memory."}); };
        } catch (const std::exception& fault) {
            finish = [this, remark = remark_of(fault)] { Q_EMIT failed(remark); };
        }
        QMetaObject::invokeMethod(
            this, [this, finish] { conclude(finish); }, Qt::QueuedConnection);
    });
}

void Worker::conclude(const Finish& finish) {
    thread_.join();
    if (finish && !dropped_) {
        try {
            finish();
        } catch (const std::exception& fault) {
            Q_EMIT failed(remark_of(fault));
        }
    }
    if (waiting_) {
        launch();
    } else {
        busy_ = false;
        Q_EMIT busy_changed(false);
    }
}

}  // namespace triwave::gui

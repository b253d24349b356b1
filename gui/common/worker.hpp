// Does slow work on a thread of its own, so that the window never waits.
#pragma once

#include <QObject>
#include <atomic>
#include <functional>
#include <thread>

#include "api/run.hpp"

namespace triwave::gui {

/// One task at a time. Of those that wait, only the latest is kept. All signals, and all that a
/// task returns or posts, run on the window's thread. Declare it last in its owner, so that its
/// thread has ended before what it uses is destroyed.
class Worker : public QObject {
    Q_OBJECT

public:
    /// What is left to do on the window's thread.
    using Finish = std::function<void()>;
    /// It must touch no widget and no Document: give it copies.
    using Task = std::function<Finish()>;

    ~Worker() override;

    /// Stops the task that is running, and drops what that returns, posts or throws.
    void replace(Task task);
    /// Lets the task that is running finish first: for results that follow a moving control.
    void follow(Task task);
    /// Ends with stopped(), unless the task finishes first.
    void stop();
    [[nodiscard]] bool busy() const { return busy_; }

    /// For a task: the `progress` of RunOptions, SweepOptions or OptimizeOptions.
    [[nodiscard]] std::function<bool(const Progress&)> watcher();
    /// For a task, from any thread: something to show before the task ends.
    void post(Finish step);

Q_SIGNALS:
    void progressed(const QString& activity, double fraction);
    void failed(const triwave::Remark& fault);
    void stopped();
    void busy_changed(bool busy);

private:
    void launch();
    void conclude(const Finish& finish);

    Task waiting_;
    bool busy_ = false;
    bool dropped_ = false;
    std::atomic<bool> stopping_ = false;
    std::thread thread_;
};

}  // namespace triwave::gui

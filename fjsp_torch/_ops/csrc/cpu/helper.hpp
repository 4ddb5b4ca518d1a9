// A thread that shares in a call's work, then lingers for the next call.
//
// Starting a thread, or waking a core, can take as long as a whole batch of short searches. A
// helper that is not wanted again soon ends by itself, so nothing has to be shut down.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>

namespace fjsp {

class Helper {
 public:
  using Work = std::function<void()>;

  // The work may never be started, so the caller must be able to do without.
  void offer(Work work) {
    if (desk_) {
      desk_->work = work;
      if (desk_->change(kIdle, kOffered)) return;
    }
    desk_ = std::make_shared<Desk>();
    desk_->work = work;
    try {
      std::thread([desk = desk_] { serve(*desk); }).detach();
    } catch (const std::system_error&) {
      // The system has no more threads to give.
    }
  }

  // Waits for the work if it has started. If not, the thread is let go, since it may never have
  // started, or may belong to the process that this one was forked from.
  void finish() {
    if (desk_->change(kOffered, kGone)) return;
    for (const auto began = Clock::now(); desk_->state == kWorking;) {
      if (Clock::now() - began > kLinger) return desk_->await_idle();
      std::this_thread::yield();
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::microseconds kLinger{2000};

  enum State { kOffered, kWorking, kIdle, kGone };

  // What the caller and its helper thread share.
  struct Desk {
    std::atomic<State> state{kOffered};
    Work work;  // the thread's to read while kWorking, and otherwise the caller's to write
    std::mutex mutex;
    std::condition_variable done;

    bool change(State from, State to) { return state.compare_exchange_strong(from, to); }

    // This waits to be woken and does not poll, since on Windows a sleep takes at least 15 ms.
    void await_idle() {
      std::unique_lock<std::mutex> lock(mutex);
      done.wait(lock, [this] { return state != kWorking; });
    }

    void become_idle() {
      const std::lock_guard<std::mutex> lock(mutex);
      state = kIdle;
      done.notify_one();
    }
  };

  std::shared_ptr<Desk> desk_;

  static void serve(Desk& desk) {
    for (auto idle_since = Clock::now(); desk.state != kGone; std::this_thread::yield()) {
      if (desk.change(kOffered, kWorking)) {
        desk.work();
        desk.become_idle(), idle_since = Clock::now();
      } else if (Clock::now() - idle_since > kLinger) {
        desk.change(kIdle, kGone);
      }
    }
  }
};

}  // namespace fjsp

// Two ways to keep all lanes alive at once. ThreadSanitizer takes a fiber for a thread, so it finds
// the same races in both; fibers are many times faster on a machine with few cores.
#pragma once

#include <linux/futex.h>
#include <sys/syscall.h>
#include <ucontext.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <functional>
#include <memory>
#include <thread>
#include <vector>

#if defined(FJSP_TSAN)
#include <sanitizer/tsan_interface.h>
#endif

namespace emulator {

constexpr auto kRelaxed = std::memory_order_relaxed;

// Neither waiting nor waking orders any memory in a sanitizer's eyes.
class Lanes {
 public:
  virtual ~Lanes() = default;
  virtual void run(unsigned count, std::function<void()> body) = 0;
  virtual unsigned current() const = 0;
  virtual void wait(std::atomic<unsigned>& word, unsigned seen) = 0;  // may return early
  virtual void wake(std::atomic<unsigned>& word) = 0;
};

class Threads : public Lanes {
 public:
  void run(unsigned count, std::function<void()> body) override {
    std::vector<std::thread> threads;
    for (unsigned i = 0; i < count; ++i) threads.emplace_back([i, &body] { current_ = i, body(); });
    for (std::thread& thread : threads) thread.join();
  }

  unsigned current() const override { return current_; }

  void wait(std::atomic<unsigned>& word, unsigned seen) override {
    syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, seen, nullptr);
  }

  void wake(std::atomic<unsigned>& word) override {
    syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, INT_MAX);
  }

 private:
  static inline thread_local unsigned current_;
};

// They stand in a ring, and one that must wait hands over to the next.
class Fibers : public Lanes {
 public:
  void run(unsigned count, std::function<void()> body) override {
    body_ = body, count_ = count, fibers_ = new Fiber[count + 1];
    for (unsigned i = 0; i < count; ++i) prepare(fibers_[i]);
#if defined(FJSP_TSAN)
    fibers_[count].identity = __tsan_get_current_fiber();
    for (unsigned i = 0; i < count; ++i) fibers_[i].identity = __tsan_create_fiber(0);
#endif
    prepared_.store(1, std::memory_order_release);
    current_.store(count, kRelaxed);  // the caller, who is not in the ring
    hand_over(0);
    finished_.load(std::memory_order_acquire);
  }

  unsigned current() const override { return current_.load(kRelaxed); }
  void wait(std::atomic<unsigned>&, unsigned) override { hand_over((current() + 1) % count_); }
  void wake(std::atomic<unsigned>&) override {}

 private:
  static constexpr size_t kStackBytes = 1 << 18;

  struct Fiber {
    ucontext_t context;
    std::unique_ptr<char[]> stack;
    void* identity;
  };

  static inline std::function<void()> body_;
  static inline Fiber* fibers_;  // never freed, as no fiber ever returns
  static inline unsigned count_;
  static inline std::atomic<unsigned> current_, prepared_, finished_;

  static void prepare(Fiber& fiber) {
    fiber.stack.reset(new char[kStackBytes]);
    getcontext(&fiber.context);
    fiber.context.uc_stack = {fiber.stack.get(), 0, kStackBytes};
    makecontext(&fiber.context, live, 0);
    fiber.context.uc_stack = {};  // or AddressSanitizer wipes its record of it at every switch
  }

  static void live() {
    prepared_.load(std::memory_order_acquire);
    body_();
    if (finished_.fetch_add(1, std::memory_order_release) + 1 == count_) hand_over(count_);
    while (true) hand_over((current_.load(kRelaxed) + 1) % count_);
  }

  static void hand_over(unsigned next) {
    Fiber &from = fibers_[current_.exchange(next, kRelaxed)], &to = fibers_[next];
#if defined(FJSP_TSAN)
    __tsan_switch_to_fiber(to.identity, __tsan_switch_to_fiber_no_sync);
#endif
    swapcontext(&from.context, &to.context);
  }
};

}  // namespace emulator

// Where a thread's kernel gets its next candidate from.
#pragma once

#include <atomic>
#include <mutex>
#include <vector>

#include "../solo.hpp"
#include "../walks/steps.hpp"

namespace fjsp {

// The call is virtual, so that each kernel is compiled only once for all sources.
class Source {
 public:
  virtual int next() = 0;  // gives -1 when the thread's work is over

 protected:
  ~Source() = default;
};

// Gives each candidate of a batch once. All threads share one such source.
class EveryCandidate final : public Source {
 public:
  explicit EveryCandidate(int candidates) : candidates_(candidates) {}

  int next() override {
    const int candidate = next_++;
    return candidate < candidates_ ? candidate : -1;
  }

 private:
  const int candidates_;
  std::atomic<int> next_{0};
};

// Asks that every walk goes through the steps so many times.
//
// Walks do not depend on each other, so threads never wait between iterations. A thread takes one
// walk at a time through a share of the iterations. The shares shrink by halves, so that the
// threads finish at nearly the same time.
struct Repetition {
  const Batch& batch;
  const walks::State& state;
  const int* steps;
  int step_count, iterations;
  std::vector<std::mutex> in_use;  // [walks]
  std::atomic<int> turns{0};
};

// Takes the upper level's steps itself, and gives the neighbours whenever they are to be scheduled.
// Each thread has its own.
class Walker final : public Source {
 public:
  explicit Walker(Repetition& repetition) : shared_(repetition) {}

  int next() override {
    while (candidate_ == past_) {
      if (step_ == 0 && !begin_iteration()) return -1;
      const int step = shared_.steps[step_], width = shared_.state.width;
      step_ = (step_ + 1) % shared_.step_count;
      if (step == walks::kSchedule) {
        candidate_ = walk_ * width, past_ = candidate_ + width;
      } else {
        walks::take_step(Solo{}, shared_.batch, shared_.state, walk_, step);
      }
    }
    return candidate_++;
  }

 private:
  static constexpr int kShares = 4;

  Repetition& shared_;
  std::unique_lock<std::mutex> lock_;
  int walk_ = 0, iterations_left_ = 0, step_ = 0;
  int candidate_ = 0, past_ = 0;  // the neighbours that are still to be scheduled

  bool begin_iteration() {
    const bool is_halted = shared_.batch.halt && *shared_.batch.halt;
    while (is_halted || iterations_left_ == 0) {
      lock_ = {};
      const int turn = shared_.turns++, share = turn / shared_.state.walks;
      if (is_halted || share >= kShares) return false;
      walk_ = turn % shared_.state.walks, lock_ = std::unique_lock(shared_.in_use[walk_]);
      const int left = shared_.iterations >> share;
      iterations_left_ = share + 1 < kShares ? left - left / 2 : left;
    }
    return --iterations_left_, true;
  }
};

}  // namespace fjsp

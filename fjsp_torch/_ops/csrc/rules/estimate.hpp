// What a move would do to the objective, without making it.
#pragma once

#include "survey.hpp"

namespace fjsp::rules {

// The operations beside the move are timed anew along their machines, and each delay that would
// leave them is charged by its stake.
class Estimate {
 public:
  FJSP_INLINE explicit Estimate(const Survey& graph) : graph_(graph) {}

  // Begins on a machine, just after an operation that stays as it is.
  FJSP_INLINE Estimate& after(int before) {
    last_ = before, option_ = graph_.node[before].option, timing_ = graph_.node[before].timing;
    return *this;
  }

  FJSP_INLINE Estimate& run(int operation, int option) {
    const Timing& was = graph_.node[operation].timing;
    timing_ = when(graph_.tables, timing_, was.job_ready, next_demand(operation, option));
    last_ = operation, option_ = option;
    charge(graph_.stakes[operation].by_job, timing_.end - was.end);
    return *this;
  }

  // Ends on that machine, at an operation that keeps its place.
  FJSP_INLINE Estimate& until(int next) {
    if (!graph_.is_operation(next)) return *this;
    const Node& its = graph_.node[next];
    const Timing timing =
        when(graph_.tables, timing_, its.timing.job_ready, next_demand(next, its.option));
    charge(graph_.stakes[next].whole, timing.end - its.timing.end);
    return *this;
  }

  // The most by which a delay exceeds its slack: in a plain shop, the longest path that the move
  // makes, less the makespan.
  FJSP_INLINE Long overshoot() const { return overshoot_; }

  // Of the objective, in sixteenths of a tick.
  FJSP_INLINE Long change() const { return graph_.minds_makespan ? kMeanPressure * overshoot_ : sum_; }
  FJSP_INLINE Long added_changeovers() const { return changeovers_; }

 private:
  const Survey& graph_;
  int last_ = 0, option_ = 0;
  Timing timing_{};
  Long overshoot_ = -kMaxTicks, sum_ = 0, changeovers_ = 0;

  FJSP_INLINE Demand next_demand(int operation, int option) {
    const Demand demand = graph_.demand(operation, option, last_, option_);
    changeovers_ += demand.changeover - graph_.node[operation].demand.changeover;
    return demand;
  }

  FJSP_INLINE void charge(const Stake& stake, Long delay) {
    overshoot_ = larger(overshoot_, delay - stake.slack);
    sum_ += stake.pressure ? stake.pressure * delay : kMeanPressure * larger<Long>(0, delay - stake.slack);
  }
};

}  // namespace fjsp::rules

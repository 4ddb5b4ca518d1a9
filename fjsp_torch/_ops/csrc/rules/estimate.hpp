// Estimates what a move would do to the objective, without making it.
#pragma once

#include "slack.hpp"

namespace fjsp::rules {

// The operations beside the move are timed anew along their machines. Each one's delay is then
// charged by its slack and pressure.
class Estimate {
 public:
  FJSP_INLINE explicit Estimate(const SlackAndPressure& graph) : graph_(graph) {}

  // Begins on a machine, just after a node that stays as it is.
  FJSP_INLINE Estimate& after(int before) {
    last_ = before, option_ = graph_.node[before].option, timing_ = graph_.node[before].timing;
    return *this;
  }

  // Goes on with an operation, and charges nothing for its own delay.
  FJSP_INLINE Estimate& place(int operation, int option, int job_ready) {
    const Node& its = graph_.node[operation];
    const Demand demand = graph_.demand(operation, option, last_, option_);
    timing_ = when(graph_.tables, timing_, job_ready, demand);
    last_ = operation, option_ = option;
    changeovers_ += demand.changeover - its.demand.changeover;
    if (option != its.option) {
      penalty_ += Long{graph_.batch.penalty[option]} - graph_.batch.penalty[its.option];
    }
    return *this;
  }

  FJSP_INLINE Estimate& run(int operation, int option) {
    return charged(operation, option, graph_.stakes[operation].by_job);
  }

  FJSP_INLINE Estimate& run(int operation) { return run(operation, graph_.node[operation].option); }

  // Ends on that machine, at a node that keeps its place.
  FJSP_INLINE Estimate& until(int next) {
    if (!graph_.is_operation(next)) return *this;
    return charged(next, graph_.node[next].option, graph_.stakes[next].whole);
  }

  // Goes on with a node that keeps its place, and gives by how much it ends later.
  FJSP_INLINE int delay_to(int next) {
    if (!graph_.is_operation(next)) return 0;
    const Node& its = graph_.node[next];
    return place(next, its.option, its.timing.job_ready).end() - its.timing.end;
  }

  FJSP_INLINE int end() const { return timing_.end; }

  // The most by which a delay exceeds its slack: in a plain shop, the longest path that the move
  // makes, less the makespan.
  FJSP_INLINE Long overshoot() const { return overshoot_; }

  // These three count in sixteenths of a tick.
  FJSP_INLINE Long sum() const { return sum_; }
  FJSP_INLINE Long change() const { return graph_.minds_makespan ? kTick * overshoot_ : sum_; }
  FJSP_INLINE Long penalty() const { return penalty_ + graph_.batch.thrift * changeovers_; }

 private:
  const SlackAndPressure& graph_;
  int last_ = 0, option_ = 0;
  Timing timing_{};
  Long overshoot_ = -kMaxTicks, sum_ = 0, changeovers_ = 0, penalty_ = 0;

  FJSP_INLINE Estimate& charged(int operation, int option, const Stake& stake) {
    const Timing& was = graph_.node[operation].timing;
    const Long delay = Long{place(operation, option, was.job_ready).end()} - was.end;
    overshoot_ = larger(overshoot_, delay - stake.slack);
    sum_ += stake.pressure ? stake.pressure * delay : kTick * larger<Long>(0, delay - stake.slack);
    return *this;
  }
};

}  // namespace fjsp::rules

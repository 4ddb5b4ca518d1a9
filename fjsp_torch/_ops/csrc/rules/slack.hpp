// Finds each operation's slack and pressure, which say what a delay to it would cost. They are the
// counterpart of tails, for any objective.
//
// Breaks make a path's length depend on when it is taken, so all of this is an estimate. It guides
// the searches, and may be somewhat out of date; only `Network` says what a schedule costs.
#pragma once

#include "network.hpp"

namespace fjsp::rules {

// What is at stake if some moment in the schedule, such as an operation's end, comes later.
struct Stake {
  int slack;     // it can come so much later for nothing
  int pressure;  // the weight of the late jobs that wait on it, in sixteenths of the mean weight
};

class SlackAndPressure : public Network {
 public:
  struct Stakes {
    Stake by_job, whole;  // of its end: through its job's arcs alone, and through its machine too
  };

  Stakes* stakes;  // of each node
  int* critical;   // the operations that hold the objective up, and may move
  int critical_count = 0;
  bool minds_makespan = true;  // or else the sum, which is not low enough yet

  FJSP_INLINE SlackAndPressure(const Batch& given, Arena& arena)
      : Network(given, arena),
        stakes(arena.records<Stakes>(nowhere + 1)),
        critical(arena.records<int>(operation_count + 1)),
        job_pressure_(arena.records<int>(given.jobs)) {}

  FJSP_INLINE bool set_jobs() {
    if (!Network::set_jobs()) return false;
    for (int i = operation_count; i <= nowhere; ++i) stakes[i] = {{kMaxTicks, 0}, {kMaxTicks, 0}};
    for (int job = 0; job < batch.jobs; ++job) {
      job_pressure_[job] = static_cast<int>(as_pressure(tables.jobs()[job].weight));
    }
    return true;
  }

  // Converts a weighted sum to sixteenths of a tick of a job of mean weight, rounding away from 0.
  FJSP_INLINE Long as_pressure(Long sum) const {
    const Long mean = larger(1, tables.header().mean_weight), scaled = kTick * sum;
    return (scaled + (sum > 0 ? mean - 1 : 1 - mean)) / mean;
  }

  FJSP_CALLED void find_slack() {
    minds_makespan = totals.sum <= batch.enough;
    int count = 0;
    for (int r = ranks - 1; r >= 0; --r) {
      const int operation = order[r];
      if (operation == nowhere) continue;
      const Node& its = node[operation];
      Stake stake = its.final_of < 0 ? Stake{kMaxTicks, 0} : at_job_end(its);
      const int onward = its.timing.end + its.lag;
      successors(operation, [&](int i) {
        if (i == nowhere) return;
        const int gap = node[i].timing.ready() - onward;
        add(stake, stakes[i].whole, gap, gap == 0);
      });
      stakes[operation].by_job = stake;
      const Timing& next = node[its.next].timing;
      add(stake, stakes[its.next].whole, next.ready() - next.machine_ready,
          next.waits_for_machine());
      stakes[operation].whole = stake;
      const bool is_critical = minds_makespan ? stake.slack == 0 : stake.pressure > 0;
      critical[count] = operation, count += is_critical & (its.side == Side::kWithin);
    }
    critical_count = count;
    work += operation_count / 2;
  }

  // Hands the schedule to the caller as the candidate's result. Its slack must be up to date. As in
  // a plain shop, start + duration + tail is the makespan less the slack.
  FJSP_CALLED void publish(int candidate) const {
    const Long row = static_cast<Long>(candidate) * operation_count;
    for (int i = 0; i < operation_count; ++i) {
      const int start = node[i].timing.start;
      const int room = totals.makespan - start - node[i].demand.duration;
      batch.new_assignment[row + i] = node[i].machine;
      batch.start[row + i] = start;
      batch.tail[row + i] = room - smaller(room, stakes[i].whole.slack);
    }
    batch.makespan[candidate] = totals.makespan;
    batch.cost[candidate] = tables.header().mean_weight ? totals.sum : totals.makespan;
  }

 private:
  static constexpr int kMostPressure = 1 << 28;

  int* job_pressure_;  // [jobs]

  FJSP_INLINE Stake at_job_end(const Node& final) const {
    const int job = final.final_of, end = job_end[job], due = tables.jobs()[job].due;
    const int free_until = smaller(larger(end, due), minds_makespan ? totals.makespan : kMaxTicks);
    const bool presses = end > due && final.timing.end == end;
    return {free_until - final.timing.end, presses ? job_pressure_[job] : 0};
  }

  static FJSP_INLINE void add(Stake& stake, const Stake& next, int gap, bool binds) {
    stake.slack = smaller(stake.slack, next.slack + gap);
    stake.pressure = smaller(stake.pressure + (next.pressure & -int{binds}), kMostPressure);
  }
};

}  // namespace fjsp::rules

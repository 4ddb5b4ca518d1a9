// The slack of each operation towards each job, which tells what several delays cost together.
//
// Pressure adds up the costs of several delays, although a job that they all reach pays only for
// the worst. It also misses the late jobs that a delay reaches after some slack. This table has
// neither fault, but it is affordable only in a small shop with few jobs.
#pragma once

#include "slack.hpp"

namespace fjsp::rules {

class JobSlacks {
 public:
  const int width;  // of a row with a number for each job; 0 if the shop is too large for the table

  FJSP_INLINE JobSlacks(SlackAndPressure& graph, Arena& arena)
      : width(graph.is_small() && graph.batch.jobs <= kMostJobs
                  ? (graph.batch.jobs + kBlock - 1) / kBlock * kBlock
                  : 0),
        graph_(graph),
        slack_(arena.records<int>((graph.nowhere + 1LL) * width)),
        pressure_(arena.records<int>(width)) {}

  // Sets what no move changes. It must be called before anything else.
  FJSP_INLINE void begin() {
    for (int k = graph_.operation_count * width; k < (graph_.nowhere + 1) * width; ++k)
      slack_[k] = kMaxTicks;
    for (int job = 0; job < width; ++job) {
      const Long weight = job < graph_.batch.jobs ? graph_.tables.jobs()[job].weight : 0;
      pressure_[job] = static_cast<int>(graph_.as_pressure(weight));
    }
  }

  // Fills the table for the schedule as it is timed now.
  FJSP_CALLED void find() {
    const Node* const node = graph_.node;
    for (int rank = graph_.operation_count - 1; rank >= 0; --rank) {
      const int operation = graph_.order[rank];
      const Node& its = node[operation];
      const Timing& next = node[its.next].timing;
      const auto gap_to = [&](int i) {
        return larger(0, node[i].timing.ready() - its.timing.end - its.lag);
      };
      int* const own = row(operation);
      take_least(own, row(its.next), next.ready() - next.machine_ready, row(its.successor),
                 gap_to(its.successor));
      if (its.forks) {
        graph_.successors(operation, [&](int i) {
          const int *its_row = row(i), gap = gap_to(i);
          for (int job = 0; job < width; ++job) own[job] = smaller(own[job], its_row[job] + gap);
        });
      }
      if (const int job = its.final_of; job >= 0) {
        const int free_until = larger(graph_.job_end[job], graph_.tables.jobs()[job].due);
        own[job] = smaller(own[job], free_until - its.timing.end);
      }
    }
    graph_.work += graph_.operation_count / 2;
  }

  // What a job would pay at least, in sixteenths of a tick, if an operation ended at `end`.
  FJSP_INLINE Long cost_to(int job, int operation, int end) const {
    const int delay = end - graph_.node[operation].timing.end;
    return Long{pressure_[job]} * larger(0, delay - row(operation)[job]);
  }

  FJSP_INLINE int pressure(int job) const { return pressure_[job]; }

  // `before` says how much later each job ends. This writes to `after` how much later each ends if
  // a node is delayed as well, and gives what that costs in all, in sixteenths of a tick.
  FJSP_INLINE Long add_delay(int i, int delay, const int* __restrict before,
                             int* __restrict after) const {
    const int* __restrict slack = row(i), * __restrict pressure = pressure_;
    Long cost = 0;
    for (int job = 0, past = whole_blocks(); job < past; ++job) {
      after[job] = larger(before[job], delay - slack[job]);
      cost += Long{pressure[job]} * after[job];
    }
    return cost;
  }

 private:
  static constexpr int kMostJobs = 64, kBlock = 8;

  SlackAndPressure& graph_;
  int* slack_;     // [nodes, width], by how much its end can be delayed before that job pays
  int* pressure_;  // [width], each job's weight, in sixteenths of the mean

  FJSP_INLINE int* row(int i) const { return slack_ + i * width; }

  // This is the width, in a form that tells the compiler that whole vectors cover a row.
  FJSP_INLINE int whole_blocks() const { return width & -kBlock; }

  FJSP_INLINE void take_least(int* __restrict least, const int* __restrict one, int one_gap,
                              const int* __restrict other, int other_gap) const {
    for (int job = 0, past = whole_blocks(); job < past; ++job) {
      least[job] = smaller(smaller(one[job] + one_gap, other[job] + other_gap), kMaxTicks);
    }
  }
};

}  // namespace fjsp::rules

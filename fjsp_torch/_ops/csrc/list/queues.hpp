// The work that waits for each machine while a schedule is dispatched, and which is most pressing.
#pragma once

#include "slack.hpp"

namespace fjsp::list {

// A candidate's policy. A machine takes the operation with the least
//   bias + max(due, now) + (impatience * the wait for its start + thrift * its penalty) / 16.
struct Policy {
  const int *bias = nullptr, *due = nullptr;  // [operations]
  Long impatience = 0, thrift = 0;

  Policy() = default;
  FJSP_INLINE Policy(const int* row, int operations)
      : bias(row),
        due(row + operations),
        impatience(row[2 * operations]),
        thrift(row[2 * operations + 1]) {}
};

class Queues {
 public:
  SlackAndPressure graph;

  FJSP_INLINE Queues(const Batch& batch, Arena& arena)
      : graph(batch, arena),
        queues_(arena.records<Queue>(batch.machines)),
        waiting_(arena.records<Waiting>(batch.options)) {}

 protected:
  static constexpr int kSight = 256;  // of a longer queue, a machine sees a part at a time

  struct Waiting {
    int operation, option, bias, due;
    int stalled_until;  // it cannot start before then, for want of an operator or a tool
  };
  struct Queue {
    int first, count, seen;
    int usual;     // one of its options, if all of them need the same crew; or else -1
    int wakes_at;  // when it next looks for work
    bool is_idle;  // it has nothing that it can start, so an arrival wakes it
  };
  struct Choice {
    Waiting* waiting;
    Long score;
  };

  Policy policy_;
  Queue* queues_;     // [machines]
  Waiting* waiting_;  // [options]

  FJSP_INLINE void empty_queues() {
    const Batch& batch = graph.batch;
    for (int m = 0; m < batch.machines; ++m) queues_[m] = {0, 0, 0, -1, -1, true};
    for (int option = 0; option < batch.options; ++option) {
      const Option& its = graph.options[option];
      Queue& queue = queues_[its.machine];
      const bool is_usual =
          queue.usual >= 0 && graph.options[queue.usual].past_member == its.past_member;
      queue.usual = (queue.first++ == 0 || is_usual) && its.attended > 0 ? option : -1;
    }
    for (int m = 0, first = 0; m < batch.machines; ++m) {
      first += queues_[m].first, queues_[m].first = first - queues_[m].first;
    }
  }

  FJSP_INLINE bool has_started(int operation) const {
    return graph.node[operation].rank < graph.cursor;
  }

  FJSP_INLINE int free(int machine) const { return graph.node[graph.last[machine]].end; }

  FJSP_INLINE Long penalty(int option) const {
    return policy_.thrift * graph.batch.penalty[option] / kTick;
  }

  // Chooses the most pressing operation in a machine's queue. Those that have started elsewhere
  // leave the queue as they are seen. `soonest` is lowered to the time at which a stalled operation
  // may be looked at again.
  FJSP_INLINE Choice most_pressing(int machine, int now, int& soonest) {
    Queue& queue = queues_[machine];
    Waiting* waiting = waiting_ + queue.first;
    for (int looks = smaller(queue.count, kSight), k = queue.seen; looks > 0; --looks) {
      k = (k > 0 ? k : queue.count) - 1;
      if (has_started(waiting[k].operation)) waiting[k] = waiting[--queue.count];
    }
    Choice best{nullptr, kMaxLong};
    const Timing before = graph.roster.calendars.free_from(graph.machines[machine], free(machine));
    queue.seen = smaller(queue.seen, queue.count);
    for (int looks = smaller(queue.count, kSight); looks > 0; --looks) {
      queue.seen = (queue.seen > 0 ? queue.seen : queue.count) - 1;
      Waiting& seen = waiting[queue.seen];
      if (has_started(seen.operation)) continue;
      if (seen.stalled_until > now) {
        soonest = smaller(soonest, seen.stalled_until);
        continue;
      }
      Long score = kTick * (Long{seen.bias} + larger(seen.due, now)) + penalty(seen.option);
      if (graph.operations[seen.operation].pin_start != kNever) score = -kMaxLong / 2;
      if (score >= best.score) continue;
      const Demand demand = graph.demand(seen.operation, seen.option, graph.last[machine]);
      const int start =
          when(graph.tables, before, graph.node[seen.operation].job_ready, demand).start;
      score += policy_.impatience * larger(0, start - now);
      if (score < best.score) best = {&seen, score};
    }
    if (queue.count <= kSight) queue.seen = 0;
    return best;
  }

  // Makes an operation the next in the list. The rest of the list is in no order yet.
  FJSP_INLINE void call(int operation, int option, int attendant, int rank) {
    Node& called = graph.node[operation];
    graph.node[graph.order[called.rank] = graph.order[rank]].rank = called.rank;
    graph.order[called.rank = rank] = operation;
    called.option = option, called.attendant = attendant;
  }

  // The most pressing waiting operations join the next operation's load. It gives the rank just
  // past that load.
  FJSP_CALLED int fill_load(int now) {
    Run run = graph.next_run();
    const int machine = graph.option_of(run.leader).machine;
    const Queue& queue = queues_[machine];
    for (int room = graph.machines[machine].capacity - graph.operations[run.leader].size;;) {
      Choice best{nullptr, kMaxLong};
      for (int k = larger(0, queue.count - 4 * kSight); k < queue.count; ++k) {
        Waiting& seen = waiting_[queue.first + k];
        const Operation& asked = graph.operations[seen.operation];
        const Long score = Long{seen.bias} + larger(seen.due, now);
        if (graph.node[seen.operation].rank < run.past || score >= best.score) continue;
        if (asked.pin_start != kNever || !graph.has_tools_by(seen.operation, now)) continue;
        graph.node[seen.operation].option = seen.option;
        if (graph.may_join(run, seen.operation, room)) best = {&seen, score};
      }
      if (!best.waiting) return run.past;
      call(best.waiting->operation, best.waiting->option, kSameLoad, run.past++);
      room -= graph.operations[best.waiting->operation].size;
    }
  }
};

}  // namespace fjsp::list

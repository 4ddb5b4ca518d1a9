// Builds a schedule as a shop floor would: a free machine takes the most pressing waiting work.
#pragma once

#include "events.hpp"
#include "survey.hpp"

namespace fjsp::rules {

// A candidate's policy. A machine takes the operation with the least
//   bias + max(due, now) + (impatience * the wait for its start + thrift * its penalty) / 16.
struct Policy {
  const int *bias, *due;  // [operations]
  Long impatience, thrift;

  FJSP_INLINE Policy(const int* row, int operations)
      : bias(row),
        due(row + operations),
        impatience(row[2 * operations]),
        thrift(row[2 * operations + 1]) {}
};

class Dispatch {
 public:
  Survey graph;

  FJSP_INLINE Dispatch(const Solo&, const Batch& batch, Scratch& scratch)
      : graph(batch, scratch.hot),
        halt_(batch),
        events_(graph.nowhere, scratch.hot),
        queues_(scratch.hot.records<Queue>(batch.machines)),
        waiting_(scratch.hot.records<Waiting>(batch.options)) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    const Policy policy(batch.policy + candidate * (2LL * batch.operations + 2), batch.operations);
    begin();
    while (events_.any()) {
      const int now = events_.time(), node = events_.node();
      events_.drop_first();
      if (graph.is_operation(node)) {
        arrive(node, now, policy);
      } else {
        feed(node - graph.none, now, policy);
      }
    }
    graph.time_all(), graph.survey(), graph.publish(candidate);
  }

 private:
  static constexpr int kSight = 256;  // of a longer queue, a machine sees a part at a time

  struct Waiting {
    int operation, option, bias, due;
  };
  struct Queue {
    int first, count, seen;
    bool is_idle;
  };

  Halt halt_;
  Events events_;
  Queue* queues_;     // [machines]
  Waiting* waiting_;  // [options]
  int started_ = 0;

  // `spare` counts each operation's predecessors that have not started.
  FJSP_INLINE void begin() {
    const Batch& batch = graph.batch;
    graph.clear_machines(), events_.clear(), started_ = 0;
    for (int m = 0; m < batch.machines; ++m) queues_[m] = {0, 0, 0, true};
    for (int option = 0; option < batch.options; ++option)
      ++queues_[batch.option_machine[option]].first;
    for (int m = 0, first = 0; m < batch.machines; ++m) {
      first += queues_[m].first, queues_[m].first = first - queues_[m].first;
    }
    for (int i = 0; i < graph.none; ++i) {
      const Operation* links = graph.tables.operations() + i;
      graph.node[i].rank = -1;
      graph.spare[i] = links[1].first_predecessor - links[0].first_predecessor;
      if (graph.spare[i] == 0) events_.add(links->earliest, i);
    }
  }

  FJSP_INLINE void arrive(int operation, int now, const Policy& policy) {
    const Batch& batch = graph.batch;
    graph.node[operation].timing.job_ready = graph.job_ready(operation);
    for (int option = batch.first_option[operation]; option < batch.first_option[operation + 1];
         ++option) {
      const int machine = batch.option_machine[option];
      Queue& queue = queues_[machine];
      waiting_[queue.first + queue.count++] = {operation, option, policy.bias[operation],
                                               policy.due[operation]};
      if (queue.is_idle) queue.is_idle = false, events_.add(now, graph.none + machine);
    }
  }

  // A machine chooses only when it can work, so that it sees all that arrives in a break.
  FJSP_INLINE void feed(int machine, int now, const Policy& policy) {
    const bool has_breaks = graph.tables.machines()[machine].has_breaks != 0;
    const Timing& last = graph.node[last_on(machine)].timing;
    const int free = when(graph.tables, last, now, {0, 1, has_breaks, true, false}).start;
    if (free == now) {
      const int operation = most_pressing(machine, now, policy);
      queues_[machine].is_idle = operation < 0 && queues_[machine].count == 0;
      if (queues_[machine].is_idle) return;
      if (operation >= 0) start(operation, best_option(operation, policy));
    }
    events_.add(larger(free, graph.node[last_on(machine)].timing.end), graph.none + machine);
  }

  // Or -1. Those that have started elsewhere leave the queue as they are seen.
  FJSP_INLINE int most_pressing(int machine, int now, const Policy& policy) {
    Queue& queue = queues_[machine];
    Waiting* waiting = waiting_ + queue.first;
    Long least = kMaxLong;
    int chosen = -1;
    for (int looks = smaller(queue.count, kSight); looks > 0; --looks) {
      queue.seen = (queue.seen > 0 ? queue.seen : queue.count) - 1;
      const Waiting& seen = waiting[queue.seen];
      if (graph.node[seen.operation].rank >= 0) {
        waiting[queue.seen] = waiting[--queue.count];
        continue;
      }
      Long score = kTick * (Long{seen.bias} + larger(seen.due, now)) + penalty(seen.option, policy);
      if (score >= least) continue;
      score += policy.impatience * larger(0, next_on(seen.operation, seen.option).start - now);
      if (score < least) least = score, chosen = seen.operation;
    }
    if (queue.count <= kSight) queue.seen = 0;
    return chosen;
  }

  // Where it ends soonest, with a changeover counted as machine time lost.
  FJSP_INLINE int best_option(int operation, const Policy& policy) const {
    const Batch& batch = graph.batch;
    Long least = kMaxLong;
    int chosen = 0;
    for (int option = batch.first_option[operation]; option < batch.first_option[operation + 1];
         ++option) {
      const Long score = kTick * next_on(operation, option).end + penalty(option, policy) +
                         policy.thrift * demand_on(operation, option).changeover;
      if (score < least) least = score, chosen = option;
    }
    return chosen;
  }

  FJSP_INLINE void start(int operation, int option) {
    graph.link(operation, option, last_on(graph.batch.option_machine[option]));
    graph.node[operation].timing = graph.timed(operation);
    graph.order[graph.node[operation].rank = started_++] = operation;
    graph.successors(operation, [&](int i) {
      if (i != graph.nowhere && --graph.spare[i] == 0) events_.add(graph.job_ready(i), i);
    });
  }

  FJSP_INLINE int last_on(int machine) const { return graph.node[graph.none + machine].prev; }

  FJSP_INLINE Long penalty(int option, const Policy& policy) const {
    return policy.thrift * graph.batch.penalty[option] / kTick;
  }

  FJSP_INLINE Demand demand_on(int operation, int option) const {
    const int before = last_on(graph.batch.option_machine[option]);
    return graph.demand(operation, option, before, graph.node[before].option);
  }

  FJSP_INLINE Timing next_on(int operation, int option) const {
    const Timing& before = graph.node[last_on(graph.batch.option_machine[option])].timing;
    return when(graph.tables, before, graph.node[operation].timing.job_ready,
                demand_on(operation, option));
  }
};

}  // namespace fjsp::rules

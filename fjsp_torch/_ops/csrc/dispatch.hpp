// A dispatching rule for a plain shop. Of the operations that can start soonest, the one with the
// least priority goes next, to the machine where it ends soonest. The lowest number wins ties.
#pragma once

#include "graph.hpp"

namespace fjsp {

template <class Graph>
class Dispatch {
 public:
  Graph graph;

  FJSP_INLINE Dispatch(const typename Graph::Team& team, const Batch& batch, Scratch& scratch)
      : graph(team, batch, scratch.hot),
        halt_(batch),
        next_(scratch.hot.take(batch.jobs)),
        ready_(scratch.hot.take(batch.jobs)),
        soonest_(scratch.hot.take(batch.jobs)),
        free_(scratch.hot.take(batch.machines)) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const int* priority = batch.policy + static_cast<Long>(candidate) * batch.operations;
    each(graph.team, 0, batch.jobs, [&](int job) {
      next_[job] = batch.first_operation[job], ready_[job] = soonest_[job] = 0;
    });
    fill(graph.team, free_, batch.machines, 0);
    for (int turn = 0, now = 0; turn < graph.operation_count;) {
      if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
      const int job = most_pressing(priority, now);
      if (job < 0) continue;
      once(graph.team, [&] { start(job, turn); });
      ++turn;
    }
    graph.sequence_machines(graph.spare);
    graph.publish(candidate, graph.through(graph.final_operation()));
  }

 private:
  Halt halt_;
  int* next_;     // [jobs], the first operation that has not started
  int* ready_;    // [jobs], the end of the one before it
  int* soonest_;  // [jobs], it cannot start earlier; kMaxInt once the job is done
  int* free_;     // [machines]

  // Of the jobs that can go on now. If there is none, it gives -1 and moves `now` on.
  FJSP_INLINE int most_pressing(const int* priority, int& now) {
    Long least = kMaxLong, later = kMaxInt;  // the first is the priority above the job
    each(graph.team, 0, graph.batch.jobs, [&](int job) {
      if (soonest_[job] <= now) {
        const int given = priority[next_[job]];
        const Long key = (given == kByArrival ? ready_[job] : given) * (1LL << 31) + job;
        if (key > least) return;
        if ((soonest_[job] = earliest_start(job)) <= now) least = key;
      }
      later = smaller<Long>(later, soonest_[job]);
    });
    least = graph.team.least(least);
    if (least < kMaxLong) return static_cast<int>(least & kMaxInt);
    now = static_cast<int>(graph.team.least(later));
    return -1;
  }

  FJSP_INLINE int earliest_start(int job) const {
    const int* options = graph.first_option + next_[job];
    int free = kMaxInt;
    for (int i = options[0]; i < options[1]; ++i) {
      free = smaller(free, free_[graph.batch.option_machine[i]]);
    }
    return larger(free, ready_[job]);
  }

  // The graph's spare array collects the order.
  FJSP_INLINE void start(int job, int turn) {
    const int operation = graph.spare[turn] = next_[job]++;
    int least = kMaxInt;
    for (int i = graph.first_option[operation]; i < graph.first_option[operation + 1]; ++i) {
      const int machine = graph.batch.option_machine[i], ticks = graph.batch.option_ticks[i];
      const int end = larger(ready_[job], free_[machine]) + ticks;
      if (end >= least) continue;
      least = end, graph.machine[operation] = machine, graph.duration[operation] = ticks;
    }
    free_[graph.machine[operation]] = ready_[job] = least;
    soonest_[job] = operation == graph.last_of(job) ? kMaxInt : least;
  }
};

}  // namespace fjsp

// INSA (Nowicki and Smutnicki, 1996): builds machine sequences one insertion at a time.
#pragma once

#include "queues.hpp"
#include "sort.hpp"

namespace fjsp {

template <class Graph>
class Insa {
 public:
  Graph graph;
  Halt halt;

  FJSP_INLINE Insa(const typename Graph::Team& team, const Batch& batch, Scratch& scratch)
      : graph(team, batch, scratch.hot),
        halt(batch),
        queues_(graph, scratch.hot),
        turns_(scratch.cold.take(batch.operations)) {}

  FJSP_INLINE void run(int candidate) {
    if (build(candidate)) graph.publish(candidate, graph.through(graph.final_operation()));
  }

  // Sequences the candidate's machines, from scratch or from its order with `moved` reinserted.
  // If it cannot, it publishes why and gives false.
  FJSP_INLINE bool build(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    const int* moved = batch.moved + static_cast<Long>(candidate) * batch.moves;
    if (halt.raised(graph.team)) return give_up(candidate, kHalted);
    if (!graph.assign(candidate)) return give_up(candidate, kInvalid);
    if (!batch.order) return insert_all() || give_up(candidate, kHalted);
    if (!graph.sequence_machines(batch.order + row, moved, batch.moves))
      return give_up(candidate, kInvalid);
    if (batch.moves > 0) queues_.read_graph();
    for (int k = 0; k < batch.moves; ++k) {
      if (moved[k] >= 0 && graph.machine_prev[moved[k]] == graph.none) insert(moved[k]);
    }
    return true;
  }

 private:
  Queues<Graph> queues_;
  int* turns_;  // [operations], in the order of their insertion

  FJSP_INLINE bool give_up(int candidate, int reason) {
    graph.publish_nothing(candidate, reason);
    return false;
  }

  FJSP_INLINE bool insert_all() {
    graph.clear_machines();
    queues_.clear();
    sort_turns();
    for (int turn = 0; turn < graph.operation_count; ++turn) {
      if (halt.raised(graph.team)) return false;
      insert(turns_[turn]);
    }
    return true;
  }

  // Puts the operation in the gap with the shortest path through it, the earliest on ties.
  FJSP_INLINE void insert(int operation) {
    const int machine = graph.machine[operation];
    const int head = graph.job_head(operation), tail = graph.job_tail(operation);
    const int* slot = queues_.slot;
    int gap = queues_.first[machine];
    while (true) {
      Long least = kMaxLong;  // the length in the high bits and the gap in the low ones
      scan(graph.team, gap, queues_.first[machine + 1], [&](int g) {
        const Long length =
            larger(head, graph.end[slot[g]]) + larger(tail, graph.remain[slot[g + 1]]);
        least = smaller(least, length << 31 | g);
      });
      gap = static_cast<int>(graph.team.least(least) & kMaxInt);
      // A gap after one of the operation's successors never beats the gap before that successor.
      // A gap before one of its predecessors can tie with the next, but only over a zero duration.
      const int after = slot[gap + 1];
      if (graph.duration[after] > 0 || !graph.reaches(after, graph.job_prev[operation])) break;
      ++gap;
    }
    queues_.insert(operation, gap);
  }

  // Puts the longest job first, then the other operations by falling duration, in a stable order.
  FJSP_INLINE void sort_turns() {
    const int last = graph.final_operation();  // with job arcs alone, it ends the longest job
    once(graph.team, [&] {
      int first = last;
      while (graph.is_operation(graph.job_prev[first])) --first;
      const int length = last - first + 1;
      for (int i = 0; i < graph.operation_count; ++i) {
        turns_[i < first ? i + length : i <= last ? i - first : i] = i;
      }
      sort_falling(turns_ + length, graph.operation_count - length, graph.spare,
                   [&](int i) { return graph.duration[i]; });
    });
  }
};

}  // namespace fjsp

// A tabu search that both reorders and reassigns the operations of a critical path.
#pragma once

#include "queues.hpp"
#include "random.hpp"
#include "segment.hpp"

namespace fjsp {

template <class Graph>
class Tabu {
 public:
  Graph graph;

  FJSP_INLINE Tabu(const typename Graph::Team& team, const Batch& batch, Scratch& scratch)
      : graph(team, batch, scratch.hot),
        halt_(batch),
        queues_(graph, scratch.hot),
        slot_end_(scratch.hot.take(queues_.slots + kGapPadding)),
        slot_remain_(scratch.hot.take(queues_.slots + kGapPadding)),
        path_(scratch.hot.take(batch.operations)),
        blocks_(scratch.hot.take(batch.operations + 1)),
        free_at_(scratch.hot.take(batch.operations)) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.assign(batch.assignment + row) || !graph.sequence_machines(batch.order + row)) {
      return graph.publish_nothing(candidate, kInvalid);
    }
    queues_.read_graph();
    fill(graph.team, free_at_, batch.operations, 0);
    fill(graph.team, slot_end_ + queues_.slots, kGapPadding, 0);
    fill(graph.team, slot_remain_ + queues_.slots, kGapPadding, 0);

    best_ = kMaxInt;
    for (step_ = 0;; ++step_) {
      key_ = draw(draw(0, batch.seed[candidate]), step_);
      const int last = random_final_operation();
      if (graph.end[last] < best_) graph.publish(candidate, best_ = graph.end[last]);
      if (step_ == batch.steps || best_ <= batch.target || halt_.raised(graph.team)) return;
      trace_path(last);
      Choice choice;
      offer_reorderings(choice);
      offer_reassignments(choice);
      choice = graph.team.best(choice);
      if (choice.found()) apply(choice.id);
    }
  }

 private:
  Halt halt_;
  Queues<Graph> queues_;
  int *slot_end_, *slot_remain_, *path_, *blocks_, *free_at_;
  int length_ = 0, block_count_ = 0, step_ = 0, best_ = 0;
  unsigned key_ = 0;

  FJSP_INLINE int random_final_operation() const { return graph.final_operation(); }

  FJSP_INLINE void trace_path(int last) {
    int blocks = 0;
    length_ = once_for_all(graph.team, [&] {
      int length = 0;
      blocks_[0] = 0;
      for (int operation = last; operation != graph.none;) {
        path_[length++] = operation;
        const int by_job = graph.job_prev[operation], by_machine = graph.machine_prev[operation];
        const bool leaves =
            graph.end[by_job] + int(key_ >> (length & 31) & 1) > graph.end[by_machine];
        operation = leaves ? by_job : by_machine;
        blocks_[blocks + 1] = length;
        blocks += leaves || operation == graph.none;
      }
      return length;
    });
    block_count_ = graph.team.share(blocks);
  }

  FJSP_INLINE void offer(Choice& choice, Long length, int operation, int id) const {
    const bool tabu = free_at_[operation] > step_ && length >= best_;
    choice.offer({tabu ? kMaxLong - 1 : length, draw(key_, id), id});
  }

  FJSP_INLINE void offer_reorderings(Choice& choice) const {
    scan(graph.team, 0, block_count_, [&](int block) {
      const int last = path_[blocks_[block]];
      Segment passed = Segment::of(graph, last);
      for (int i = blocks_[block] + 1; i < blocks_[block + 1]; ++i) {
        const int operation = path_[i], next = graph.job_next[operation];
        const Segment moved = Segment::of(graph, operation);
        if (next != last && graph.remain[last] > graph.tail(next)) {
          offer(choice,
                passed.then(moved).between(graph.end[graph.machine_prev[operation]],
                                           graph.remain[graph.machine_next[last]]),
                operation, 2 * i + 1);
        }
        passed = moved.then(passed);
      }
    });
  }

  FJSP_INLINE Gaps gaps(int operation, int machine) const {
    const int first = queues_.first[machine];
    return {slot_end_ + first, slot_remain_ + first + 1, queues_.first[machine + 1] - first,
            graph.job_head(operation), graph.job_tail(operation)};
  }

  FJSP_INLINE void offer_reassignments(Choice& choice) {
    const Batch& batch = graph.batch;
    each(graph.team, 0, queues_.slots, [&](int i) {
      slot_end_[i] = graph.end[queues_.slot[i]], slot_remain_[i] = graph.remain[queues_.slot[i]];
    });
    scan(graph.team, 0, length_, [&](int i) {
      const int operation = path_[i];
      for (int o = batch.first_option[operation]; o < batch.first_option[operation + 1]; ++o) {
        if (batch.option_machine[o] == graph.machine[operation]) continue;
        const Long through = graph.team.shortest_gap(gaps(operation, batch.option_machine[o]));
        offer(choice, through + batch.option_ticks[o], operation, 2 * o);
      }
    });
  }

  FJSP_INLINE void apply(int id) {
    const Batch& batch = graph.batch;
    int operation = 0;
    if (id % 2) {
      int block = 0;
      while (blocks_[block + 1] <= id / 2) ++block;
      operation = path_[id / 2];
      queues_.move(operation, queues_.find(path_[blocks_[block]]), graph.machine[operation],
                   graph.duration[operation]);
    } else {
      while (batch.first_option[operation + 1] <= id / 2) ++operation;
      const int machine = batch.option_machine[id / 2], first = queues_.first[machine];
      const Gaps row = gaps(operation, machine);
      Choice gap;
      scan(graph.team, 0, row.count, [&](int i) {
        const int before = queues_.slot[first + i], after = queues_.slot[first + i + 1];
        if ((before == graph.none || row.tails[i - 1] > row.tail ||
             graph.rank[before] < graph.rank[operation]) &&
            (row.heads[i + 1] > row.head || graph.rank[after] > graph.rank[operation])) {
          gap.offer(row.through(i), first + i);
        }
      });
      queues_.move(operation, graph.team.best(gap).id, machine, batch.option_ticks[id / 2]);
    }
    once(graph.team, [&] {
      free_at_[operation] = step_ + 1 + batch.tenure + below(draw(key_, ~0u), batch.tenure);
    });
  }
};

}  // namespace fjsp

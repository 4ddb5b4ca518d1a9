// A tabu search that both reorders and reassigns the operations of a critical path.
#pragma once

#include "reassignments.hpp"
#include "reorderings.hpp"

namespace fjsp {

template <class Graph>
class Tabu {
 public:
  Graph graph;

  FJSP_INLINE Tabu(const typename Graph::Team& team, const Batch& batch, Scratch& scratch)
      : graph(team, batch, scratch.hot),
        halt_(batch),
        path_(batch, scratch.hot),
        tabu_(team, batch, scratch),
        reassignments_(graph, scratch.hot) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.assign(candidate) || !graph.sequence_machines(batch.order + row)) {
      return graph.publish_nothing(candidate, kInvalid);
    }
    reassignments_.read_graph();
    tabu_.clear();

    int moved_at = 0;
    for (const unsigned stream = draw(0, batch.seed[candidate]);; ++tabu_.step) {
      key_ = draw(stream, tabu_.step);
      const int last = CriticalPath::random_end(graph, key_);
      keep_if_best(candidate, graph.through(last));
      if (tabu_.step == batch.steps || tabu_.best <= batch.target) return;
      if (halt_.raised(graph.team)) return;

      path_.trace(graph, last, key_);
      Choice choice(key_);
      Reorderings<Graph>{graph, path_, tabu_}.offer_all(choice);
      choice.agree(graph.team);  // a bound for all lanes to sift by
      // Scoring the reassignments costs most, and is spared where a reordering promises a gain.
      if (choice.score() >= kTick * graph.through(last)) {
        reassignments_.offer_all(choice, path_, tabu_);
        choice.agree(graph.team);
      }
      if (choice.found()) apply(choice.move()), moved_at = tabu_.step;
      if (tabu_.step - moved_at > 5 * batch.tenure + 1) return;  // nothing is tabu any more
    }
  }

 private:
  Halt halt_;
  CriticalPath path_;
  TabuList<typename Graph::Team> tabu_;
  Reassignments<Graph> reassignments_;
  unsigned key_ = 0;        // of this step's draws
  Long added_penalty_ = 0;  // since the best schedule

  // Of schedules that tie, the latest with the least penalty leaves the most room to improve.
  FJSP_INLINE void keep_if_best(int candidate, int makespan) {
    if (makespan > tabu_.best || (makespan == tabu_.best && added_penalty_ > 0)) return;
    graph.publish(candidate, makespan);
    tabu_.best = makespan, added_penalty_ = 0;
  }

  // From the batch's tenure up to five times that.
  FJSP_INLINE int random_tenure(int operation) const {
    return graph.batch.tenure + below(draw(~key_, operation), 4 * graph.batch.tenure + 1);
  }

  FJSP_INLINE void apply(const Move& move) {
    const int operation = move.operation, machine = graph.machine[operation];
    const int before = graph.machine_prev[operation], after = graph.machine_next[operation];
    if (move.machine != machine) {
      tabu_.settle(operation, random_tenure(operation));
    } else if (graph.is_operation(move.anchor) && graph.rank[move.anchor] > graph.rank[operation]) {
      tabu_.reverse(operation, after, random_tenure(operation));
    } else {
      tabu_.reverse(before, operation, random_tenure(operation));
    }
    if (move.exchange) tabu_.settle(move.anchor, random_tenure(move.anchor));

    Move part = move;  // a loop, so that the longest code of all is inlined only once
    for (int parts = move.exchange ? 2 : 1; parts > 0; --parts) {
      added_penalty_ -= reassignments_.penalty(part.operation);
      reassignments_.move(part.operation, part.machine, part.anchor);
      added_penalty_ += reassignments_.penalty(part.operation);
      part = {move.anchor, machine, before, false};
    }
  }
};

}  // namespace fjsp

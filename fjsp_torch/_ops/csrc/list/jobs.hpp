// The annealer's move of a whole job. For a sum this is the move that matters most, since single
// operations cannot take one job past another.
#pragma once

#include "joining.hpp"

namespace fjsp::list {

class JobMoves : public Joining {
 public:
  FJSP_INLINE JobMoves(const Batch& batch, Arena& arena)
      : Joining(batch, arena),
        lifted_(arena.records<int>(kMostLifted)),
        places_(arena.records<Place>(kMostLifted)) {}

  // The operation's job comes a little earlier or later, each operation where it harms the others
  // least for its own delay.
  FJSP_CALLED bool reinsert(int operation) {
    const Node* node = graph.node;
    const int job = graph.operations[operation].job;
    lift_around(operation, job);
    const int began = node[lifted_[0]].start;
    const Long span = node[lifted_[count_ - 1]].end - began;
    int ready = static_cast<int>(began - span / 2 + span * dice.below(1024) / 1280);
    const Long weight =
        graph.goal == Goal::kSum ? graph.as_pressure(graph.tables.jobs()[job].weight) : kTick;
    const Long haste = larger<Long>(1, weight >> (1 + dice.below(4)));
    int least_rank = 0, near = node[lifted_[0]].rank;
    for (int k = 0; k < count_; ++k) {
      const int i = lifted_[k];
      int most_rank = graph.operation_count;
      ready = larger(ready, graph.operations[i].earliest);
      graph.predecessors(i, [&](int earlier) {
        if (is_lifted(earlier)) return;
        least_rank = larger(least_rank, graph.load_ends(node[earlier].rank));
        ready = larger(ready, node[earlier].passes);
      });
      graph.successors(i, [&](int later) {
        if (!is_lifted(later)) most_rank = smaller(most_rank, graph.load_begins(node[later].rank));
      });
      near = rank_at(ready, near);
      graph.seek(graph.load_begins(near), graph.kept_order);
      Place& place = places_[k] = best_place(i, ready, haste);
      place.rank = least_rank = larger(least_rank, smaller(place.rank, most_rank));
      if (place.rank > most_rank) return false;
      const int first_share =
          Runs::part_of(graph.options[place.option].ticks, graph.operations[i].overlap);
      ready = place.end - graph.options[place.option].ticks + first_share + graph.operations[i].lag;
    }
    put_back();
    return true;
  }

 private:
  static constexpr int kMostLifted = 32, kGaps = 12;

  struct Place {
    int option, attendant, end;
    int rank;  // it goes before the operation that has this rank now
  };

  int* lifted_;  // in the order of the list
  Place* places_;
  int first_ = 0, count_ = 0;

  FJSP_INLINE bool is_lifted(int i) const { return first_ <= i && i < first_ + count_; }

  // Lists the whole job, or the part of a long job around the given operation.
  FJSP_INLINE void lift_around(int operation, int job) {
    const int* bounds = graph.batch.first_operation + job;
    count_ = smaller(bounds[1] - bounds[0], kMostLifted);
    first_ = larger(bounds[0], smaller(operation - count_ / 2, bounds[1] - count_));
    for (int k = 0; k < count_; ++k) lifted_[k] = first_ + k;
    sort_falling(lifted_, count_, graph.spare, [&](int i) { return -graph.node[i].rank; });
  }

  // Finds the operation's best place. `haste` is what a tick of its own delay counts for, as a
  // pressure.
  FJSP_INLINE Place best_place(int i, int ready, Long haste) {
    const Node* node = graph.node;
    Place best{node[i].option, kAnyone, ready, graph.cursor};
    Long least = kMaxLong;
    for (int option = graph.batch.first_option[i]; option < graph.batch.first_option[i + 1];
         ++option) {
      if (!graph.allows(i, option)) continue;
      const Machine& machine = graph.machines[graph.options[option].machine];
      int prev = graph.last[graph.options[option].machine];
      while (is_lifted(prev)) prev = node[prev].prev;
      for (int gaps = kGaps; gaps > 0; --gaps, graph.effort += 2) {
        int next = graph.stake[prev].next;
        while (is_lifted(next) || node[next].attendant == kSameLoad) {
          if (!is_lifted(next)) prev = next;
          next = graph.stake[next].next;
        }
        if (has_room(prev, i, ready) && haste * node[prev].end < least) {
          least = haste * node[prev].end;
          best = {option, kSameLoad, node[prev].end, graph.load_ends(node[prev].rank)};
        }
        const Timing before = graph.roster.calendars.free_from(machine, node[prev].end);
        const Demand demand = graph.demand(i, option, prev);
        const Timing own = when(graph.tables, before, ready, demand);
        Long score = haste * own.end;
        if (score >= least) break;
        if (graph.is_operation(next)) {
          const int changeover = !machine.changes_over
                                     ? 0
                                     : graph.tables.changeover(graph.options[option].machine,
                                                               option, node[next].option);
          score += larger<Long>(
              0, harm(next, graph.roster.calendars.finish(machine, own.end, changeover)));
        }
        if (score < least) {
          int rank = graph.load_begins(rank_at(own.start, graph.cursor));
          if (graph.is_operation(prev)) rank = larger(rank, graph.load_ends(node[prev].rank));
          if (graph.is_operation(next)) rank = smaller(rank, node[next].rank);
          least = score,
          best = {option,
                  option == node[i].option && node[i].attendant >= 0 ? node[i].attendant : kAnyone,
                  own.end, rank};
        }
        if (!graph.is_operation(prev = next)) break;
      }
    }
    return best;
  }

  // Whether the operation could join the other's load without delaying it.
  FJSP_INLINE bool has_room(int other, int i, int ready) const {
    if (!graph.is_operation(other) || graph.node[other].start < ready) return false;
    const int capacity = graph.machine_of(other).capacity;
    if (!capacity || graph.operations[other].family != graph.operations[i].family) return false;
    const int first = graph.load_begins(graph.node[other].rank), past = graph.load_ends(first);
    const bool is_in = first <= graph.node[i].rank && graph.node[i].rank < past;
    return (is_in ? 0 : graph.operations[i].size) <= capacity - graph.size_of(first, past);
  }

  // Writes the list anew between the first and the last rank that the job had or gets.
  FJSP_INLINE void put_back() {
    Node* node = graph.node;
    const int from = smaller(places_[0].rank, node[lifted_[0]].rank);
    const int past =
        larger(places_[count_ - 1].rank, graph.load_ends(node[lifted_[count_ - 1]].rank));
    bool has_lost_leader = false;
    for (int old = from, rank = from, k = 0; rank < past; ++old) {
      for (; k < count_ && places_[k].rank == old; ++k) {
        Node& its = node[graph.order[rank] = lifted_[k]];
        its.rank = rank++, its.option = places_[k].option, its.attendant = places_[k].attendant;
      }
      if (old == past) break;
      const int i = graph.kept_order[old];
      if (graph.kept[i].attendant != kSameLoad) has_lost_leader = is_lifted(i);
      if (is_lifted(i)) continue;
      if (has_lost_leader) node[i].attendant = kAnyone, has_lost_leader = false;
      node[graph.order[rank] = i].rank = rank, ++rank;
    }
    graph.touch(from, past), graph.effort += (past - from) / 4;
  }
};

}  // namespace fjsp::list

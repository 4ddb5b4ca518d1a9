// The state of a batch of walks. A walk is one tabu search over assignments.
//
// Each walk has `width` neighbours, which are consecutive candidates of the lower level's Batch.
// The steps in this folder write that batch's inputs and read its results. They know a schedule
// only by its times, so the same code serves every kind of shop.
#pragma once

#include "../team.hpp"

namespace fjsp::walks {

// A batch of schedules, as `Schedules` in _ops/shop.py describes it.
struct Schedules {
  int *assignment, *start, *tail, *makespan;
  Long* cost;              // null in a plain shop, where the cost is the makespan
  int *order, *attendant;  // null unless a schedule is a list

  FJSP_INLINE Long cost_of(int row) const { return cost ? cost[row] : makespan[row]; }

  template <class Team>
  FJSP_INLINE void take(const Team& team, int row, const Schedules& other, int its_row,
                        int operations) const {
    const Long to = Long{row} * operations, from = Long{its_row} * operations;
    copy(team, assignment + to, other.assignment + from, operations);
    copy(team, start + to, other.start + from, operations);
    copy(team, tail + to, other.tail + from, operations);
    if (order) copy(team, order + to, other.order + from, operations);
    if (order) copy(team, attendant + to, other.attendant + from, operations);
    once(team, [&] {
      makespan[row] = other.makespan[its_row];
      if (cost) cost[row] = other.cost[its_row];
    });
  }
};

// A walk's counters, which all start at zero. The padding keeps each walk on its own cache lines.
struct Counters {
  Long iterations, evaluations;
  Long added_penalty;  // by the moves since the walk's best schedule
  Long chosen;         // the candidate that it has just moved to, or -1
  Long is_cut_short;   // whether a halt has left it with nothing to choose from
  Long padding[11];
};

// This is mirrored field for field in _ops/walks.py. It comes from our own Python alone, so it is
// taken on trust.
struct State {
  Schedules current, best;  // [walks]
  Schedules found;          // [candidates], the results of the lower level's batch

  // These are the inputs of the lower level's batch, which may be written through these pointers.
  int *assignment, *order, *attendant;  // [candidates, operations]
  int* moved;  // [candidates, 2 * parts + 1]: those with a new machine, then -1s, then one other
  int* drift;  // [candidates, 2]; null under rules

  const int* penalty;   // [options]
  Long* added_penalty;  // [candidates], by each neighbour's moves
  int* free_from;       // [walks, operations], the iteration until which each is tabu
  Counters* counters;   // [walks]
  int* memory;          // [walks, stride], which lasts from one iteration to the next

  Long stride;
  Long weight;  // what one tick of delay to a job adds to the cost, roughly
  int walks, width, parts, tenure, seed;
};

}  // namespace fjsp::walks

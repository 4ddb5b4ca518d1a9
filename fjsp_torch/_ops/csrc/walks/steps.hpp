// The steps of an iteration of the upper level, each for one walk.
#pragma once

#include "neighbourhood.hpp"

namespace fjsp::walks {

// This is mirrored in _ops/walks.py. The lower level's own kernel takes the step kSchedule.
enum Step { kNeighbourhood, kSchedule, kChoose, kForbid };

// Less is better. A new best of the walk beats all else, and otherwise the penalty counts too.
FJSP_INLINE Long score_of(const State& state, int walk, int candidate) {
  constexpr Long kLargestChange = Long{1} << 44, kDecisive = Long{1} << 50;
  const Long change = state.found.cost_of(candidate) - state.best.cost_of(walk);
  if (change < 0) return change - kDecisive;
  return kTick * smaller(change, kLargestChange) / state.weight + state.added_penalty[candidate] +
         state.found.makespan[candidate];
}

// Of schedules that tie, the latest with the least penalty leaves the most room to improve.
FJSP_INLINE bool is_at_best(const State& state, int walk) {
  const Long cost = state.current.cost_of(walk), least = state.best.cost_of(walk);
  const int makespan = state.current.makespan[walk], shortest = state.best.makespan[walk];
  if (cost != least) return cost < least;
  return makespan != shortest ? makespan < shortest : state.counters[walk].added_penalty <= 0;
}

// Moves the walk to its best neighbour, even if that is worse than where it is. If no neighbour
// has a schedule, as after a halt, the walk stays.
template <class Team>
FJSP_INLINE void choose(const Team& team, const Batch& batch, const State& state, int walk) {
  Counters& counters = state.counters[walk];
  const int chosen = once_for_all(team, [&] {
    Long least = kMaxLong;
    bool is_halted = false;
    counters.chosen = -1;
    for (int candidate = walk * state.width; candidate < (walk + 1) * state.width; ++candidate) {
      const int makespan = state.found.makespan[candidate];
      is_halted |= makespan == kHalted;
      if (makespan == kHalted || makespan == kInvalid) continue;
      ++counters.evaluations;
      const Long score = score_of(state, walk, candidate);
      if (score < least) least = score, counters.chosen = candidate;
    }
    counters.is_cut_short = is_halted && counters.chosen < 0;
    if (counters.chosen >= 0) counters.added_penalty += state.added_penalty[counters.chosen];
    return static_cast<int>(counters.chosen);
  });
  if (chosen < 0) return;
  state.current.take(team, walk, state.found, chosen, batch.operations);
  if (!is_at_best(state, walk)) return;
  state.best.take(team, walk, state.current, walk, batch.operations);
  once(team, [&] { counters.added_penalty = 0; });
}

// Ends the iteration. The operations that have moved stay for one to two times the tenure.
template <class Team>
FJSP_INLINE void forbid(const Team& team, const Batch& batch, const State& state, int walk) {
  once(team, [&] {
    Counters& counters = state.counters[walk];
    const Long iteration = counters.iterations += !counters.is_cut_short;
    if (counters.chosen < 0) return;
    const unsigned drawn = draw(draw(~state.seed, walk), static_cast<unsigned>(iteration));
    const Long until = iteration + state.tenure + below(drawn, state.tenure + 1);
    for (int k = 0; k < 2 * state.parts; ++k) {
      const int operation = state.moved[batch.moves * counters.chosen + k];
      if (operation < 0) continue;
      state.free_from[Long{walk} * batch.operations + operation] =
          static_cast<int>(smaller<Long>(until, kMaxInt));
    }
  });
}

template <class Team>
FJSP_INLINE void take_step(const Team& team, const Batch& batch, const State& state, int walk,
                           int step) {
  Arena arena{state.memory + walk * state.stride};
  if (step == kNeighbourhood) Neighbourhood<Team>(team, batch, state, arena).make(walk);
  if (step == kChoose) choose(team, batch, state, walk);
  if (step == kForbid) forbid(team, batch, state, walk);
}

}  // namespace fjsp::walks

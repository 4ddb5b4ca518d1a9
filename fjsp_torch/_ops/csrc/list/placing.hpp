// Places the next operation of the list, or the next load, as early as all the rules allow.
#pragma once

#include "gathering.hpp"

namespace fjsp::list {

class Placing : public Gathering {
 public:
  using Gathering::Gathering;

  // Places the operation or load at the cursor, and moves the cursor past it.
  FJSP_INLINE void place() {
    const int i = order[cursor];
    const Option& option = option_of(i);
    const bool is_simple = operations[i].is_simple & machines[option.machine].is_simple;
    if (!is_simple || not_before || !place_simply(i, option)) place_run();
  }

 private:
  FJSP_CALLED void place_run() {
    const Run run = staffed(next_run());
    effort += 3;
    settle(run, earliest(run, run.ready));
  }

  // Does what `place_run` would, at a tenth of the cost, but only in the commonest cases. In any
  // other it gives false.
  FJSP_INLINE bool place_simply(int i, const Option& option) {
    Node& its = node[i];
    const Operation& asked = operations[i];
    const int prev = last[option.machine], passed = node[asked.predecessor].passes;
    const bool is_manned = option.first_member < option.past_member;
    int changeover = 0, ticks = option.ticks;
    if (machines[option.machine].changes_over) {
      changeover = tables.changeover(option.machine, node[prev].option, its.option);
      if (ticks == 0 || (is_manned && changeover > 0)) return false;
    }
    if (is_manned && (ticks == 0 || option.attended == 0 || its.least_end > 0)) return false;
    if (its.attendant == kSameLoad) its.attendant = kAnyone;

    // The choices below are written so that they compile without branches.
    const int job_ready = larger(asked.earliest, passed), set_up = node[prev].end + changeover;
    const bool follows_job = (passed == job_ready) & (node[asked.predecessor].bound_by != i);
    int start = larger(job_ready, set_up);
    int bound_by = pick(follows_job & (job_ready == start), asked.predecessor,
                        pick(set_up == start, prev, nowhere));
    if (is_manned) {
      const Member& chosen = members[choose_simply(its.attendant, option, start)];
      const int free = roster.free[chosen.person];
      bound_by = pick(free > start, roster.turn[roster.head[chosen.person]].operation, bound_by);
      start = larger(start, free), ticks += chosen.extra;
      roster.book(chosen.person, start, start + smaller(ticks, option.attended), i);
    } else if (its.least_end > start + ticks) {
      start = its.least_end - ticks, bound_by = asked.successor;
    }
    its.start = start, its.end = start + ticks, its.ticks = ticks, its.job_ready = job_ready;
    its.passes = its.end + asked.lag, its.changeover = changeover, its.bound_by = bound_by;
    its.machine = operation_count + option.machine, its.prev = prev, its.past_turn = roster.top;
    last[option.machine] = i, ++cursor;
    return true;
  }

  // Chooses the operator that `staffed` and `Roster::find` would choose if nobody has breaks.
  FJSP_INLINE int choose_simply(int& attendant, const Option& option, int time) const {
    const int* free = roster.free;
    if (attendant < 0 && has_speeds(option)) {
      int soonest = kMaxInt;
      for (int k = option.first_member; k < option.past_member; ++k) {
        const int end = larger(time, free[members[k].person]) + members[k].extra;
        if (end < soonest) soonest = end, attendant = members[k].first_alike;
      }
    }
    const Attendants who = attendants(option, attendant);
    if (who.past - who.first == 1) return who.first;
    Long best = kMaxLong;
    if (attendant >= 0) {
      if (free[members[attendant].person] <= time) return attendant;
      best = fit(free[members[attendant].person], time, 0);
    }
    for (int k = who.first; k < who.past; ++k) {
      best = smaller(best, fit(free[members[k].person], time, k + 1));
    }
    const int tie = static_cast<int>(best & kMaxInt);
    return pick(tie > 0, tie - 1, attendant);
  }
};

}  // namespace fjsp::list

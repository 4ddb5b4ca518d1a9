// Places the next operation of the list, or the next load, as early as all the rules allow.
#pragma once

#include "run.hpp"

namespace fjsp::list {

class Placing : public Runs {
 public:
  using Runs::Runs;

  const int* not_before = nullptr;  // [operations], further limits on the starts; or null

  // Moves the cursor past it.
  FJSP_INLINE void place() {
    const int i = order[cursor];
    const Option& option = option_of(i);
    const bool is_simple = operations[i].is_simple & machines[option.machine].is_simple;
    if (!is_simple || not_before || !place_simply(i, option)) place_run();
  }

  // What the operations from the cursor on ask for, as far as they form one load.
  FJSP_CALLED Run next_run() {
    const int leader = order[cursor], m = option_of(leader).machine;
    const Machine& machine = machines[m];
    Run run{};
    run.first = run.past = cursor, run.leader = leader, run.bound_by = nowhere;
    run.ready = -kMaxTicks, run.prev = last[m];
    run.demand.has_breaks = machine.has_breaks != 0, run.demand.pauses = true;
    if (node[leader].attendant == kSameLoad) node[leader].attendant = kAnyone;
    for (int room = machine.capacity;;) {
      const int i = order[run.past++];
      add(run, i), room -= operations[i].size;
      if (run.past == none || node[order[run.past]].attendant != kSameLoad) break;
      if (!machine.capacity || !may_join(run, order[run.past], room)) break;
    }
    const Demand first = demand(leader, node[leader].option, run.prev);
    run.demand.changeover = first.changeover, run.demand.keeps_apart = first.keeps_apart;
    return run;
  }

  // What an operation alone asks of a machine, just after another there.
  FJSP_INLINE Demand demand(int i, int option, int prev) const {
    const int m = options[option].machine, ticks = options[option].ticks;
    const Machine& machine = machines[m];
    Demand asked{0, ticks, machine.has_breaks != 0, operations[i].pauses != 0, false};
    if (machine.changes_over) asked.changeover = tables.changeover(m, node[prev].option, option);
    // Operations that start together are read as one load or, with no duration, by their numbers.
    const bool seems_swapped = machine.changes_over && ticks == 0 && i < prev;
    asked.keeps_apart = is_operation(prev) && node[prev].ticks == 0 && asked.changeover == 0 &&
                        (machine.capacity || seems_swapped);
    return asked;
  }

  // By its release, its pin and its predecessors, which must be placed.
  FJSP_INLINE int job_ready(int i) const {
    const int pin = operations[i].pin_start;
    int ready = larger(operations[i].earliest, pin == kNever ? 0 : pin);
    predecessors(i, [&](int earlier) { ready = larger(ready, node[earlier].passes); });
    return ready;
  }

  FJSP_INLINE bool has_tools_by(int i, int time) const {
    bool has = true;
    for (int use = operations[i].first_tool; use < operations[i + 1].first_tool; ++use) {
      has &= roster.free[free_copy(tables.needed_tools()[use], 0)] <= time;
    }
    return has;
  }

  // Whether an operation may join a load that has so much room left. It must need the same crew.
  FJSP_CALLED bool may_join(const Run& run, int i, int room) const {
    const Option &own = option_of(i), &leading = option_of(run.leader);
    bool may = own.machine == leading.machine && own.past_member == leading.past_member &&
               operations[i].family == operations[run.leader].family &&
               operations[i].size <= room && may_stand_at(i, run.first);
    for (int use = operations[i].first_tool; may && use < operations[i + 1].first_tool; ++use) {
      const int tool = tables.needed_tools()[use];
      may = users(run.first, run.past, tool) < tables.tools()[tool].copies;
    }
    return may;
  }

  // Gives the run the speed of its leader's attendant. If that is anyone, and speeds differ, the
  // speed that ends it first is chosen for good.
  FJSP_CALLED Run staffed(const Run& run) {
    const Option& option = option_of(run.leader);
    int& attendant = node[run.leader].attendant;
    if (attendant < 0 && has_speeds(option)) {
      const int height = roster.top;
      int soonest = kMaxInt;
      for (int k = option.first_member; k < option.past_member; k = members[k].past_alike) {
        if (Long{run.ready} + run.ticks + members[k].extra >= soonest) break;
        const int end = earliest(at_speed_of(run, k), run.ready).end;
        if (end < soonest) soonest = end, attendant = k;
        roster.seek(height);
      }
    }
    return at_speed_of(run, attendant);
  }

  FJSP_INLINE bool has_speeds(const Option& option) const {
    return option.first_member < option.past_member && members[option.past_member - 1].extra > 0;
  }

  // Gives the run's operations their times, and their tools. Its operators' turns are booked.
  FJSP_CALLED void settle(const Run& run, const Interval& times) {
    const int height = first_turn(run.first), m = option_of(run.leader).machine;
    const int bound_by = last_awaited(run, times, height);
    for (int rank = run.first; rank < run.past; ++rank) {
      const int i = order[rank], share = operations[i].overlap;
      const int first_share = part_of(run.demand.duration, share);
      node[i].passes = share < kWhole ? when_done(run, times, height, first_share) : times.end;
      node[i].passes += operations[i].lag;
    }
    for (; cursor < run.past; ++cursor) {
      const int i = order[cursor];
      Node& its = node[i];
      its.start = times.start, its.end = times.end, its.ticks = run.demand.duration;
      its.changeover = i == run.leader ? run.demand.changeover : 0;
      its.bound_by = i == run.leader ? bound_by : run.leader;
      its.machine = machines[m].unlimited ? nowhere : none + m;
      its.prev = machines[m].unlimited ? nowhere : last[m];
      last[its.machine - none] = i;
      if (times.end > times.start) take_tools(i);
      its.past_turn = roster.top;
    }
  }

  // Of a tool's copies, the one that is free soonest once so many have been taken.
  FJSP_INLINE int free_copy(int tool, int taken) const {
    const Tool& its = tables.tools()[tool];
    Long found = -1;
    for (; taken >= 0; --taken) {
      Long next = kMaxLong;
      for (int copy = its.first_copy; copy < its.first_copy + its.copies; ++copy) {
        const Long key = Long{roster.free[copy]} << 32 | copy;
        if (key > found) next = smaller(next, key);
      }
      found = next;
    }
    return static_cast<int>(found & kMaxInt);
  }

 private:
  FJSP_CALLED void place_run() {
    const Run run = staffed(next_run());
    settle(run, earliest(run, run.ready));
  }

  // What `place_run` would do, in the commonest cases, at a tenth of its cost.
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
    if (is_manned && (ticks == 0 || asked.attended == 0)) return false;
    if (its.attendant == kSameLoad) its.attendant = kAnyone;

    const int job_ready = larger(asked.earliest, passed), set_up = node[prev].end + changeover;
    int start = larger(job_ready, set_up);
    int bound_by = set_up > job_ready ? prev : passed == job_ready ? asked.predecessor : nowhere;
    if (is_manned) {
      const Member& chosen = members[choose_simply(its.attendant, option, start)];
      const int free = roster.free[chosen.person];
      if (free > start) start = free, bound_by = roster.turn[roster.head[chosen.person]].operation;
      ticks += chosen.extra;
      roster.book(chosen.person, start, start + smaller(ticks, asked.attended), i);
    }
    its.start = start, its.end = start + ticks, its.ticks = ticks, its.job_ready = job_ready;
    its.passes = its.end + asked.lag, its.changeover = changeover, its.bound_by = bound_by;
    its.machine = none + option.machine, its.prev = prev, its.past_turn = roster.top;
    last[option.machine] = i, ++cursor;
    return true;
  }

  // As `staffed` and `Roster::find` choose where nobody has breaks.
  FJSP_INLINE int choose_simply(int& attendant, const Option& option, int time) const {
    const int* free = roster.free;
    if (attendant < 0 && has_speeds(option)) {
      int soonest = kMaxInt;
      for (int k = option.first_member; k < option.past_member; ++k) {
        const int end = larger(time, free[members[k].person]) + members[k].extra;
        if (end < soonest) soonest = end, attendant = members[k].first_alike;
      }
    }
    int first = option.first_member, past = option.past_member, least = kMaxInt, chosen = attendant;
    if (attendant >= 0) {
      first = members[attendant].first_alike, past = members[attendant].past_alike;
      least = free[members[attendant].person];
      if (least <= time || past - first == 1) return attendant;
    }
    // One who is free in time ranks by idle time, and ahead of all who are not.
    Long best = attendant < 0 ? kMaxLong : Long{least} << 32;
    for (int k = first; k < past; ++k) {
      const int own = free[members[k].person];
      best = smaller(best, Long{own > time ? own : -own} * (Long{1} << 32) + (k + 1));
    }
    return (best & kMaxInt) ? static_cast<int>(best & kMaxInt) - 1 : chosen;
  }

  FJSP_INLINE void add(Run& run, int i) {
    const Operation& asked = operations[i];
    Node& its = node[i];
    const auto waits_until = [&](int time, int holder) {
      if (time > run.ready) run.ready = time, run.bound_by = holder;
    };
    its.job_ready = asked.earliest;
    predecessors(i, [&](int earlier) {
      const bool was_put_off = node[earlier].bound_by == i;
      its.job_ready = larger(its.job_ready, node[earlier].passes);
      waits_until(node[earlier].passes, was_put_off ? nowhere : earlier);
      run.has_overlap |= operations[earlier].overlap < kWhole;
    });
    waits_until(asked.earliest, nowhere);
    if (asked.pin_start != kNever) waits_until(asked.pin_start, nowhere);
    if (not_before) waits_until(not_before[i], nowhere);
    run.ticks = larger(run.ticks, option_of(i).ticks);
    run.attended = larger(run.attended, asked.attended);
    run.least_end = larger(run.least_end, its.least_end);
    run.has_overlap |= asked.last_share_from > 0, run.demand.pauses &= asked.pauses != 0;

    const bool takes_time = run.ticks > 0 || has_speeds(option_of(i)) || machine_of(i).capacity;
    for (int use = asked.first_tool; takes_time && use < operations[i + 1].first_tool; ++use) {
      const int tool = tables.needed_tools()[use];
      const int copy = free_copy(tool, users(run.first, its.rank, tool));
      waits_until(roster.free[copy], roster.turn[roster.head[copy]].operation);
    }
  }

  FJSP_INLINE Run at_speed_of(Run run, int attendant) const {
    const Option& option = option_of(run.leader);
    run.who = {option.first_member, option.past_member, attendant}, run.demand.duration = run.ticks;
    if (attendant >= 0) {
      run.who.first = members[attendant].first_alike, run.who.past = members[attendant].past_alike;
      run.demand.duration += members[attendant].extra;
    }
    run.attended = run.who.first < run.who.past ? smaller(run.attended, run.demand.duration) : 0;
    return run;
  }

  // How many operations in a range of ranks need the tool.
  FJSP_INLINE int users(int first, int past, int tool) const {
    int count = 0;
    for (int rank = first; rank < past; ++rank) {
      const Operation* its = operations + order[rank];
      for (int use = its[0].first_tool; use < its[1].first_tool; ++use) {
        count += tables.needed_tools()[use] == tool;
      }
    }
    return count;
  }

  // It takes the copy that has lain idle least.
  FJSP_INLINE void take_tools(int i) {
    for (int use = operations[i].first_tool; use < operations[i + 1].first_tool; ++use) {
      const Tool& tool = tables.tools()[tables.needed_tools()[use]];
      int chosen = tool.first_copy, latest = -1;
      for (int copy = chosen; copy < tool.first_copy + tool.copies; ++copy) {
        const int free = roster.free[copy];
        if (free <= node[i].start && free > latest) chosen = copy, latest = free;
      }
      roster.book(chosen, node[i].start, node[i].end, i);
    }
  }

  // Of all that the run waited for, what came last.
  FJSP_INLINE int last_awaited(const Run& run, const Interval& times, int height) const {
    int time = run.ready, awaited = run.bound_by;
    const auto waited = [&](int until, int holder) {
      const bool wins_tie = until == time && !is_operation(awaited);
      if (until > time || wins_tie) time = until, awaited = holder;
    };
    waited(node[run.prev].end + run.demand.changeover, run.prev);
    if (roster.top > height) {
      const Turn& first = roster.turn[height];
      const Turn& before = roster.last_by(first.resource, first.start);
      waited(before.end + run.demand.changeover, before.operation);
    }
    for (int rank = run.first; rank < run.past && times.start > time; ++rank) {
      const int i = order[rank];
      successors(i, [&](int later) {
        if (node[i].least_end > 0 && times.end <= node[i].least_end) awaited = later;
      });
      predecessors(i, [&](int earlier) {
        if (operations[earlier].overlap < kWhole) awaited = earlier;
      });
    }
    return awaited;
  }
};

}  // namespace fjsp::list

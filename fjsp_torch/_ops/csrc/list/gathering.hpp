// Gathers what the next operation of the list asks for, or the next load, and gives it its times.
#pragma once

#include "run.hpp"

namespace fjsp::list {

class Gathering : public Runs {
 public:
  using Runs::Runs;

  const int* not_before = nullptr;  // [operations], further limits on the starts; or null

  // What the operations from the cursor on ask for, as far as they form one load.
  FJSP_CALLED Run next_run() {
    const int leader = order[cursor], m = option_of(leader).machine;
    const Machine& machine = machines[m];
    Run run{};
    run.first = run.past = cursor, run.leader = leader, run.bound_by = nowhere;
    run.ready = -kMaxTicks, run.prev = last[m];
    run.demand.has_breaks = machine.has_breaks != 0, run.demand.pauses = true;
    run.lookback = lookback();
    if (node[leader].attendant == kSameLoad) node[leader].attendant = kAnyone;
    for (int room = machine.capacity;;) {
      const int i = order[run.past++];
      add(run, i), room -= operations[i].size;
      if (run.past == operation_count || node[order[run.past]].attendant != kSameLoad) break;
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

  // Gives the time at which the operation's release, pin and predecessors let it start. The
  // predecessors must be placed.
  FJSP_INLINE int job_ready(int i) const {
    const int pin = operations[i].pin_start;
    int ready = larger(operations[i].earliest, pin == kNever ? 0 : pin);
    predecessors(i, [&](int earlier) { ready = larger(ready, node[earlier].passes); });
    return ready;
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
      its.machine = machines[m].unlimited ? nowhere : operation_count + m;
      its.prev = machines[m].unlimited ? nowhere : last[m];
      last[its.machine - operation_count] = i;
      if (times.end > times.start) take_tools(i);
      its.past_turn = roster.top;
    }
  }

 private:
  // The gaps that operators had long before the list's present time are slow to search and seldom
  // of use. That time is the least of a few earlier starts, as any one may be far ahead.
  FJSP_INLINE int lookback() const {
    const int step = 8 + batch.machines / 4;
    if (!tables.header().any_breaks || cursor < 4 * step) return 0;
    int least = kMaxInt;
    for (int k = 1; k <= 4; ++k) least = smaller(least, node[order[cursor - k * step]].start);
    return least;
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
    run.attended = larger(run.attended, option_of(i).attended);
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
    run.who = attendants(option_of(run.leader), attendant);
    run.demand.duration = run.ticks + (attendant >= 0 ? members[attendant].extra : 0);
    run.attended = run.who.first < run.who.past ? smaller(run.attended, run.demand.duration) : 0;
    return run;
  }

  // Gives the node that the run waited for last.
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

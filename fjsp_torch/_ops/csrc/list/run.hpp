// A run is what a machine does in one go: an operation, or a load. This finds its times.
#pragma once

#include "tools.hpp"

namespace fjsp::list {

struct Run {
  int first, past;  // its ranks
  int leader;       // its first operation, which has its operators' turns
  int prev;         // on its machine
  int ticks;        // with its fastest operator
  int attended, least_end;
  int ready, bound_by;  // by its jobs, pins and tools
  int lookback;         // no operator is sought before this time
  bool has_overlap;     // with a predecessor
  Demand demand;
  Attendants who;
};

class Runs : public Tools {
 public:
  using Tools::Tools;

  // Gives the run's earliest start from `time` on, and its end. It also books the operators' turns.
  FJSP_CALLED Interval earliest(const Run& run, int time) {
    const int height = roster.top;
    Interval found = attempt(run, time);
    int too_soon = -1, lead = 0;
    while ((lead = ahead_of_time(run, found, height)) > 0) {
      too_soon = found.start;
      roster.seek(height), found = attempt(run, found.start + lead);
    }
    if (too_soon < 0 || !tables.header().any_breaks) return found;

    // A break may have made that step too long, so the least start is found by bisection.
    int enough = found.start;
    for (int tried = enough - 1; tried > too_soon; tried = too_soon + (enough - too_soon) / 2) {
      roster.seek(height), found = attempt(run, tried);
      (ahead_of_time(run, found, height) > 0 ? too_soon : enough) = tried;
    }
    roster.seek(height);
    return attempt(run, enough);
  }

  // This is `earliest` without the limits on how soon the run may end. The turns depend only on the
  // start that is found, not on `time`, so a list with its starts always gives the same schedule
  // again.
  FJSP_CALLED Interval attempt(const Run& run, int time) {
    const Machine& machine = machine_of(run.leader);
    const int height = roster.top, free = node[run.prev].end;
    const Timing before = roster.calendars.free_from(machine, free);
    for (;; roster.seek(height)) {
      const Timing alone = when(tables, before, time, run.demand);
      if (run.who.first == run.who.past) return {alone.start, alone.end};

      Stint stint{run.who.preferred, alone.start, alone.start};
      if (run.attended > 0) stint = find(run, run.who, alone.start, run.attended);
      const int start = stint.start;
      if (run.demand.changeover > 0 && (time = change_over(run, stint, free)) > start) continue;

      const Attended tended =
          run.attended > 0 ? attend(run, stint, run.attended) : Attended{start, 0};
      const int unattended = run.demand.duration - run.attended;
      const int end = roster.calendars.finish(machine, tended.end, unattended);
      if (run.demand.pauses || end - start == run.demand.duration) return {start, end};
      time = larger(tended.resumed, start + (start == alone.start));
    }
  }

  // Gives the time by which so much of the run's work is done. Its turns are those from `height` up
  // to the roster's top.
  FJSP_CALLED int when_done(const Run& run, const Interval& times, int height, int work) {
    if (times.end - times.start == run.demand.duration) return times.start + work;
    const Machine& machine = machine_of(run.leader);
    int time = times.start, tended = smaller(work, run.attended);
    work -= tended;
    for (const Turn* turn = roster.turn + height; tended > 0 && turn < roster.turn + roster.top;) {
      const Person& person = tables.people()[turn->resource];
      const Interval both = roster.calendars.shared(machine, person, larger(time, turn->start));
      const int done = smaller(tended, smaller(both.end, turn->end) - both.start);
      if (done > 0) tended -= done, time = both.start + done;
      if (done <= 0 || time == turn->end) ++turn;
    }
    return roster.calendars.finish(machine, time, work);
  }

  static FJSP_INLINE int part_of(int ticks, int share) {
    return static_cast<int>((Long{ticks} * share + kWhole - 1) / kWhole);
  }

 private:
  struct Attended {
    int end;
    int resumed;  // after its last pause, or 0
  };

  // When the roster's room runs out, nobody hands over any more, which bounds the turns.
  FJSP_INLINE bool is_short_of_room(const Run& run) const {
    const int tool_uses = operations[operation_count].first_tool;
    return batch.turns - roster.top < 4 * (operation_count - run.first + 1) + tool_uses;
  }

  // Without breaks, a list in the order of the starts can give any schedule by appending alone.
  FJSP_INLINE Stint find(const Run& run, const Attendants& who, int time, int work) {
    effort += 2 + (who.past - who.first);
    const bool fills_gaps = tables.header().any_breaks && !is_short_of_room(run);
    return roster.find(machine_of(run.leader), who, larger(time, run.lookback), work, fills_gaps);
  }

  // Books the stint and those that follow it until the work is done.
  FJSP_CALLED Attended attend(const Run& run, Stint stint, int work) {
    int resumed = 0;
    for (bool must_stay = false;;) {
      const bool is_latest = roster.free[members[stint.member].person] <= stint.start;
      roster.take(stint, run.leader, must_stay);
      if ((work -= stint.end - stint.start) == 0) return {stint.end, resumed};
      Attendants who{run.who.first, run.who.past, stint.member};
      const bool is_short = is_short_of_room(run);
      if (is_short) who.first = who.past = 0;
      must_stay = is_short && is_latest;
      const int stopped = stint.end;
      stint = find(run, who, stopped, work);
      if (stint.start > stopped) resumed = stint.start;
    }
  }

  // Books the changeover just before the work if someone can do it then, and otherwise as early as
  // possible. It gives the changeover's end.
  FJSP_INLINE int change_over(const Run& run, const Stint& work, int free) {
    const int ticks = run.demand.changeover;
    const Attendants who{run.who.first, run.who.past, work.member};
    Stint stint = find(run, who, work.start - ticks, ticks);
    if (stint.start != work.start - ticks || stint.end != work.start) {
      stint = find(run, who, free, ticks);
    }
    return attend(run, stint, ticks).end;
  }

  // Gives by how much the run must be delayed, so that it neither ends too early nor runs out of
  // the pieces that an overlapping predecessor passes on.
  FJSP_INLINE int ahead_of_time(const Run& run, const Interval& times, int height) {
    int lead = run.least_end - times.end;
    const auto needs = [&](int share, int time) {
      const int ticks = run.demand.duration, before = ticks - part_of(ticks, share);
      const int begins = ticks > 0 ? when_done(run, times, height, before + 1) - 1 : times.end;
      lead = larger(lead, time - begins);
    };
    for (int rank = run.first; run.has_overlap && rank < run.past; ++rank) {
      const Operation& its = operations[order[rank]];
      if (its.last_share_from > 0) needs(its.last_share, its.last_share_from);
      predecessors(order[rank], [&](int i) {
        const Operation& earlier = operations[i];
        if (earlier.overlap < kWhole) needs(earlier.overlap, node[i].end + earlier.lag);
      });
    }
    return lead;
  }
};

}  // namespace fjsp::list

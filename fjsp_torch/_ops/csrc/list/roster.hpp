// The turns that operators and tools are booked for, and the search for an operator.
#pragma once

#include "calendars.hpp"

namespace fjsp::list {

// Turns lie on a stack, in the order of their booking. The turns of each resource form a chain down
// the stack, which later bookings never alter. Going back to an earlier state therefore only takes
// resetting the heads of the chains.
struct Turn {
  int resource, start, end;
  int operation;  // or `nobody`, for what was booked before the schedule begins
  int prev;       // the resource's turn that was booked before it
  int latest;     // the latest end in the chain from here down
};

// Who may attend some work: a range of the crews' members, all of one speed.
struct Attendants {
  int first, past;
  int preferred;  // a member, or -1
};

struct Stint {
  int member, start, end;
};

// The turns that a timetable has given an operator, in the order of time: see ../timetable/.
struct Agenda {
  struct Entry {
    int start, end, operation;
  };
  const Entry *first, *past;

  FJSP_INLINE const Entry* first_ending_after(int time) const {
    const Entry* entry = first;
    for (Long count = past - first; count > 0; count /= 2) {
      entry += entry[count / 2].end <= time ? (count + 1) / 2 : 0;
    }
    return entry;
  }
};

class Roster {
 public:
  Calendars calendars;
  Turn* turn;  // [batch.turns]; the first of them stand at the foot of each resource's chain
  int* head;   // [resources], the turn that was booked last
  int* free;   // [resources], from when it has no turn at all
  int top = 0;
  int highest = 0;                  // that the top has been when turns were taken off
  const Agenda* agendas = nullptr;  // [operators], further turns to keep clear of; or null

  FJSP_INLINE Roster(const Batch& batch, Arena& arena)
      : calendars(batch, arena),
        turn(arena.records<Turn>(batch.turns)),
        head(arena.records<int>(batch.resources)),
        free(arena.records<int>(batch.resources)),
        tables_(batch),
        resources_(batch.resources) {}

  FJSP_INLINE void reset(int nobody) {
    calendars.reset();
    for (top = 0; top < resources_; ++top) {
      turn[top] = {top, 0, 0, nobody, top, 0}, head[top] = top, free[top] = 0;
    }
    for (int k = 0; k < tables_.header().booking_count; ++k) {
      const Booking& booking = tables_.bookings()[k];
      book(booking.resource, booking.start, booking.end, nobody);
    }
  }

  FJSP_INLINE void book(int resource, int start, int end, int operation) {
    free[resource] = larger(free[resource], end);
    turn[top] = {resource, start, end, operation, head[resource], free[resource]};
    head[resource] = top++;
  }

  // Takes turns off the stack, or puts back those that still lie above its top.
  FJSP_INLINE void seek(int height) {
    highest = larger(highest, top);
    while (top > height) {
      const Turn& last = turn[--top];
      head[last.resource] = last.prev, free[last.resource] = turn[last.prev].latest;
    }
    for (; top < height; ++top) {
      head[turn[top].resource] = top, free[turn[top].resource] = turn[top].latest;
    }
  }

  // Finds the earliest stint in which one of the attendants can work on the machine. It lasts until
  // `work` is done or a break begins. Ties go to the preferred operator, then to one who gets
  // further, and then to one who has idled less. Unless `fills_gaps`, nobody works before a turn
  // that is already booked.
  FJSP_CALLED Stint find(const Machine& machine, const Attendants& who, int time, int work,
                         bool fills_gaps) {
    Stint best{-1, kMaxInt, 0};
    if (who.preferred >= 0) {
      best = stint_of(who.preferred, machine, time, work, fills_gaps, kMaxInt);
      if (best.start == time) return best;
    }
    int best_free = kMaxInt;
    for (int member = who.first; member < who.past; ++member) {
      if (member == who.preferred) continue;
      const Stint own = stint_of(member, machine, time, work, fills_gaps, best.start);
      const int its_free = free[tables_.members()[member].person];
      const bool wins_tie = best.member != who.preferred &&
                            (own.end > best.end || (own.end == best.end && its_free > best_free));
      if (own.start < best.start || (own.start == best.start && wins_tie)) {
        best = own, best_free = its_free;
      }
    }
    return best;
  }

  // Books a stint. It lengthens the operation's last turn if the operator could do nothing between
  // the two, or if `must_stay`.
  FJSP_INLINE void take(const Stint& stint, int operation, bool must_stay) {
    const int person = tables_.members()[stint.member].person;
    Turn& last = turn[top - 1];
    if (last.operation == operation && last.resource == person &&
        (must_stay || calendars.resumes(tables_.people()[person], last.end) >= stint.start)) {
      last.end = stint.end, last.latest = free[person] = larger(free[person], stint.end);
    } else {
      book(person, stint.start, stint.end, operation);
    }
  }

  // The resource's turn that ends last by `time`.
  FJSP_INLINE const Turn& last_by(int resource, int time) const {
    const Turn *seen = turn + head[resource], *found = turn + resource;
    for (; seen->latest > found->end; seen = turn + seen->prev) {
      if (seen->end <= time && seen->end > found->end) found = seen;
    }
    return *found;
  }

 private:
  const Tables tables_;
  int resources_;

  // This caches the last answer of `shared` for a calendar, since all operators on one shift get
  // the same.
  struct Known {
    int machine, person, from;  // the two calendars, and the time that was asked
    Interval both;
  } known_[4] = {};

  FJSP_INLINE Interval shared(const Machine& machine, const Person& person, int time) {
    Known& known = known_[person.calendar % 4];
    if (known.machine != machine.calendar || known.person != person.calendar || time < known.from ||
        time >= known.both.end) {
      known = {machine.calendar, person.calendar, time, calendars.shared(machine, person, time)};
    }
    return {larger(time, known.both.start), known.both.end};
  }

  // Finds one member's earliest stint, but gives up once that cannot start by `limit`.
  FJSP_INLINE Stint stint_of(int member, const Machine& machine, int time, int work,
                             bool fills_gaps, int limit) {
    const int person = tables_.members()[member].person;
    const Turn& newest = turn[head[person]];
    time = larger(time, !fills_gaps ? free[person] : newest.start <= time ? newest.end : 0);
    const Agenda::Entry* past = agendas ? agendas[person].past : nullptr;
    const Agenda::Entry* next = agendas ? agendas[person].first_ending_after(time) : nullptr;
    while (time <= limit) {
      const Interval both = shared(machine, tables_.people()[person], time);
      const int end = both.start + smaller(work, both.end - both.start);
      time = both.start;
      if (time > limit) break;
      for (const Turn* seen = turn + head[person]; seen->latest > time; seen = turn + seen->prev) {
        if (seen->start < end && seen->end > time) time = seen->end;
      }
      while (next < past && next->end <= time) ++next;
      for (int until = end; next < past && next->start < until; until = time + 1) {
        time = next++->end;
      }
      if (time == both.start) return {member, time, end};
    }
    return {member, time, time};
  }
};

}  // namespace fjsp::list

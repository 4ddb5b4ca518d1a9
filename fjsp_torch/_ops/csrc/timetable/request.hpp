// What the search of a timetable is given beside its batch, and what it gives back.
#pragma once

#include "../batch.hpp"

namespace fjsp::timetable {

// A turn of an operator at an operation.
struct Attendance {
  int operation, person, start, end;
};

// _kernels/reinsertion.py fills these two records by the names of their fields.

// An operation's times. The kernel reads them, and writes its result over them.
struct Placement {
  int machine, start, end, ticks;
  int changeover;    // the working time before it
  int passes;        // when its successors may start
  int is_sound;      // whether these times still keep the rules; if not, it is placed anew
  int is_reordered;  // whether it has left the place that the old plan gave it
};

// What guides the search for an operation's place.
struct Guide {
  int pressure;      // the weight of what waits for it, in sixteenths of the mean weight
  int due;           // If it ends later, its job is likely to be late.
  int old_machine;   // its machine in the old plan, or -1 if it has no place there
  int old_start;     // its old start, which stands for its place on that machine
  int old_operator;  // who began its work, or -1
  int is_frozen;     // whether it must keep its place, with nothing going ahead of it
};

// _kernels/reinsertion.py mirrors this record field for field.
struct Request {
  Placement* placements;  // [operations]
  Attendance* turns;      // [batch.turns], by operation; each of a load's operations has them all
  const Guide* guides;    // [operations]
  Long* outcome;          // the ticks that are missed, the sum, and the number of moves tried
  int turn_count;         // the number of turns that are given
  int price;              // a reordering's price, in sixteenths of a tick at mean weight
  int opens, closes;      // No slot outside this period may change.
  int unit;               // a mean duration
};

}  // namespace fjsp::timetable

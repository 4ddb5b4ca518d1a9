// A shop's rules and objective, as rules.py packs them into one array of ints.
//
// The array comes from our own Python alone, so it is taken on trust.
#pragma once

#include "../team.hpp"

namespace fjsp::rules {

constexpr int kNever = kMaxInt;  // as a due date, or as a limit on slack
constexpr int kAny = -1;         // in a changeover's entry; as a machine's family, none yet

// The links of one operation end where those of the next begin.
struct Operation {
  int first_predecessor, first_successor, earliest, lag, pauses, job;
};

// A family on one machine. If the machine has a table of changeovers, this has a row and a column.
struct Setting {
  int family, row, column;
};

struct Machine {
  int ready, first_span, has_breaks, changes_over;
  Setting setting;
};

// A job costs its weight for each tick by which it ends after `due`.
struct Job {
  int due, weight, first_final;
};

// Working time between breaks. Each calendar ends in one that never closes, and then a stop.
struct Span {
  int opens, closes, worked_before;
};

struct Entry {
  int machine, from, to, precedence, ticks;
};

struct Header {
  int operations, predecessors, successors, settings, machines, jobs, finals, spans, table, entries;
  int entry_count;
  int entry_kinds;  // a bit for each combination of named machine, from and to
  int mean_weight;  // 0 if the objective is the makespan
};

class Tables {
 public:
  FJSP_INLINE explicit Tables(const Batch& batch) : packed_(batch.rules) {}

  FJSP_INLINE const Header& header() const { return *at<Header>(0); }
  FJSP_INLINE const Operation* operations() const { return at<Operation>(header().operations); }
  FJSP_INLINE const int* predecessors() const { return at<int>(header().predecessors); }
  FJSP_INLINE const int* successors() const { return at<int>(header().successors); }
  FJSP_INLINE const Setting* settings() const { return at<Setting>(header().settings); }
  FJSP_INLINE const Machine* machines() const { return at<Machine>(header().machines); }
  FJSP_INLINE const Job* jobs() const { return at<Job>(header().jobs); }
  FJSP_INLINE const int* finals() const { return at<int>(header().finals); }  // last in their job
  FJSP_INLINE const Span* spans() const { return at<Span>(header().spans); }

  FJSP_INLINE int changeover(int machine, const Setting& from, const Setting& to) const {
    if (from.row >= 0) return at<int>(header().table)[from.row + to.column];
    return from.family == kAny ? 0 : changeover_by_entries(machine, from.family, to.family);
  }

 private:
  const int* packed_;

  template <class Record>
  FJSP_INLINE const Record* at(int offset) const {
    return reinterpret_cast<const Record*>(packed_ + offset);
  }

  // For a machine with too many families for a table.
  FJSP_CALLED int changeover_by_entries(int machine, int from, int to) const {
    int precedence = -1, ticks = 0;
    const unsigned naming_both = 1 << 3 | 1 << 7;
    for (unsigned kinds = header().entry_kinds & (from == to ? naming_both : ~0u); kinds;
         kinds &= kinds - 1) {
      const int kind = lowest_bit(kinds);
      const Entry* entry =
          find(kind & 4 ? machine : kAny, kind & 2 ? from : kAny, kind & 1 ? to : kAny);
      if (entry && entry->precedence > precedence) {
        precedence = entry->precedence, ticks = entry->ticks;
      }
    }
    return ticks;
  }

  FJSP_INLINE const Entry* find(int machine, int from, int to) const {
    const Long wanted = key(machine, from, to);
    const Entry* entry = at<Entry>(header().entries);
    for (int count = header().entry_count; count > 1; count -= count / 2) {
      const Entry& middle = entry[count / 2];
      entry += key(middle.machine, middle.from, middle.to) <= wanted ? count / 2 : 0;
    }
    return key(entry->machine, entry->from, entry->to) == wanted ? entry : nullptr;
  }

  static FJSP_INLINE Long key(int machine, int from, int to) {
    return (Long{machine + 1} << 22 | (from + 1)) << 22 | (to + 1);
  }
};

}  // namespace fjsp::rules

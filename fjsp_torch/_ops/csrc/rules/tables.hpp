// A shop's rules and objective, packed into one array of ints.
//
// _kernels/packing.py reads the records below and fills each field by its name, so a column of
// `Rules` reaches the kernels once it is named here. The array is taken on trust.
#pragma once

#include "../team.hpp"

namespace fjsp::rules {

constexpr int kNever = kMaxInt;  // as a due date, or as a limit on slack
constexpr int kAny = -1;         // in a changeover's entry; as a machine's family, none yet

constexpr int kWhole = 1000000000;  // a share of 1

// The links and tools of one operation end where those of the next begin.
struct Operation {
  int predecessor;  // its first, or else one past the machines' nodes
  int successor;    // likewise
  int is_simple;    // it has at most one of each, and no tool, pin or overlap concerns it
  int has_limits;   // a pin or a longest wait concerns it
  int earliest, lag;
  int final_of;  // the job of which it is a last operation, or -1
  int job, pauses, family, size, first_predecessor, first_successor, first_tool;
  int pin_start, pin_machine, latest, max_wait, overlap, last_share, last_share_from;
};

// An option's crew is a range of the members, which is empty if it needs nobody.
struct Option {
  int machine, ticks, attended, first_member, past_member;
};

// An operator in a crew. Those of one speed stand in a row, and the fastest come first.
struct Member {
  int person, extra, first_alike, past_alike;
};

// Operators and the copies of each tool are numbered together, the operators first.
struct Person {
  int calendar, first_span;
  int price;  // of a tick of their time, in thousandths of that of the scarcest
};

struct Tool {
  int first_copy, copies;
};

// An operator or a tool is held by work that has already begun.
struct Booking {
  int resource, start, end;
};

// A family on one machine. If the machine has a table of changeovers, this has a row and a column.
struct Setting {
  int family, row, column;
};

struct Machine {
  int machine_ready, calendar, first_span, has_breaks, changes_over, capacity, unlimited;
  int is_simple;  // it takes one operation at a time, and neither it nor any operator has breaks
  int family, row, column;  // its first setting
};

// A job costs its weight for each tick by which it ends after `due`.
struct Job {
  int due, weight, first_final;
};

// A span is the working time between two breaks. Each calendar ends in a span that never closes,
// and a sentinel after that.
struct Span {
  int opens, closes, worked_before;
};

struct Entry {
  int machine, from, to, precedence, ticks;
};

// The header says where each table begins, and then holds some figures about the whole shop.
struct Header {
  int operations, predecessors, successors, options, settings, machines, jobs, finals, spans;
  int table, entries, members, people, tools, needed_tools, bookings;
  int entry_count, person_count, booking_count;
  int entry_kinds;  // a bit for each combination of named machine, from and to
  int mean_weight;  // 0 if the objective is the makespan
  int value_bits;   // of a cost; the ticks that are missed lie above them
  int horizon, any_breaks, has_loads, has_longest_waits, has_pins;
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
  FJSP_INLINE const Option* options() const { return at<Option>(header().options); }
  FJSP_INLINE const Member* members() const { return at<Member>(header().members); }
  FJSP_INLINE const Person* people() const { return at<Person>(header().people); }
  FJSP_INLINE const Tool* tools() const { return at<Tool>(header().tools); }
  FJSP_INLINE const int* needed_tools() const { return at<int>(header().needed_tools); }
  FJSP_INLINE const Booking* bookings() const { return at<Booking>(header().bookings); }

  // Gives a machine's changeover from one option to another. An option of -1 stands for the
  // machine's first setting.
  FJSP_INLINE int changeover(int machine, int from_option, int to_option) const {
    const Machine& its = machines()[machine];
    const Setting from =
        from_option < 0 ? Setting{its.family, its.row, its.column} : settings()[from_option];
    const Setting& to = settings()[to_option];
    if (from.row >= 0) return at<int>(header().table)[from.row + to.column];
    return from.family == kAny ? 0 : changeover_by_entries(machine, from.family, to.family);
  }

 private:
  const int* packed_;

  template <class Record>
  FJSP_INLINE const Record* at(int offset) const {
    return reinterpret_cast<const Record*>(packed_ + offset);
  }

  // Looks a changeover up in the entries, for a machine that has too many families for a table.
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

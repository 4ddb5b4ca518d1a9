// Rough costs of an operation's place, which guide its insertion. They count in sixteenths of a
// tick of a job of mean weight. Only the ledger says what a timetable really costs.
#pragma once

#include "fitting.hpp"
#include "request.hpp"

namespace fjsp::timetable {

constexpr Long kForbidden = kMaxLong / 8;  // A place with this score is never taken.

// How the operations of one move are put back. Each move draws its own.
struct Manner {
  int pushes;       // how many of them may still push other work out of their way
  int evictions;    // how many of them may still have other work taken out beforehand
  int setback;      // the delay that the work taken out is expected to suffer
  bool takes_jobs;  // whether the rest of that work's job is taken out with it
  Long favour;      // how much sooner that work is put back, for each unit of its pressure
  Long push;        // the score of each operation that is disturbed, beyond its delay
  Long price;       // the score of a reordering
  Long risk;  // The move is given up if an operation loses this much more than others have gained.
};

class Scoring : public Fitting {
 public:
  using Fitting::Fitting;

  const Guide* guide = nullptr;  // [operations]
  Manner manner{};
  Interval period{0, kMaxInt};  // No slot outside it may change.

  // The ticks of its pin and of the longest waits before it that an operation would miss.
  Long missed(int i, int machine, int start) const {
    const Operation& asked = graph.operations[i];
    if (!asked.has_limits) return 0;
    Long ticks = larger(0, start - asked.latest);
    ticks += asked.pin_machine >= 0 && asked.pin_machine != machine;
    if (is_pinned(i)) ticks += larger(start - asked.pin_start, asked.pin_start - start);
    graph.predecessors(i, [&](int earlier) { ticks += overdue(earlier, start); });
    return ticks;
  }

  bool is_in_period(const Slot& its) const {
    const int begins = its.turns.empty() ? its.start : smaller(its.start, its.turns[0].start);
    int lag = 0;
    for (const Lot& lot : its.lots) lag = larger(lag, graph.operations[lot.operation].lag);
    return period.start <= begins && Long{its.end} + lag < period.end;
  }

 protected:
  bool is_pinned(int i) const { return graph.operations[i].pin_start != kNever; }

  // A frozen or pinned operation has only one place, so it pushes away whatever is there.
  bool must_push(int i) const { return guide[i].is_frozen || is_pinned(i); }

  // By how much a start would miss the longest wait after a predecessor.
  Long overdue(int earlier, int start) const {
    const int most = graph.operations[earlier].max_wait;
    return most == kNever ? 0 : larger<Long>(0, Long{start} - graph.node[earlier].end - most);
  }

  // For the makespan, the guide counts back from the end that is aimed at.
  Long due(int i) const { return Long{guide[i].due} + graph.batch.target; }

  // Until when an operation can end without making its job any later.
  Long free_until(int i) const {
    Long time = due(i);
    graph.successors(i, [&](int later) {
      if (is_placed(later)) time = larger(time, latest_end(i, later));
    });
    return time;
  }

  // The score of an operation that ends at this time. Earlier is always a little better.
  Long harm(int i, Long end) const {
    Long score = guide[i].pressure * larger<Long>(0, end - free_until(i)) + 2 * end;
    graph.successors(i, [&](int later) {
      if (is_placed(later) && end > latest_end(i, later)) score += manner.push + manner.price;
    });
    return score;
  }

  Long harm_of_delay(int i, int ticks) const {
    const Long end = graph.node[i].end;
    return manner.push + harm(i, end + ticks) - harm(i, end);
  }

  // The harm to the slots from this place on, if the operation runs just before them.
  Long harm_of_pushing(int i, int option, int place, const Interval& times) {
    const int m = graph.options[option].machine;
    if (at(m, place) == kNoSlot) return 0;
    const Slot& next = slot(at(m, place));
    const Machine& machine = graph.machines[m];
    const int delay =
        graph.roster.calendars.finish(machine, times.end, changeover(option, next)) - next.start;
    if (delay <= 0) return 0;
    if (!must_push(i) && (manner.pushes <= 0 || times.start >= next.end)) return kForbidden;
    Long score = 0;
    do {
      for (const Lot& lot : slot(at(m, place)).lots) {
        if (is_pinned(lot.operation) && !guide[i].is_frozen) return kForbidden;
        score += harm_of_delay(lot.operation, delay);
      }
    } while (at(m, ++place) != kNoSlot && slot(at(m, place)).start < times.end);
    return score;
  }

  int changeover(int option, const Slot& next) const {
    if (!graph.machines[next.machine].changes_over) return 0;
    return graph.tables.changeover(next.machine, option, next.lots[0].option);
  }

  // Whether the operation would be out of its old order on its old machine. It is compared with the
  // nearest operations that have kept their places, before the place `before` and from the place
  // `from` on.
  bool is_out_of_order(int i, int before, int from) const {
    const int m = guide[i].old_machine;
    for (const int way : {-1, 1}) {
      bool is_found = false;
      for (int k = way < 0 ? before - 1 : from; !is_found && at(m, k) != kNoSlot; k += way) {
        for (const Lot& lot : slot(at(m, k)).lots) {
          const Guide& other = guide[lot.operation];
          if (lot.is_reordered || other.old_machine < 0) continue;
          if (way * (Long{other.old_start} - guide[i].old_start) < 0) return true;
          is_found = true;
        }
      }
    }
    return false;
  }

  // The first place on a machine after the frozen operations that must go before this one.
  int first_open_place(int i, int machine) const {
    const auto goes_before = [&](const Lot& lot) {
      const Guide& other = guide[lot.operation];
      return other.is_frozen && (!guide[i].is_frozen || other.old_start < guide[i].old_start);
    };
    int place = 0;
    for (; at(machine, place) != kNoSlot; ++place) {
      const std::vector<Lot>& lots = slot(at(machine, place)).lots;
      if (std::none_of(lots.begin(), lots.end(), goes_before)) break;
    }
    return place;
  }

 private:
  Long latest_end(int i, int successor) const {
    return graph.node[successor].start - graph.operations[i].lag;
  }
};

}  // namespace fjsp::timetable

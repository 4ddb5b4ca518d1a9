// Looks through an operation's machines for the place where it seems to do the least harm.
#pragma once

#include "../random.hpp"
#include "scoring.hpp"

namespace fjsp::timetable {

class Choosing : public Scoring {
 public:
  using Scoring::Scoring;

  Dice dice;

 protected:
  struct Choice {
    Slot slot;  // The operation is its last lot.
    int place;
    bool joins;  // whether it replaces the load at that place
    Long score;
  };

  // The limits of one search for a place.
  struct Wanted {
    int operation;
    int least_end;  // Ending sooner would miss the longest wait after it.
    Long most_end;
    bool goes_last;  // whether it must go last on its machine
  };

  // Gives the least harmful place, or null if no place is within the limits.
  const Choice* best_place(const Wanted& wanted) {
    const int i = wanted.operation, first = graph.batch.first_option[i];
    const int count = graph.batch.first_option[i + 1] - first;
    wanted_ = wanted, best_.score = kForbidden;
    for (int k = 0, from = dice.below(count); k < count; ++k) {
      const int option = first + (from + k) % count;
      const bool stays = graph.options[option].machine == guide[i].old_machine;
      if (graph.allows(i, option) && (stays || !guide[i].is_frozen)) try_machine(i, option);
    }
    return best_.score < kForbidden ? &best_ : nullptr;
  }

 private:
  static constexpr int kMostGaps = 400;
  // This is the score of each tick by which a pin or a longest wait is missed.
  static constexpr Long kMiss = 4 * kTick;

  Wanted wanted_{};
  Choice best_{}, tried_{};

  // The score of a machine's time, which other work could have had.
  static Long thrift(int ticks) { return kTick / 2 * ticks; }

  void try_machine(int i, int option) {
    const Option& its = graph.options[option];
    const Machine& machine = graph.machines[its.machine];
    int from = larger(graph.job_ready(i), period.start);
    if (machine.unlimited) {
      fit_alone(i, option, 0, from);
      return offer(i, place_after(its.machine, tried_.slot.start), false, thrift(its.ticks));
    }
    const int size = static_cast<int>(queue[its.machine].size());
    const int first = first_open_place(i, its.machine), last = guide[i].is_frozen ? first : size;
    int place = wanted_.goes_last ? last : larger(first, place_after(its.machine, from) - 1);
    place = smaller(place, last);
    for (int gaps = 1; place <= last;
         place = ++gaps == kMostGaps ? larger(last, place + 1) : place + 1) {
      const int next = at(its.machine, place);
      const Long soonest = larger(from, graph.node[node_before(its.machine, place)].end);
      ++graph.effort;
      if (soonest + its.ticks > wanted_.most_end) return;
      if (next != kNoSlot && !must_push(i) && !machine.capacity) {
        const Slot& ahead = slot(next);
        if (manner.pushes > 0 ? soonest >= ahead.end : soonest + its.ticks > ahead.start) continue;
      }
      const Long least =
          harm(i, soonest + its.ticks) + (is_elsewhere(i, option) ? manner.price : 0);
      if (least >= best_.score) return;
      if (machine.capacity && next != kNoSlot) try_load(i, option, place);
      if (least + thrift(its.ticks) < best_.score) try_gap(i, option, place, from);
    }
  }

  // Tries the gap before a place. The costly search for operators comes last, and raises `from` to
  // the time at which one is first free.
  void try_gap(int i, int option, int place, int& from) {
    const Option& its = graph.options[option];
    const Machine& machine = graph.machines[its.machine];
    const int before = node_before(its.machine, place), next = at(its.machine, place);
    const Timing free = graph.roster.calendars.free_from(machine, graph.node[before].end);
    const Demand demand = graph.demand(i, option, before);
    const int added = next == kNoSlot ? 0 : changeover(option, slot(next)) - slot(next).changeover;
    const Long fixed = thrift(its.ticks + demand.changeover + added);
    const Long price = would_reorder(i, option, place, place) ? manner.price : 0;
    const auto may_win = [&](const Timing& alone) {
      const Long own = fixed + price + harm(i, alone.end);
      graph.effort += 2;
      return own < best_.score &&
             own + harm_of_pushing(i, option, place, {alone.start, alone.end}) < best_.score;
    };
    const Timing alone = when(graph.tables, free, from, demand);
    if (!may_win(alone)) return;
    const int attended = smaller(its.ticks, its.attended);
    if (its.first_member < its.past_member && attended > 0 && !graph.has_speeds(its)) {
      const Attendants crew{its.first_member, its.past_member, -1};
      from = graph.roster.find(machine, crew, larger(from, free.end), attended, true).start;
      graph.effort += 2 + crew.past - crew.first;
      if (from > alone.start && !may_win(when(graph.tables, free, from, demand))) return;
    }
    const Slot& tried = fit_alone(i, option, place, from);
    offer(i, place, false, fixed + harm_of_pushing(i, option, place, {tried.start, tried.end}));
  }

  const Slot& fit_alone(int i, int option, int place, int from) {
    Slot& tried = tried_.slot;
    tried.machine = graph.options[option].machine, tried.lots.assign(1, {i, option, 0, false});
    tried.attendant = graph.attendant_for(option, guide[i].old_operator);
    fit(tried, place, from, wanted_.least_end);
    return tried;
  }

  // Tries adding the operation to the load at this place, which may not start or end later for it.
  void try_load(int i, int option, int place) {
    const int number = at(graph.options[option].machine, place);
    const Slot& load = slot(number);
    Long size = graph.operations[i].size;
    for (const Lot& lot : load.lots) size += graph.operations[lot.operation].size;
    if (size > graph.machines[load.machine].capacity || load.start < graph.job_ready(i) ||
        graph.operations[i].family != graph.operations[load.lots[0].operation].family ||
        graph.options[option].ticks > load.ticks) {
      return;
    }
    Slot& tried = tried_.slot = load;
    tried.lots.push_back({i, option, 0, false});
    remove(number);
    const bool fits = fit(tried, place, load.start, wanted_.least_end);
    restore();
    if (fits && tried.start == load.start && tried.end <= load.end) offer(i, place, true, 0);
  }

  // Makes the slot that has just been tried the best choice, if its score is the lowest so far.
  void offer(int i, int place, bool joins, Long score) {
    Slot& tried = tried_.slot;
    Lot& lot = tried.lots.back();
    if (tried.end > wanted_.most_end) return;
    lot.is_reordered = would_reorder(i, lot.option, place, place + joins);
    score += harm(i, tried.end) + (lot.is_reordered ? manner.price : 0);
    score += kMiss * missed(i, tried.machine, tried.start);
    if (score >= best_.score) return;
    tried_.place = place, tried_.joins = joins, tried_.score = score, std::swap(best_, tried_);
  }

  bool is_elsewhere(int i, int option) const {
    return guide[i].old_machine >= 0 && guide[i].old_machine != graph.options[option].machine;
  }

  bool would_reorder(int i, int option, int before, int from) const {
    return is_elsewhere(i, option) ||
           (guide[i].old_machine >= 0 && is_out_of_order(i, before, from));
  }
};

}  // namespace fjsp::timetable

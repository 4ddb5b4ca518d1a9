// Puts the operations that were taken out back, each where it seems to do the least harm.
//
// Scores count in sixteenths of a tick of a job of mean weight. They only guide the choice.
#pragma once

#include "../random.hpp"
#include "fitting.hpp"

namespace fjsp::timetable {

// How the operations of one move are put back.
struct Manner {
  int pushes;  // how many slots they may still push out of their way
  Long push;   // the score of each such push, beyond the delay that it causes
  Long price;  // of a reordering
  int steals;  // how many operators they may still take from other work
};

class Inserting : public Fitting {
 public:
  using Fitting::Fitting;

  Dice dice;
  int unit = 1;  // a mean duration

  // False if that takes more than so many insertions. The change must then be undone.
  bool put_all_back(const Manner& manner, Long most) {
    manner_ = manner, ++round_, history_.resize(graph.none);
    while (!waiting.empty() || settle_one()) {
      if (waiting.empty()) continue;
      const int operation = waiting.top().second;
      if (is_placed(operation)) {
        waiting.pop();
        continue;
      }
      if (--most < 0) return false;
      insert(first_awaited(operation));
    }
    return true;
  }

  // Brings work forward into the room that the change has left, in so many tries at most. Nothing
  // changes its place for that. False if the change must be undone.
  bool close_up(const Manner& manner, int tries) {
    followers_ = {};
    for (size_t seen = 0; tries > 0; --tries) {
      for (; seen < edits.size(); ++seen) {
        if (!edits[seen].adds) list_followers(slot(edits[seen].slot));
      }
      if (followers_.empty()) break;
      const auto next = followers_.top();
      while (!followers_.empty() && followers_.top() == next) followers_.pop();
      if (!bring_forward(slot_of[next.second])) continue;
      if (!put_all_back(manner, 8)) return false;
    }
    return true;
  }

  // The ticks of its pin and of the longest waits before it that an operation would miss.
  Long missed(int i, int machine, int start) const {
    const Operation& asked = graph.operations[i];
    if (!asked.has_limits) return 0;
    Long ticks = larger(0, start - asked.latest);
    ticks += asked.pin_machine >= 0 && asked.pin_machine != machine;
    if (asked.pin_start != kNever) ticks += std::abs(start - asked.pin_start);
    graph.predecessors(i, [&](int earlier) { ticks += overdue(earlier, start); });
    return ticks;
  }

 private:
  static constexpr int kMostPutOffs = 6, kMostInsertions = 16, kMostGaps = 400;

  struct Choice {
    Slot slot;
    int place;
    bool joins;  // it replaces the load at that place
    Long score;
  };

  Manner manner_{};
  Choice best_, tried_;
  // What has happened to an operation within one call of `put_all_back`.
  struct History {
    int round;
    int insertions;
    int put_offs, least_end;  // for the sake of the longest wait after it
  };

  int round_ = 0;
  std::vector<History> history_;  // [operations]

  History& history(int i) {
    if (history_[i].round != round_) history_[i] = {round_, 0, 0, 0};
    return history_[i];
  }

  std::priority_queue<std::pair<int, int>> followers_;  // operations, by falling -start

  // Those that may have waited for a slot which is no longer there.
  void list_followers(const Slot& gone) {
    const auto list = [&](int i) { followers_.push({-graph.node[i].start, i}); };
    const int next = at(gone.machine, place_after(gone.machine, gone.start));
    if (next != kNoSlot && !graph.machines[gone.machine].unlimited)
      list(slot(next).lots[0].operation);
    for (const Lot& lot : gone.lots) {
      if (graph.node[lot.operation].passes >= lot.passes) continue;
      graph.successors(lot.operation, list);
    }
  }

  bool bring_forward(int number) {
    const Slot& was = slot(number);
    int place = place_of(number), ready = graph.node[node_before(was.machine, place)].end;
    for (const Lot& lot : was.lots) {
      if (graph.operations[lot.operation].max_wait != kNever) return false;
      ready = larger(ready, graph.job_ready(lot.operation));
    }
    graph.effort += 2;
    if (ready >= was.start || graph.machines[was.machine].unlimited) return false;
    remove(number);
    if (!fit(tried_.slot = was, place, ready) || tried_.slot.end >= was.end)
      return restore(), false;
    return put_in(tried_.slot, place), true;
  }

  bool is_pinned(int i) const { return graph.operations[i].pin_start != kNever; }

  Long overdue(int earlier, int start) const {
    const int most = graph.operations[earlier].max_wait;
    return most == kNever ? 0 : larger<Long>(0, Long{start} - graph.node[earlier].end - most);
  }

  int first_awaited(int operation) const {
    for (int awaited = operation;; operation = awaited) {
      graph.predecessors(operation, [&](int earlier) {
        if (!is_placed(earlier)) awaited = earlier;
      });
      if (awaited == operation) return operation;
    }
  }

  void insert(int i) {
    const int least_end = history(i).least_end;
    ++history(i).insertions;
    if (manner_.steals > 0 && dice.one_in(2)) steal_for(i);
    best_.score = kMaxLong;
    const int* options = graph.batch.first_option + i;
    for (int k = 0, count = options[1] - options[0], from = dice.below(count); k < count; ++k) {
      const int option = options[0] + (from + k) % count;
      const bool is_elsewhere = graph.options[option].machine != guide[i].old_machine;
      if (graph.allows(i, option) && !(guide[i].is_frozen && is_elsewhere)) {
        try_machine(i, option, least_end);
      }
    }
    // A predecessor that may not wait so long is put off, and the operation has another turn.
    bool must_wait = false;
    graph.predecessors(i, [&](int earlier) {
      const Long over = overdue(earlier, best_.slot.start);
      if (over == 0 || history(earlier).put_offs++ >= kMostPutOffs) return;
      history(earlier).least_end = graph.node[earlier].end + static_cast<int>(over);
      take_out(earlier), must_wait = true;
    });
    if (must_wait) return;
    if (best_.joins) remove(at(best_.slot.machine, best_.place));
    const size_t before = waiting.size();
    put_in(best_.slot, best_.place);
    manner_.pushes -= waiting.size() > before;
  }

  // Takes out the work that one of its operators has soon after it is ready, if that presses less.
  void steal_for(int i) {
    const int* options = graph.batch.first_option + i;
    const Option& option = graph.options[options[0] + dice.below(options[1] - options[0])];
    if (option.first_member == option.past_member) return;
    const int ready = graph.job_ready(i) + dice.below(unit);
    const Agenda::Entry* victim = nullptr;
    Long least = kMaxLong;
    for (int k = option.first_member; k < option.past_member; ++k) {
      const int person = graph.members[k].person;
      const Person& its = graph.tables.people()[person];
      const int time =
          graph.roster.calendars.shared(graph.machines[option.machine], its, ready).start;
      const Agenda::Entry* entry = agenda(person).first_ending_after(time);
      const bool is_free = entry == agenda(person).past ||
                           entry->start - time >= smaller(option.ticks, option.attended);
      Long score = Long{guide[i].pressure} * time;
      if (!is_free)
        score += harm(entry->operation, graph.node[entry->operation].end + 2 * unit) -
                 harm(entry->operation, graph.node[entry->operation].end) + manner_.push;
      if (score < least) least = score, victim = is_free ? nullptr : entry;
    }
    if (victim) --manner_.steals, take_out_slot(slot_of[victim->operation]);
  }

  // What it costs, roughly, if an operation ends at this time. Earlier is always a little better.
  Long harm(int i, Long end) const {
    Long free_until = Long{guide[i].due} + graph.batch.target, knock_on = 0;
    graph.successors(i, [&](int later) {
      if (!is_placed(later)) return;
      const Long latest = graph.node[later].start - graph.operations[i].lag;
      free_until = larger(free_until, latest),
      knock_on += (end > latest) * (manner_.push + manner_.price * 1);
    });
    return guide[i].pressure * larger<Long>(0, end - free_until) + knock_on + end * 2;
  }

  void try_machine(int i, int option, int least_end) {
    const Option& its = graph.options[option];
    const Machine& machine = graph.machines[its.machine];
    const bool is_planned = guide[i].old_machine >= 0;
    const Long elsewhere = is_planned && its.machine != guide[i].old_machine ? manner_.price : 0;
    const Long fixed = elsewhere + Long{8} * its.ticks;
    const int ready = graph.job_ready(i), operator_ = guide[i].old_operator;
    Slot& tried = tried_.slot;
    const auto reset = [&] {
      tried.machine = its.machine, tried.lots.assign(1, {i, option, 0, false});
      tried.attendant = graph.attendant_for(option, operator_);
    };
    if (machine.unlimited) {
      reset(), fit(tried, 0, ready, least_end);
      return offer(i, place_after(its.machine, tried.start), false, fixed);
    }
    int place = larger(0, place_after(its.machine, ready) - 1), last = kMaxInt;
    if (is_frozen_at(its.machine, 0) || guide[i].is_frozen) {
      const int first = first_open_place(i, its.machine);
      place = guide[i].is_frozen ? last = first : larger(place, first);
    }
    const int size = static_cast<int>(queue[its.machine].size());
    // Two operations can take each other out in turn. The end of the queue disturbs nothing.
    if (history(i).insertions > kMostInsertions && !guide[i].is_frozen) place = size;
    const bool must = guide[i].is_frozen || is_pinned(i);
    int from = ready, staffed_at = -1;  // no operator can begin it between `ready` and `from`
    for (int gaps = 0; place <= smaller(last, size); ++place, ++graph.effort) {
      if (++gaps > kMostGaps) place = size;
      const int before = node_before(its.machine, place), next = at(its.machine, place);
      const int soonest = larger(from, graph.node[before].end);
      if (next != kNoSlot && !must && !machine.capacity) {
        const bool is_shut =
            manner_.pushes > 0 ? soonest >= slot(next).end : soonest + its.ticks > slot(next).start;
        if (is_shut) continue;
      }
      if (fixed + harm(i, soonest + its.ticks) >= best_.score) break;
      if (machine.capacity && next != kNoSlot) try_load(i, option, place, fixed, least_end);
      const Timing free = graph.roster.calendars.free_from(machine, graph.node[before].end);
      const Demand demand = graph.demand(i, option, before);
      const Long reordering =
          elsewhere == 0 && is_out_of_place(i, place, place) ? manner_.price : 0;
      const auto may_win = [&](const Timing& alone) {
        graph.effort += 2;
        const Long own = fixed + reordering + harm(i, alone.end);
        return own < best_.score &&
               own + pushed(i, option, place, alone.start, alone.end) < best_.score;
      };
      const Timing alone = when(graph.tables, free, from, demand);
      if (!may_win(alone)) continue;
      if (its.first_member < its.past_member && its.attended > 0 && !graph.has_speeds(its) &&
          alone.start != staffed_at) {
        const Attendants crew{its.first_member, its.past_member, -1};
        const int work = smaller(its.ticks, its.attended);
        from = staffed_at =
            graph.roster.find(machine, crew, larger(from, free.end), work, true).start;
        graph.effort += 2 + crew.past - crew.first;
        if (from > alone.start && !may_win(when(graph.tables, free, from, demand))) continue;
      }
      reset(), fit(tried, place, from, least_end);
      const int after =
          next == kNoSlot ? 0
                          : graph.demand(slot(next).lots[0].operation, slot(next).lots[0].option, i)
                                    .changeover -
                                slot(next).changeover;
      const Long changeovers = Long{8} * (tried.changeover + after);
      offer(i, place, false,
            fixed + changeovers + pushed(i, option, place, tried.start, tried.end));
    }
  }

  // The operation joins the load at this place, which may not start any later for it.
  void try_load(int i, int option, int place, Long fixed, int least_end) {
    const int number = at(graph.options[option].machine, place);
    const Slot& load = slot(number);
    Long size = graph.operations[i].size;
    for (const Lot& lot : load.lots) size += graph.operations[lot.operation].size;
    const bool suits =
        size <= graph.machines[load.machine].capacity &&
        graph.operations[i].family == graph.operations[load.lots[0].operation].family;
    if (!suits || load.start < graph.job_ready(i) || graph.options[option].ticks > load.ticks)
      return;
    Slot& tried = tried_.slot = load;
    tried.lots.push_back({i, option, 0, false});
    remove(number);
    const bool fits = fit(tried, place, load.start, least_end);
    restore();
    if (fits && tried.start == load.start && tried.end <= load.end) {
      offer(i, place, true, fixed - Long{8} * graph.options[option].ticks);
    }
  }

  // `tried_.slot` becomes the best choice if it is. The operation is its last lot.
  void offer(int i, int place, bool joins, Long score) {
    Slot& tried = tried_.slot;
    const bool is_planned = guide[i].old_machine >= 0,
               stays = tried.machine == guide[i].old_machine;
    const bool is_out = stays && is_out_of_place(i, place, place + joins);
    tried.lots.back().is_reordered = is_planned && (!stays || is_out);
    score += harm(i, tried.end) + (is_out ? manner_.price : 0);
    score += 64 * missed(i, tried.machine, tried.start);
    if (score >= best_.score) return;
    tried_.place = place, tried_.joins = joins, tried_.score = score, std::swap(best_, tried_);
  }

  // The harm to the slots from this place on, if the operation runs just before them.
  Long pushed(int i, int option, int place, int start, int end) {
    const int m = graph.options[option].machine;
    if (at(m, place) == kNoSlot) return 0;
    const Lot& first = slot(at(m, place)).lots[0];
    const Machine& machine = graph.machines[m];
    const int changeover =
        machine.changes_over ? graph.tables.changeover(m, option, first.option) : 0;
    const int delay =
        graph.roster.calendars.finish(machine, end, changeover) - slot(at(m, place)).start;
    if (delay <= 0) return 0;
    const bool must = guide[i].is_frozen || is_pinned(i);
    if (!must && (manner_.pushes <= 0 || start >= slot(at(m, place)).end)) return kMaxLong / 4;
    Long score = 0;
    for (int k = place; k == place || (at(m, k) != kNoSlot && slot(at(m, k)).start < end); ++k) {
      const Slot& its = slot(at(m, k));
      for (const Lot& lot : its.lots) {
        if (is_pinned(lot.operation) && !guide[i].is_frozen) return kMaxLong / 4;
        score += manner_.push + harm(lot.operation, Long{its.end} + delay + 0 * unit) -
                 harm(lot.operation, its.end);
      }
    }
    return score;
  }

  // Whether the operation's old start disagrees with those of the nearest operations that have
  // kept their places: before one place on its old machine, and from another on.
  bool is_out_of_place(int i, int before, int from) const {
    const int m = guide[i].old_machine;
    if (m < 0) return false;
    for (const int way : {-1, 1}) {
      bool is_found = false;
      for (int k = way < 0 ? before - 1 : from; !is_found && at(m, k) != kNoSlot; k += way) {
        for (const Lot& lot : slot(at(m, k)).lots) {
          if (lot.is_reordered || guide[lot.operation].old_machine < 0) continue;
          if (way * Long{guide[lot.operation].old_start} < way * Long{guide[i].old_start})
            return true;
          is_found = true;
        }
      }
    }
    return false;
  }

  bool is_frozen_at(int machine, int place) const {
    if (at(machine, place) == kNoSlot) return false;
    const std::vector<Lot>& lots = slot(at(machine, place)).lots;
    return std::any_of(lots.begin(), lots.end(),
                       [&](const Lot& lot) { return guide[lot.operation].is_frozen; });
  }

  // The first place after the frozen operations that go before this one.
  int first_open_place(int i, int machine) const {
    int place = 0;
    while (is_frozen_at(machine, place) &&
           (!guide[i].is_frozen ||
            guide[slot(at(machine, place)).lots[0].operation].old_start < guide[i].old_start)) {
      ++place;
    }
    return place;
  }
};

}  // namespace fjsp::timetable

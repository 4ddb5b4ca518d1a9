// Makes room for an operation before its insertion, by taking out less urgent work.
#pragma once

#include "choosing.hpp"

namespace fjsp::timetable {

class Evicting : public Choosing {
 public:
  using Choosing::Choosing;

  int unit = 1;  // a mean duration

 protected:
  // Takes an operation out, and perhaps the later steps of its job. It would often miss their times
  // anyway, and other work can use them.
  void evict(int operation) {
    const Long lead = manner.favour * guide[operation].pressure;
    for (int left = manner.takes_jobs ? 16 : 1; left > 0 && graph.is_operation(operation); --left) {
      take_out(operation, graph.node[operation].start - lead);
      operation = graph.operations[operation].successor;
    }
  }

  void make_room_for(int i) {
    victims_.clear();
    dice.one_in(4) ? find_operators_work(i) : find_machines_work(i);
    manner.evictions -= !victims_.empty();
    for (const int victim : victims_) evict(victim);
  }

 private:
  std::vector<int> victims_;

  // Chooses as victims the work on one of the operation's machines that could best give up its
  // time, and with it its operator.
  void find_machines_work(int i) {
    const int ready = larger(graph.job_ready(i), period.start), end = graph.node[i].end;
    const bool may_wait = end < ready || manner.risk >= kForbidden;
    Long least = harm(i, Long{larger(ready, end)} + (may_wait ? manner.setback : 0));
    const int* options = graph.batch.first_option + i;
    for (int option = options[0]; option < options[1]; ++option) {
      const int m = graph.options[option].machine, ticks = graph.options[option].ticks;
      if (graph.machines[m].unlimited || graph.machines[m].capacity) continue;
      for (int place = place_after(m, ready - unit / 2); at(m, place) != kNoSlot; ++place) {
        Long score = harm(i, Long{slot(at(m, place)).start} + ticks);
        if (score >= least) break;
        int past = place;
        for (Long freed = 0; 4 * freed < 3LL * ticks && score < least && at(m, past) != kNoSlot;) {
          const Slot& victim = slot(at(m, past++));
          score += harm_of_eviction(victim.lots[0].operation), freed += victim.ticks;
        }
        if (score >= least) continue;
        least = score, victims_.clear();
        for (int k = place; k < past; ++k) victims_.push_back(slot(at(m, k)).lots[0].operation);
      }
    }
  }

  // Estimates the harm of taking an operation out, after which each remaining step of its job has
  // to find a gap. Some noise varies the choice.
  Long harm_of_eviction(int i) {
    const Long steps = graph.batch.first_operation[graph.operations[i].job + 1] - i;
    const Long delay = manner.setback * (4 + smaller<Long>(steps, 8)) / 4;
    graph.effort += 2;
    if (must_push(i)) return kForbidden;
    return harm_of_delay(i, static_cast<int>(delay)) * (8 + dice.below(8)) / 12;
  }

  // Chooses as the victim the work that one of the operation's operators has soon after it is
  // ready. There is no victim if a free operator is the better choice.
  void find_operators_work(int i) {
    const int* options = graph.batch.first_option + i;
    const Option& option = graph.options[options[0] + dice.below(options[1] - options[0])];
    const Machine& machine = graph.machines[option.machine];
    const int ready = graph.job_ready(i) + dice.below(unit);
    Long least = kMaxLong;
    for (int k = option.first_member; k < option.past_member; ++k) {
      const int person = graph.members[k].person;
      const Person& who = graph.tables.people()[person];
      const int time = graph.roster.calendars.shared(machine, who, ready).start;
      const Agenda::Entry* entry = agenda(person).first_ending_after(time);
      const bool is_busy = entry != agenda(person).past &&
                           entry->start - time < smaller(option.ticks, option.attended);
      Long score = Long{guide[i].pressure} * time;
      if (is_busy) score += harm_of_delay(entry->operation, 2 * unit);
      if (score < least) least = score, victims_.assign(is_busy, is_busy ? entry->operation : 0);
    }
  }
};

}  // namespace fjsp::timetable

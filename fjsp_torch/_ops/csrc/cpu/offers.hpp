// INSA's rule, asked in advance: which changes of machine promise a schedule the shortest paths.
//
// It reads only a schedule's times, so it serves under rules too, where it is a rougher guess.
// It runs on the host whatever the back end, since the upper level is there.
#pragma once

#include <algorithm>
#include <vector>

#include "../random.hpp"
#include "../shop.hpp"
#include "../windows.hpp"

namespace fjsp {

// Mirrored field for field in offers.py. It comes from our own Python alone, and is taken on trust.
struct Inquiry {
  const int *first_option, *option_machine, *option_ticks, *penalty;
  const int* boundaries;                 // [windows, ...], see windows.hpp; a whole shop is one
  const int* window;                     // [walks]
  const int *assignment, *start, *tail;  // [walks, operations]
  const int* free_from;  // [walks, operations], the iteration before which its offers come last

  int* order;                // [walks, operations], by time
  int *operation, *machine;  // [walks, count, 2], the best first; a transfer says the same twice
  Long* added_penalty;       // [walks, count]

  int operations, machines, walks, count, seed, iteration;
};

class Offers {
 public:
  explicit Offers(const Inquiry& inquiry)
      : ask_(inquiry),
        slots_(inquiry.operations + 2 * inquiry.machines),
        first_(inquiry.machines + 1),
        filled_(inquiry.machines),
        place_(inquiry.operations),
        option_(inquiry.operations),
        keys_(inquiry.operations),
        best_(inquiry.count) {}

  void run(int walk) {
    const Long row = static_cast<Long>(walk) * ask_.operations;
    window_ = Window(ask_, ask_.window[walk]);
    machine_ = ask_.assignment + row, start_ = ask_.start + row, tail_ = ask_.tail + row;
    free_from_ = ask_.free_from + row;
    key_ = draw(draw(ask_.seed, ask_.iteration), walk), found_ = 0;
    const int makespan = line_up(ask_.order + row);
    // With too few offers to the critical operations, any may move; and failing that, stay.
    for (const bool critical : {true, false}) {
      if (found_ == ask_.count) break;
      for (int i = 0; i < ask_.operations; ++i) {
        if ((end(i) + tail_[i] == makespan) == critical) weigh(i, critical ? 0 : kIdle);
      }
    }
    for (; found_ < ask_.count; ++found_) {
      const int i = below(draw(key_, found_), ask_.operations);
      best_[found_] = {0, 0, i, i, machine_[i]};
    }
    publish(static_cast<Long>(walk) * ask_.count);
  }

 private:
  static constexpr Long kBarred = Long{1} << 44, kIdle = 4 * kBarred;
  static constexpr int kMostGaps = 32;

  // An operation in its machine's queue; or, as -1, either end of a queue.
  struct Slot {
    int operation, end, remain;
  };

  // In an exchange, `other` takes the operation's machine.
  struct Offer {
    Long score, penalty;
    int operation, other, machine;
  };

  const Inquiry ask_;
  Window window_;
  const int *machine_, *start_, *tail_, *free_from_;
  unsigned key_;
  int found_;
  int noise_;  // in scores: a thirty-second of a mean duration, so that offers that tie take turns
  std::vector<Slot> slots_;
  std::vector<int> first_, filled_;  // each machine's first slot, and its latest so far
  std::vector<int> place_, option_;  // each operation's slot, and its option
  std::vector<Long> keys_;
  std::vector<Offer> best_;

  int end(int i) const { return start_[i] + ask_.option_ticks[option_[i]]; }
  int remain(int i) const { return tail_[i] + ask_.option_ticks[option_[i]]; }

  // Under rules, the operation before in the job need not be a predecessor.
  int job_head(int i) const {
    return window_.job_head[i] < 0 ? smaller(end(i - 1), start_[i]) : window_.job_head[i];
  }
  int job_tail(int i) const {
    return window_.job_tail[i] < 0 ? smaller(remain(i + 1), tail_[i]) : window_.job_tail[i];
  }

  int option_on(int i, int machine) const {
    return find_option(ask_, window_.first_option + i, machine);
  }
  Long handicap(int i) const { return free_from_[i] > ask_.iteration ? kBarred : 0; }

  // Sorts the operations into `order` and into the machines' queues. Gives the makespan.
  int line_up(int* order) {
    int makespan = 0;
    Long work = 0;
    std::fill(filled_.begin(), filled_.end(), 0);
    for (int i = 0; i < ask_.operations; ++i) {
      option_[i] = option_on(i, machine_[i]), ++filled_[machine_[i]];
      keys_[i] = (Long{start_[i]} + end(i)) << 20 | i;  // 20 bits hold any operation: see limits.py
      makespan = larger(makespan, end(i) + tail_[i]), work += end(i) - start_[i];
    }
    noise_ = 1 + static_cast<int>(work / ask_.operations / 2);
    for (int m = 0; m < ask_.machines; ++m) {
      first_[m + 1] = first_[m] + filled_[m] + 2, filled_[m] = first_[m];
      slots_[first_[m]] = {-1, window_.machine_head[m], kMaxInt};
      slots_[first_[m + 1] - 1] = {-1, kMaxInt, window_.machine_tail[m]};
    }
    std::sort(keys_.begin(), keys_.end());
    for (int r = 0; r < ask_.operations; ++r) {
      const int i = order[r] = keys_[r] & 0xfffff;
      slots_[place_[i] = ++filled_[machine_[i]]] = {i, end(i), remain(i)};
    }
    return makespan;
  }

  // Each other machine offers the operation its best transfer and its best exchange.
  void weigh(int operation, Long base) {
    const int* options = window_.first_option + operation;
    const Long head = job_head(operation), tail = job_tail(operation);
    const Slot* own = &slots_[place_[operation]];
    base += handicap(operation);
    for (int option = options[0]; option < options[1]; ++option) {
      if (option == option_[operation]) continue;
      const int machine = ask_.option_machine[option], duration = ask_.option_ticks[option];
      const Long extra = Long{ask_.penalty[option]} - ask_.penalty[option_[operation]];
      // Gaps that open before the job's head are no better than the last of them.
      const Slot* before =
          std::partition_point(&slots_[first_[machine] + 1], &slots_[first_[machine + 1] - 1],
                               [&](const Slot& slot) { return slot.end <= head; }) -
          1;
      before -= before->operation >= 0;
      Long through = kMaxLong;
      Offer exchange{kMaxLong, 0, 0, 0, 0};
      for (int gaps = kMostGaps; gaps > 0; --gaps, ++before) {
        const Long ends = larger<Long>(head, before->end) + duration;
        through = smaller(through, ends + larger<Long>(tail, before[1].remain));
        const int other = before[1].operation;
        if (other < 0) break;
        if (const int back = option_on(other, machine_[operation]); back >= 0) {
          const Long length =
              larger<Long>(ends + larger<Long>(tail, before[2].remain),
                           Long{ask_.option_ticks[back]} + larger(job_head(other), own[-1].end) +
                               larger(job_tail(other), own[1].remain));
          const Long both = extra + ask_.penalty[back] - ask_.penalty[option_[other]];
          const Long score = base + kTick * length + both + handicap(other);
          if (score < exchange.score) exchange = {score, both, operation, other, machine};
        }
        if (before[1].remain <= tail) break;  // a later gap can only start later
      }
      // The hole that it leaves is the same for all transfers, so some weight stays on the gap.
      const Long length = larger(through, Long{own[-1].end} + own[1].remain);
      const Long score = base + (3 * length + through) * (kTick / 4) + extra;
      keep({score, extra, operation, operation, machine});
      if (exchange.score != kMaxLong) keep(exchange);
    }
  }

  void keep(Offer offer) {
    offer.score += below(draw(draw(key_ + offer.operation, offer.other), offer.machine), noise_);
    if (found_ == ask_.count && offer.score >= best_.back().score) return;
    int at = found_ < ask_.count ? found_++ : found_ - 1;
    for (; at > 0 && best_[at - 1].score > offer.score; --at) best_[at] = best_[at - 1];
    best_[at] = offer;
  }

  void publish(Long at) const {
    for (const Offer& offer : best_) {
      const int back = offer.other == offer.operation ? offer.machine : machine_[offer.operation];
      ask_.operation[2 * at] = offer.operation, ask_.machine[2 * at] = offer.machine;
      ask_.operation[2 * at + 1] = offer.other, ask_.machine[2 * at + 1] = back;
      ask_.added_penalty[at++] = offer.penalty;
    }
  }
};

}  // namespace fjsp

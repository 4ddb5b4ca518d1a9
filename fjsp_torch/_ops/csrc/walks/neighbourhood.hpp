// Makes a walk's neighbours: the changes of machine for which INSA's rule promises the shortest
// paths. Under rules that promise is only a rough guess.
//
// The critical operations that are not tabu are dealt out among the neighbours. Each operation gets
// offers: a transfer to another machine, or an exchange with an operation there. A neighbour makes
// the best offer of all its operations. Scheduling it costs far more than a move does, so it also
// makes the best offers from other parts of the schedule, if they promise a shorter path.
#pragma once

#include "../random.hpp"
#include "timeline.hpp"

namespace fjsp::walks {

template <class Team>
class Neighbourhood {
 public:
  FJSP_INLINE Neighbourhood(const Team& team, const Batch& batch, const State& state, Arena& arena)
      : offers_(arena.records<Offer>(state.parts)),
        line_(team, batch, arena),
        state_(state),
        critical_(arena.take(batch.operations + 1)),
        movers_(arena.take(batch.operations + 1)) {}

  FJSP_INLINE void make(int walk) {
    const Team& team = line_.team;
    line_.read(state_, walk);
    iteration_ = static_cast<int>(state_.counters[walk].iterations);
    free_from_ = state_.free_from + Long{walk} * line_.operations;
    key_ = draw(draw(state_.seed, walk), iteration_);
    measure();
    const int movers = list_movers(), width = state_.width, parts = state_.parts;
    for (int k = 0; k < width; ++k) {
      const int own = (movers - k + width - 1) / width;
      for (int part = 0; part < parts; ++part) {
        Offer best;
        scan(team, own * part / parts, own * (part + 1) / parts,
             [&](int turn) { weigh(movers_[k + turn * width], best); });
        const Long score = team.least(best.score);
        const Long move = team.least(best.score == score ? best.move : kMaxLong);
        once(team, [&] { offers_[part] = {score, move}; });
      }
      inherit(walk, walk * width + k);
      once(team, [&] { make_moves(walk * width + k), allow_drift(walk, walk * width + k); });
    }
  }

 private:
  static constexpr int kMostGaps = 32;    // that an operation tries on one machine
  static constexpr int kLeeway = 13;      // in sixteenths: see allow_drift
  static constexpr int kFineBits = 8;     // of an offer's score, below a sixteenth of a tick
  static constexpr int kNumberBits = 20;  // hold any operation or machine: see limits.py

  struct Offer {
    Long score = kMaxLong;
    Long move = kMaxLong;  // the operation, the one that takes its place or itself, and the machine

    FJSP_INLINE Long bound() const { return score >> kFineBits; }
    FJSP_INLINE int number(int place) const {
      return static_cast<int>(move >> place * kNumberBits & ((1 << kNumberBits) - 1));
    }
  };

  Offer* offers_;  // [parts], for the neighbour being made; taken first, so that it is aligned
  Timeline<Team> line_;
  const State& state_;
  int *critical_, *movers_;  // the critical operations by time, and those that get offers
  const int* free_from_ = nullptr;
  int iteration_ = 0, longest_ = 0, critical_count_ = 0;
  Long work_ = 0;  // the sum of the durations
  unsigned key_ = 0;
  int noise_ = 0;  // the most that is added to a score at random, so that close offers take turns

  FJSP_INLINE bool is_tabu(int i) const { return free_from_[i] > iteration_; }
  FJSP_INLINE bool is_critical(int i) const { return line_.end(i) + line_.tail[i] == longest_; }
  FJSP_INLINE bool is_flexible(int i) const {
    return line_.first_option[i + 1] - line_.first_option[i] > 1;
  }

  FJSP_INLINE void measure() {
    int longest = 0;
    Long work = 0;
    scan(line_.team, 0, line_.operations, [&](int i) {
      longest = larger(longest, line_.end(i) + line_.tail[i]);
      work += line_.end(i) - line_.start[i];
    });
    longest_ = static_cast<int>(-line_.team.least(-longest)), work_ = line_.team.sum(work);
    const Long noise = 1 + work_ / line_.operations / 2;  // a thirty-second of a mean duration
    noise_ = static_cast<int>(smaller<Long>(noise << kFineBits, kMaxInt));
    critical_count_ = once_for_all(line_.team, [&] {
      int count = 0;
      for (int r = 0; r < line_.operations; ++r) {
        count += is_critical(critical_[count] = line_.by_time[r]);
      }
      return count;
    });
  }

  // If too few critical operations are free to move, tabu ones fill up, and then any others.
  FJSP_INLINE int list_movers() {
    return once_for_all(line_.team, [&] {
      int count = 0;
      for (int k = 0; k < critical_count_; ++k) {
        const int i = movers_[count] = critical_[k];
        count += is_flexible(i) & !is_tabu(i);
      }
      for (int round = 0; round < 2; ++round) {
        int i = below(draw(~key_, round), line_.operations);
        for (int seen = 0; seen < line_.operations && count < state_.width; ++seen) {
          const bool is_due = round == 0 ? is_critical(i) && is_tabu(i) : !is_critical(i);
          if (is_due && is_flexible(i)) movers_[count++] = i;
          i = i + 1 < line_.operations ? i + 1 : 0;
        }
      }
      return count;
    });
  }

  // Gaps that open before the job's head are no better than the last of them. This gives the slot
  // before the gap before that one, since its operation may be worth an exchange.
  FJSP_INLINE const Slot* first_gap(int machine, int head) const {
    const Slot* before = line_.slots + line_.first[machine];
    for (int count = line_.first[machine + 1] - line_.first[machine] - 1; count > 1;
         count -= count / 2) {
      before += count / 2 & -(before[count / 2].end <= head);
    }
    return before - (before->operation >= 0);
  }

  FJSP_INLINE void weigh(int operation, Offer& best) const {
    const Batch& batch = line_.batch;
    const int* penalty = state_.penalty;
    const int head = line_.job_head(operation), tail = line_.job_tail(operation);
    const int own_machine = line_.machine[operation], own_option = line_.option[operation];
    const Slot* own = line_.slots + line_.place[operation];
    const int hole_head = own[-1].end, hole_tail = own[1].remain;
    for (int o = line_.first_option[operation]; o < line_.first_option[operation + 1] - 1; ++o) {
      const int option = o + (o >= own_option), machine = batch.option_machine[option];
      const Long duration = batch.option_ticks[option];
      const Long extra = Long{penalty[option]} - penalty[own_option];
      const Slot* before = first_gap(machine, head);
      Long through = kMaxLong;
      for (int gaps = kMostGaps; gaps > 0; --gaps, ++before) {
        const Long ends = larger(head, before->end) + duration;
        const Slot& next = before[1];
        through = smaller(through, ends + larger(tail, next.remain));
        if (next.eligible & bit_of(own_machine)) {
          // An exchange counts the longer of the paths through the two operations.
          const int other = next.operation;
          const Long length = ends + larger(tail, before[2].remain);
          const Long saved = extra - penalty[line_.option[other]];
          if (kTick * length + saved <= best.bound() && !is_tabu(other)) {
            if (const int back = line_.option_on(other, own_machine); back >= 0) {
              const Long its_length = Long{batch.option_ticks[back]} +
                                      larger(line_.job_head(other), hole_head) +
                                      larger(line_.job_tail(other), hole_tail);
              keep(best, kTick * larger(length, its_length) + saved + penalty[back], operation,
                   other, machine);
            }
          }
        }
        if ((next.operation < 0) | (next.remain <= tail)) break;  // later gaps only start later
      }
      // A transfer counts the longer of the paths through the operation and across the hole that it
      // leaves. The hole is the same for all its transfers, so some weight stays on the first.
      const Long length = larger(through, Long{hole_head} + hole_tail);
      keep(best, (3 * length + through) * (kTick / 4) + extra, operation, operation, machine);
    }
  }

  // The noise depends on the move alone, so the best offer does not depend on which lane saw what.
  FJSP_INLINE void keep(Offer& best, Long score, int operation, int other, int machine) const {
    if (score > best.bound()) return;
    score *= 1 << kFineBits;
    score += below(draw(draw(key_ + operation, other), machine), noise_);
    const Long move = (Long{operation} << kNumberBits | other) << kNumberBits | machine;
    if (score < best.score || (score == best.score && move < best.move)) best = {score, move};
  }

  // A neighbour starts with the machines and the orders of its walk.
  FJSP_INLINE void inherit(int walk, int candidate) const {
    const int count = line_.operations;
    const Long from = Long{walk} * count, row = Long{candidate} * count;
    const Schedules& current = state_.current;
    copy(line_.team, state_.assignment + row, line_.machine, count);
    if (current.order) {
      copy(line_.team, state_.order + row, current.order + from, count);
      copy(line_.team, state_.attendant + row, current.attendant + from, count);
    } else {
      copy(line_.team, state_.order + row, line_.by_time, count);
    }
  }

  // The lower level reinserts the operations that have moved. It also reinserts one critical
  // operation drawn at random, which can take that further along its machine than a swap would.
  FJSP_INLINE void make_moves(int candidate) const {
    int* assignment = state_.assignment + Long{candidate} * line_.operations;
    int* moved = state_.moved + Long{candidate} * line_.batch.moves;
    int best = 0, count = 0;
    for (int part = 1; part < state_.parts; ++part) {
      best = offers_[part].score < offers_[best].score ? part : best;
    }
    Long added = 0;
    const auto is_unmoved = [&](int i) { return assignment[i] == line_.machine[i]; };
    const auto reassign = [&](int i, int machine) {
      assignment[i] = machine, moved[count++] = i;
      added += Long{state_.penalty[line_.option_on(i, machine)]} - state_.penalty[line_.option[i]];
    };
    for (int k = 0; k < state_.parts; ++k) {
      const Offer offer = offers_[(best + k) % state_.parts];
      if (offer.move == kMaxLong || (k > 0 && offer.bound() >= kTick * longest_)) continue;
      const int operation = offer.number(2), other = offer.number(1);
      if (!is_unmoved(operation) || !is_unmoved(other)) continue;
      reassign(operation, offer.number(0));
      if (other != operation) reassign(other, line_.machine[operation]);
    }
    while (count < 2 * state_.parts) moved[count++] = -1;
    moved[count] = critical_[below(draw(key_ + 1, candidate), critical_count_)];
    state_.added_penalty[candidate] = added;
  }

  // Without drift, the orders would only change when TSAB gains by it, and would soon be stuck.
  // Moves between machines change the orders too, so the leeway falls as the shop gets more
  // flexible. It is most of a mean duration over the mean number of options, rounded at random.
  FJSP_INLINE void allow_drift(int walk, int candidate) const {
    if (!state_.drift) return;
    const Long options = line_.first_option[line_.operations] - line_.first_option[0];
    const Long sixteenths = kLeeway * work_ / options + below(draw(key_ + 2, candidate), kTick);
    state_.drift[2 * candidate] = state_.best.makespan[walk];
    state_.drift[2 * candidate + 1] = static_cast<int>(sixteenths / kTick);
  }
};

}  // namespace fjsp::walks

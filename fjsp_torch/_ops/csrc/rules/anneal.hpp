// Simulated annealing for any rules and objective.
#pragma once

#include "../random.hpp"
#include "estimate.hpp"
#ifdef TUNE
extern "C" { __attribute__((visibility("default"))) int K[64]; __attribute__((visibility("default"))) long long C[64]; }
#define CNT(i) ++C[i]
#else
#define CNT(i)
constexpr int K[] = {200, 5, 50, 30, 35, 20, 10, 0, 0, 6, 0, 50, 50, 50, 50};
#endif

namespace fjsp::rules {

class Anneal {
 public:
  Survey graph;

  FJSP_INLINE Anneal(const Solo&, const Batch& batch, Scratch& scratch)
      : graph(batch, scratch.hot), halt_(batch), near_(scratch.hot.records<int>(batch.options)) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    const Long row = static_cast<Long>(candidate) * batch.operations;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.assign(batch.assignment + row) || !graph.sequence_machines(batch.order + row)) {
      return graph.publish_nothing(candidate, kInvalid);
    }
    for (int option = 0; option < batch.options; ++option) near_[option] = graph.none + batch.option_machine[option];
    key_ = draw(0, batch.seed[candidate]), counter_ = 0, graph.work = 0;
    Standing best{kMaxLong, 0};
    for (int step = 0;; ++step) {
      const Long heat = batch.hot + Long{batch.cold - batch.hot} * step / larger(1, batch.steps);
      const Long until = graph.work + 1024;
      const bool last = step == batch.steps || halt_.raised(graph.team);
      int debt = step == 0 ? kMaxInt : debt_;
      do {
        if (graph.standing < best && (last || graph.none < 2000 || debt > graph.none / K[0])) {
          graph.survey(), graph.publish(candidate), best = graph.standing, debt = 0;
          if (best.sum <= batch.enough && best.makespan <= batch.target) return;
        } else if (debt > graph.none / K[0]) {
          graph.survey(), debt = 0;
        }
        if (last) return;
        debt += attempt(heat);
      } while (graph.work < until);
      debt_ = debt;
    }
  }

 private:
  Halt halt_;
  int* near_;
  unsigned key_ = 0, counter_ = 0;
  int debt_ = 0;

  FJSP_INLINE unsigned bits() { return draw(key_, counter_++); }
  FJSP_INLINE int below(int bound) { return fjsp::below(bits(), bound); }
  FJSP_INLINE bool chance(int percent) { return below(100) < percent; }

  FJSP_INLINE int attempt(Long heat) {
    const Batch& batch = graph.batch;
    graph.work += 4; CNT(0);
    const unsigned luck = bits();
    Long allowance = heat * (256 * lowest_bit(luck | 1u << 23) + (luck >> 24)) >> 12;
    const int operation = graph.critical_count && !chance(K[1]) ? graph.critical[below(graph.critical_count)] : below(graph.none);
    const int first = batch.first_option[operation], options = batch.first_option[operation + 1] - first;
    bool moved; int kind;
    if (!graph.minds_makespan && below(1000) < K[5]) {
      moved = job_move(graph.tables.operations()[operation].job); kind = 3;
      allowance = allowance * K[6] / 10;
    } else if (options > 1 && chance(K[2])) {
      int option = first + below(options - 1);
      option += option >= graph.node[operation].option;
      kind = 1 + chance(K[3]);
      moved = transfer(operation, option, kind == 2, allowance);
    } else {
      moved = shift(operation, allowance); kind = 0;
    }
    if (!moved) return graph.undo(), 0;
    const Standing was = graph.standing;
    graph.retime(); CNT(1 + 2 * kind); graph.work += 8 * graph.moves();
    const Standing& now = graph.standing;
    const Long change = !graph.minds_makespan ? graph.as_pressure(now.sum - was.sum)
                        : now.sum > batch.enough ? kMaxLong : 16LL * (now.makespan - was.makespan);
    if (change > allowance) return graph.undo(), 0;
    CNT(2 + 2 * kind);
    graph.keep();
    return kind == 3 ? 4 : 1;
  }

  FJSP_INLINE bool affords(const Estimate& estimate, Long& allowance) const {
    allowance -= graph.batch.thrift * estimate.added_changeovers() / 16;
    return (graph.minds_makespan ? larger<Long>(estimate.change(), -K[7]) : estimate.change()) <= allowance;
  }

  FJSP_INLINE bool shift(int operation, Long& allowance) {
    const Node* node = graph.node;
    int passed = 1;
    while (passed < 32 && chance(K[4])) ++passed;
    int earlier = node[operation].prev;
    if (!graph.is_operation(earlier) || node[earlier].timing.end + node[operation].demand.changeover <= node[operation].timing.job_ready) {
      if (!graph.tables.machines()[node[operation].machine].changes_over && !K[8]) return false;
      earlier = operation, operation = node[operation].next;
      if (!graph.is_operation(operation)) return false;
    }
    Estimate estimate(graph);
    if (bits() & 1) {
      int before = node[earlier].prev;
      while (--passed && graph.is_operation(before) && node[before].timing.end > node[operation].timing.job_ready) before = node[before].prev;
      estimate.after(before).run(operation, node[operation].option);
      for (int i = node[before].next; i != operation; i = node[i].next) estimate.run(i, node[i].option), ++graph.work;
      estimate.until(node[operation].next);
      return affords(estimate, allowance) && !graph.move(operation, node[operation].option, before);
    }
    estimate.after(node[earlier].prev);
    int before = earlier;
    do {
      before = node[before].next, estimate.run(before, node[before].option), ++graph.work;
    } while (--passed && graph.is_operation(node[before].next));
    estimate.run(earlier, node[earlier].option).until(node[before].next);
    return affords(estimate, allowance) && !graph.move(earlier, node[earlier].option, before);
  }

  // The last node on the option's machine that ends by `time`.
  FJSP_INLINE int last_by(int option, int time) {
    const Node* node = graph.node;
    const int machine = graph.batch.option_machine[option];
    int i = node[near_[option]].machine == machine ? near_[option] : graph.none + machine;
    while (graph.is_operation(i) && node[i].timing.end > time) i = node[i].prev;
    while (graph.is_operation(node[i].next) && node[node[i].next].timing.end <= time) i = node[i].next;
    return near_[option] = i;
  }

  FJSP_INLINE bool transfer(int operation, int option, bool exchanges, Long& allowance) {
    const Batch& batch = graph.batch;
    const Node* node = graph.node;
    const Node& its = node[operation];
    const int hole = its.prev, machine = its.machine;
    const int latest = its.timing.end + graph.stakes[operation].by_job.slack;
    const int from = its.timing.job_ready + (chance(K[10]) ? below(its.timing.start - its.timing.job_ready + 1) : 0);
    Estimate left(graph);
    if (!exchanges) left.after(hole).until(its.next);
    Long least = kMaxLong, its_extra = 0;
    int best = -1, its_option = 0;
    int before = last_by(option, from);
    for (int gaps = K[9]; gaps > 0; --gaps) {
      const int after = node[before].next;
      const int back = exchanges && graph.is_operation(after) ? find_option(batch, after, machine) : -1;
      if (!exchanges || back >= 0) {
        Estimate estimate = left;
        Long extra = Long{batch.penalty[option]} - batch.penalty[its.option];
        estimate.after(before).run(operation, option).until(exchanges ? node[after].next : after);
        if (exchanges) {
          estimate.after(hole).run(after, back).until(its.next);
          extra += Long{batch.penalty[back]} - batch.penalty[node[after].option];
        }
        graph.work += 3;
        Long rest = allowance - extra;
        if (affords(estimate, rest) && estimate.change() - rest < least) {
          least = estimate.change() - rest, best = before, its_option = back, its_extra = rest;
        }
      }
      if (!graph.is_operation(after) || node[after].timing.end > latest) break;
      before = after;
    }
    if (best < 0) return false;
    allowance = its_extra;
    const int other = node[best].next;
    return !graph.move(operation, option, best) && (!exchanges || !graph.move(other, its_option, hole));
  }

  FJSP_INLINE bool job_move(int job) {
    const Batch& batch = graph.batch;
    const Node* node = graph.node;
    const int first = batch.first_operation[job], past = batch.first_operation[job + 1];
    const int span = larger(1, graph.job_end[job] - node[first].timing.start);
    const int by = below(span * K[11] / 100 + 1);
    if (chance(K[12])) {
      const int from = chance(K[13]) ? first : first + below(past - first);
      int time = larger(0, node[from].timing.start - by);
      if (from > first) time = larger(time, node[from].timing.job_ready);
      for (int i = from; i < past && graph.moves() < 60; ++i) {
        time = larger(time, node[i].earliest);
        int before = node[i].prev;
        while (graph.is_operation(before) && node[before].timing.start + node[before].demand.duration * K[14] / 100 > time) before = node[before].prev;
        if (before != node[i].prev) graph.move(i, node[i].option, before);
        time = larger(time, node[node[i].prev].timing.end) + node[i].demand.duration + node[i].lag;
      }
    } else {
      const int to = chance(K[13]) ? first : first + below(past - first);
      for (int i = past - 1; i >= to && graph.moves() < 60; --i) {
        int before = i;
        while (graph.is_operation(node[before].next) && node[node[before].next].timing.start < node[i].timing.start + by) before = node[before].next;
        if (before != i) graph.move(i, node[i].option, before);
      }
    }
    return graph.moves() > 0;
  }
};

}  // namespace fjsp::rules

// Simulated annealing of a list, for any rules and objective.
#pragma once

#include "jobs.hpp"

namespace fjsp::list {

// Temperatures and steps are as in ../rules/anneal.hpp.
class Anneal : public JobMoves {
 public:
  FJSP_INLINE Anneal(const Solo&, const Batch& batch, Scratch& scratch)
      : JobMoves(batch, scratch.hot), halt_(batch) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    if (!graph.read(candidate)) return graph.publish_nothing(candidate, kInvalid);
    dice.seed(batch.seed[candidate]);
    graph.time_anew(), look_around();
    graph.work = 0;
    Cost best{kMaxLong, 0, 0};
    for (int step = 0;; ++step) {
      const Long heat = batch.hot + (Long{batch.cold} - batch.hot) * step / larger(1, batch.steps);
      const bool is_last = step == batch.steps || halt_.raised(graph.team);
      do {
        const bool ends = is_last || meets_targets();
        if ((ends || step >= batch.steps / 2) && graph.cost < best) {
          graph.publish(candidate), best = graph.cost;
        }
        if (ends) return;
        attempt(heat * dice.exponential() >> 12);
      } while (graph.work < (step + 1LL) * (graph.none / 2 + 32));
    }
  }

 private:
  Halt halt_;
  int turn_ = 0;      // the place in `critical` of the next operation to move
  int unsorted_ = 0;  // moves since the list was last sorted
  Long price_ = 0;    // of the kept list

  FJSP_INLINE bool meets_targets() const {
    return graph.cost.missed == 0 && graph.cost.sum <= graph.batch.enough &&
           graph.cost.makespan <= graph.batch.target;
  }

  FJSP_INLINE void look_around() {
    graph.survey(!dice.one_in(3));
    turn_ = dice.below(graph.critical_count);
  }

  // Critical operations take turns along the list, so that the cursor has not far to go.
  FJSP_INLINE int next_operation() {
    if (graph.critical_count == 0 || dice.one_in(TUNE(7, 20))) return dice.below(graph.none);
    turn_ += 1 + dice.below(2 + graph.critical_count / 64);
    return graph.critical[turn_ %= graph.critical_count];
  }

  FJSP_INLINE void attempt(Long allowance) {
    const int i = next_operation();
    graph.work += 6;
    STAT(0);
    const int* options = graph.batch.first_option + i;
    const Option& option = graph.option_of(i);
    const bool has_choice = options[1] - options[0] > 1 || graph.has_speeds(option) ||
                            (option.past_member - option.first_member > 1 && dice.one_in(TUNE(8, 8)));
    bool is_made = false;
    int kind = 0;
    if (unsorted_ > TUNE(9, 20)) {
      graph.sort_by_start(), unsorted_ = 0, is_made = true, kind = 1;
    } else if (dice.one_in(graph.goal == Goal::kMakespan ? TUNE(10, 200) : TUNE(11, 12))) {
      is_made = reinsert(i), allowance *= TUNE(12, 4), kind = 2;
    } else if (graph.machine_of(i).capacity && dice.one_in(TUNE(13, 2))) {
      is_made = join(i), kind = 3;
    } else if (has_choice && dice.below(8) < TUNE(14, 5)) {
      is_made = transfer(i, allowance), kind = 4;
    } else {
      is_made = shift(i), kind = 5;
    }
    STAT(kind * 4);
    if (is_made) STAT(kind * 4 + 1);
    if (!is_made || !is_acceptable(allowance)) return graph.undo();
    STAT(kind * 4 + 2);
    if (graph.cost < graph.kept_cost) STAT(kind * 4 + 3);
    graph.keep(), ++unsorted_, look_around();
  }

  // Times the change, as far as it takes to tell.
  FJSP_CALLED bool is_acceptable(Long allowance) {
    const Node *node = graph.node, *kept = graph.kept;
    const Cost& was = graph.kept_cost;
    const bool may_miss = was.missed > 0;
    graph.rewind();
    const int from = graph.changed_from, past = graph.changed_past;
    const bool fills = graph.batch.resources > 0 && !graph.tables.header().any_breaks && dice.below(16) < TUNE(15, 0);
    const bool overtakes = dice.below(16) < TUNE(16, 0);
    while (graph.cursor < past) {
      if (fills) advance_busily(overtakes); else graph.advance();
      if (graph.has_given_up && !may_miss) return false;
    }
    Long estimate = 0;
    int settled = past;
    for (int rank = from; rank < past; ++rank) {
      const int i = graph.order[rank];
      allowance -= graph.price(node[i]) - graph.price(kept[i]);
      if (graph.goal != Goal::kSum) continue;
      estimate += added_delay(i);
      settled = larger(settled, kept[graph.stake[i].next].rank + 1);
    }
    const bool by_makespan = graph.goal == Goal::kMakespan && !may_miss && !fills;
    const bool by_sum = graph.goal == Goal::kSum && !may_miss && !fills;
    const Long most_delay = larger<Long>(allowance >> kScoreShift, TUNE(17, -1000));
    const Long hopeless = allowance + TUNE(18, 0);
    settled += TUNE(19, 0);
    for (int reached = past; graph.cursor < graph.none;) {
      if (fills) advance_busily(overtakes); else graph.advance();
      if (graph.has_given_up && !may_miss) return false;
      for (; reached < graph.cursor; ++reached) {
        const int i = graph.order[reached];
        const int delay = node[i].end - kept[i].end;
        if (by_makespan && delay > 0 && delay - graph.stake[i].slack > most_delay) return false;
        if (by_sum && (estimate += added_delay(i)) > hopeless && reached >= settled) return false;
      }
    }
    graph.finish();
    STAT(1);
    const Cost& now = graph.cost;
    if (now.missed != was.missed) return kTick * (now.missed - was.missed) <= allowance / TUNE(20, 4);
    if (was.sum > graph.batch.enough) return graph.as_pressure(now.sum - was.sum) <= allowance;
    return now.sum <= graph.batch.enough && kTick * (now.makespan - was.makespan) <= allowance;
  }

  // What its delay costs, beyond the part that the one it waited for has been charged for.
  FJSP_INLINE Long added_delay(int i) const {
    const Node *node = graph.node, *kept = graph.kept;
    const int awaited = kept[i].bound_by, delay = node[i].end - kept[i].end;
    Long cost = Long{graph.pressure[i]} * (delay - (node[awaited].end - kept[awaited].end));
    const int job = graph.operations[i].final_of;
    if (job >= 0 && delay != 0) {
      const Job& asked = graph.tables.jobs()[job];
      const Long counted = kept[i].end > asked.due ? Long{asked.weight} * delay : 0;
      cost += graph.as_pressure(graph.lateness_cost(job, node[i].end) - graph.lateness_cost(job, kept[i].end) - counted);
    }
    return cost;
  }

  // If the next operation would leave its operator idle, one that can start sooner goes first.
  FJSP_INLINE void advance_busily(bool overtakes) {
    const int rank = graph.cursor, i = graph.order[rank];
    graph.advance();
    const Node* node = graph.node;
    const Turn& turn = graph.roster.turn[node[i].past_turn - 1];
    if (turn.operation != i || graph.roster.turn[turn.prev].latest >= turn.start) return;
    int soonest = node[i].start, chosen = -1;
    const int idle_from = graph.roster.turn[turn.prev].latest;
    const int reach = smaller(graph.none, rank + TUNE(21, 16));
    for (int r = rank + 1; r < reach && soonest > idle_from; ++r) {
      const int j = graph.order[r];
      const Node& earlier = node[graph.operations[j].predecessor];
      if (earlier.rank >= rank || !graph.operations[j].is_simple) continue;
      if (!overtakes && node[node[j].prev].rank >= rank) continue;
      const int m = graph.option_of(j).machine;
      const int prev = graph.last[m] == i ? node[i].prev : graph.last[m];
      int ready = larger(larger(earlier.passes, node[prev].end), graph.operations[j].earliest);
      if (node[j].attendant >= 0 && graph.has_speeds(graph.option_of(j)) && graph.person_of(node[j].attendant) != turn.resource) continue;
      if (ready < soonest) soonest = ready, chosen = j;
    }
    graph.work += 4;
    if (chosen < 0) return;
    graph.seek(rank, graph.order), graph.relocate(chosen, rank), graph.advance();
  }
};

}  // namespace fjsp::list

// Times one given plan, or says what bound each start of one. _kernels/timing.py calls these, on
// the host alone.
#pragma once

#include "../list/timing.hpp"

namespace fjsp::list {

struct Shift {
  int operation, person, start, end;
};

// What bound an operation's start. `Starts` in timing.py says what each field means.
struct Bounds {
  int ready, awaited, machine_free, machine_holder, tools_free, tool, tool_holder;
  int unattended, attended, possible;
};

// What the batch, of one candidate, has no field for. Mirrored field for field in timing.py.
struct Plan {
  const int* not_before;  // [operations], or null
  int *start, *end;       // [operations]
  Shift* turns;           // [batch.turns], in the order of the list; a load's are its leader's
  int* leader;            // [operations], the first operation of each one's load
  Bounds* bounds;         // [operations]
  int turn_count;         // of those that are given to `explain`
  int puts_off;
};

class Timer {
 public:
  Timed graph;

  Timer(const Solo&, const Batch& batch, Scratch& scratch) : graph(batch, scratch.hot) {}

  // Fills the batch's new assignment and the plan's starts, turns and leaders. It gives the number
  // of turns.
  int time(const Plan& plan) {
    if (!topological_order(graph.tables, graph.operation_count, graph.batch.order, graph.order,
                           graph.spare)) {
      return kInvalid;
    }
    begin();
    graph.not_before = plan.not_before, graph.puts_off = plan.puts_off != 0;
    while (graph.cursor < graph.operation_count) {
      if (graph.node[graph.order[graph.cursor]].option < 0) choose_machine();
      graph.advance();
    }
    int count = 0;
    for (int rank = 0; rank < graph.operation_count; ++rank) {
      const int i = graph.order[rank], before = count;
      const Node& its = graph.node[i];
      graph.batch.new_assignment[i] = graph.option_of(i).machine, plan.start[i] = its.start;
      plan.leader[i] = graph.order[graph.load_begins(rank)];
      for (int t = graph.first_turn(rank); t < its.past_turn; ++t) {
        const Turn& turn = graph.roster.turn[t];
        if (is_person(turn.resource))
          plan.turns[count++] = {i, turn.resource, turn.start, turn.end};
      }
      if (count == before && its.attendant >= 0 && graph.has_speeds(graph.option_of(i))) {
        plan.turns[count++] = naming_turn(i);
      }
    }
    return count;
  }

  // Fills the plan's bounds, with its starts, ends and turns as facts. The order is that of the
  // starts, in which a predecessor can come later.
  int explain(const Plan& plan) {
    for (int rank = 0; rank < graph.operation_count; ++rank)
      graph.order[rank] = graph.batch.order[rank];
    begin();
    for (const Shift* turn = plan.turns; graph.cursor < graph.operation_count;) {
      const Run run = graph.staffed(graph.next_run());
      const Interval times{plan.start[run.leader], plan.end[run.leader]};
      const int height = graph.roster.top, possible = graph.earliest(run, run.ready).start;
      for (int rank = run.first; rank < run.past; ++rank) {
        const int i = graph.order[rank];
        graph.roster.seek(height);
        plan.bounds[i] = bounds_of(i, run, times.start), plan.bounds[i].possible = possible;
      }
      graph.roster.seek(height);
      for (; turn < plan.turns + plan.turn_count; ++turn) {
        if (graph.node[turn->operation].rank >= run.past) break;
        if (turn->operation != run.leader || turn->end <= turn->start) continue;
        graph.roster.book(turn->person, turn->start, turn->end, run.leader);
      }
      graph.settle(run, times);
    }
    return 0;
  }

 private:
  bool is_person(int resource) const { return resource < graph.tables.header().person_count; }

  void begin() {
    const Batch& batch = graph.batch;
    graph.clear();
    for (int i = 0; i < graph.operation_count; ++i) {
      const int option = graph.node[i].option = graph.allowed_option(i, batch.assignment[i]);
      if (option >= 0) graph.node[i].attendant = graph.attendant_for(option, batch.attendant[i]);
    }
  }

  // The next operation takes the option that ends it first.
  void choose_machine() {
    const int i = graph.order[graph.cursor], height = graph.roster.top;
    Node& its = graph.node[i];
    int soonest = kMaxInt, chosen = -1;
    for (its.option = graph.batch.first_option[i]; its.option < graph.batch.first_option[i + 1];
         ++its.option) {
      const Run run = graph.staffed(graph.next_run());
      const int end = graph.earliest(run, run.ready).end;
      if (end < soonest) soonest = end, chosen = its.option;
      graph.roster.seek(height), its.attendant = kAnyone;
    }
    its.option = chosen;
  }

  // A turn of no length, which only says whose speed counts. It lies inside no other of theirs.
  Shift naming_turn(int i) const {
    const int person = graph.person_of(graph.node[i].attendant);
    const Turn* turns = graph.roster.turn;
    int time = graph.node[i].start;
    for (const Turn* seen = turns + graph.roster.head[person]; seen->latest > time;
         seen = turns + seen->prev) {
      if (seen->start < time && time < seen->end) time = seen->start;
    }
    return {i, person, time, time};
  }

  // A predecessor that it did not wait for, as work already begun may not have, held nothing up.
  Bounds bounds_of(int i, const Run& run, int start) {
    const Node* node = graph.node;
    const auto known = [&](int other) { return graph.is_operation(other) ? other : -1; };
    Bounds found{
        graph.operations[i].earliest, -1, node[run.prev].end, known(run.prev), 0, -1, -1, 0, 0, 0};
    graph.predecessors(i, [&](int earlier) {
      const int passes = node[earlier].passes, allowed = smaller(passes, start);
      if (node[earlier].rank >= run.first) return;
      if (passes - graph.operations[earlier].lag > start || allowed < found.ready) return;
      found.ready = allowed, found.awaited = earlier;
    });
    for (int use = graph.operations[i].first_tool; use < graph.operations[i + 1].first_tool;
         ++use) {
      const int tool = graph.tables.needed_tools()[use], copy = graph.free_copy(tool, 0);
      if (graph.roster.free[copy] <= found.tools_free) continue;
      found.tools_free = graph.roster.free[copy], found.tool = tool;
      found.tool_holder = known(graph.roster.turn[graph.roster.head[copy]].operation);
    }
    Run alone = run;
    alone.who = {0, 0, -1};
    found.unattended = graph.attempt(alone, larger(found.ready, found.tools_free)).start;
    found.attended = graph.attempt(run, found.unattended).start;
    return found;
  }
};

}  // namespace fjsp::list

// driver PROOF [OPTION=VALUE]...: makes the calls on standard input to CaDiCaL's library, which
// writes PROOF, and prints the interaction.
//
//   i LITERALS 0   adds a clause
//   p LITERALS 0   adds one through a user propagator, during a later query
//   k LITERALS 0   sets the constraint of the next query
//   n NUMBER 0     limits the conflicts of the next query
//   x NUMBER 0     declares so many variables
//   q LITERALS 0   solves, and prints an m or u line
//   a LITERALS 0   solves, and prints a v or f line
#include <cadical.hpp>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <string>
#include <vector>

using Literals = std::vector<int>;

static void print(char letter, const Literals &literals) {
  std::putchar(letter);
  for (int lit : literals)
    std::printf(" %d", lit);
  std::puts(" 0");
}

struct Propagator : CaDiCaL::ExternalPropagator {
  std::deque<Literals> waiting;
  size_t handed_over = 0;

  void notify_assignment(const Literals &) override {}
  void notify_new_decision_level() override {}
  void notify_backtrack(size_t) override {}
  bool cb_check_found_model(const Literals &) override { return waiting.empty(); }

  bool cb_has_external_clause(bool &is_forgettable) override {
    is_forgettable = false;
    return !waiting.empty();
  }

  int cb_add_external_clause_lit() override {
    if (handed_over < waiting.front().size())
      return waiting.front()[handed_over++];
    print('i', waiting.front());
    waiting.pop_front();
    handed_over = 0;
    return 0;
  }
};

static void solve(CaDiCaL::Solver &solver, const Literals &assumptions, int variables, bool is_whole) {
  print('q', assumptions);
  for (int lit : assumptions)
    solver.assume(lit);
  const int status = solver.solve();
  Literals listed;
  if (status == 10) {
    for (int variable = 1; variable <= variables; variable += is_whole ? 1 : 3)
      listed.push_back(solver.val(variable) > 0 ? variable : -variable);
    std::puts("s SATISFIABLE");
    print(is_whole ? 'm' : 'v', listed);
  } else if (status == 20) {
    for (int lit : assumptions)
      if (solver.failed(lit))
        listed.push_back(lit);
      else if (!is_whole)
        listed.push_back(-lit);
    std::puts("s UNSATISFIABLE");
    print(is_whole ? 'u' : 'f', listed);
  } else {
    std::puts("s UNKNOWN");
  }
  solver.conclude();
}

int main(int argc, char **argv) {
  Propagator propagator;
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  for (int at = 2; at < argc; at++)
    if (!solver.set_long_option(("--" + std::string(argv[at])).c_str()))
      return 2;
  if (argc < 2 || !solver.trace_proof(argv[1]))
    return 2;
  std::puts("p icnf");
  bool is_connected = false;
  int variables = 0;
  for (char letter; std::scanf(" %c", &letter) == 1;) {
    Literals literals;
    for (int lit; std::scanf("%d", &lit) == 1 && lit != 0;) {
      literals.push_back(lit);
      if (letter != 'n')
        variables = std::max(variables, std::abs(lit));
    }
    if (letter == 'i') {
      print('i', literals);
      for (int lit : literals)
        solver.add(lit);
      solver.add(0);
    } else if (letter == 'p') {
      if (!is_connected)
        solver.connect_external_propagator(&propagator);
      is_connected = true;
      for (int lit : literals)
        solver.add_observed_var(std::abs(lit));
      propagator.waiting.push_back(literals);
    } else if (letter == 'k') {
      for (int lit : literals)
        solver.constrain(lit);
      solver.constrain(0);
    } else if (letter == 'n') {
      solver.limit("conflicts", literals.empty() ? 0 : literals[0]);
    } else if (letter == 'x') {
      solver.resize(variables);
    } else {
      solve(solver, literals, variables, letter == 'q');
    }
  }
  if (is_connected)
    solver.disconnect_external_propagator();
  solver.close_proof_trace();
}

#include "core/graph/metis.h"

#include <metis.h>

#include <array>
#include <csetjmp>
#include <csignal>
#include <stdexcept>

#include "core/base/stop.h"

namespace roadknn::metis {
namespace {

sigjmp_buf out_of_memory;

// METIS reports failures by raising signals at itself. Some of its functions take over SIGTERM and
// SIGABRT while they run and put the handlers back with other flags; the rest simply abort when
// memory runs out. So SIGTERM waits until the host's handler is back, and SIGABRT comes here.
template <class Call>
int shielded(Call call) {
  sigset_t term;
  sigset_t mask;
  sigemptyset(&term);
  sigaddset(&term, SIGTERM);
  sigprocmask(SIG_BLOCK, &term, &mask);

  struct sigaction on_term {};
  struct sigaction on_abort {};
  struct sigaction escape {};
  escape.sa_handler = [](int) { siglongjmp(out_of_memory, 1); };
  sigaction(SIGTERM, nullptr, &on_term);
  sigaction(SIGABRT, &escape, &on_abort);

  volatile int status = METIS_ERROR_MEMORY;
  if (sigsetjmp(out_of_memory, 0) == 0) status = call();

  sigaction(SIGABRT, &on_abort, nullptr);
  sigaction(SIGTERM, &on_term, nullptr);
  sigprocmask(SIG_SETMASK, &mask, nullptr);
  return status;
}

// Calls `function(count, first, neighbours, options, result)` on a copy that METIS may write to.
template <class Function>
std::vector<int32_t> run(const Lists<Node>& graph, Function function) {
  stop::poll();
  auto count = static_cast<idx_t>(graph.size());
  std::vector<idx_t> first(graph.first.begin(), graph.first.end());
  std::vector<idx_t> neighbours(graph.items.begin(), graph.items.end());
  std::vector<idx_t> result(graph.size());
  std::array<idx_t, METIS_NOPTIONS> options{};
  METIS_SetDefaultOptions(options.data());
  options[METIS_OPTION_SEED] = 1;

  const int status = shielded([&] {
    return function(&count, first.data(), neighbours.data(), options.data(), result.data());
  });
  if (status == METIS_ERROR_MEMORY) throw std::bad_alloc();
  if (status != METIS_OK) throw std::runtime_error("METIS could not partition the network");
  return {result.begin(), result.end()};
}

// For the graphs that METIS cannot take: those with no edges, or fewer nodes than parts.
std::vector<int32_t> in_turn(size_t count, size_t parts) {
  std::vector<int32_t> result(count);
  for (size_t i = 0; i < count; ++i) result[i] = static_cast<int32_t>(i % parts);
  return result;
}

}  // namespace

Lists<Node> subgraph(const Lists<Node>& graph, std::span<const Node> members,
                     std::vector<Node>& scratch) {
  std::vector<uint32_t> first{0};
  std::vector<Node> neighbours;
  for (Node i = 0; i < members.size(); ++i) scratch[members[i]] = i;
  for (const Node member : members) {
    stop::poll();
    for (const Node other : graph[member])
      if (scratch[other] != none) neighbours.push_back(scratch[other]);
    first.push_back(static_cast<uint32_t>(neighbours.size()));
  }
  for (const Node member : members) scratch[member] = none;
  return {std::move(first), std::move(neighbours)};
}

std::vector<int32_t> order(const Lists<Node>& graph) {
  if (graph.items.empty()) return in_turn(graph.size(), graph.size());
  std::vector<idx_t> inverse(graph.size());
  return run(graph, [&](idx_t* count, idx_t* first, idx_t* others, idx_t* options, idx_t* result) {
    return METIS_NodeND(count, first, others, nullptr, options, result, inverse.data());
  });
}

std::vector<int32_t> separate(const Lists<Node>& graph) {
  if (graph.items.empty()) return in_turn(graph.size(), 2);
  return run(graph, [](idx_t* count, idx_t* first, idx_t* others, idx_t* options, idx_t* result) {
    idx_t size = 0;
    return METIS_ComputeVertexSeparator(count, first, others, nullptr, options, &size, result);
  });
}

std::vector<int32_t> bisect(const Lists<Node>& graph, const Weights& weights) {
  if (graph.items.empty()) return in_turn(graph.size(), 2);
  std::vector<idx_t> nodes(weights.nodes.begin(), weights.nodes.end());
  std::vector<idx_t> arcs(weights.arcs.begin(), weights.arcs.end());
  return run(graph, [&](idx_t* count, idx_t* first, idx_t* others, idx_t* options, idx_t* result) {
    idx_t constraints = 1;
    idx_t parts = 2;
    idx_t cut = 0;
    options[METIS_OPTION_UFACTOR] = 200;  // a side may be a fifth too heavy, for a smaller cut
    return METIS_PartGraphRecursive(
        count, &constraints, first, others, nodes.empty() ? nullptr : nodes.data(), nullptr,
        arcs.empty() ? nullptr : arcs.data(), &parts, nullptr, nullptr, options, &cut, result);
  });
}

std::vector<int32_t> partition(const Lists<Node>& graph, int32_t parts) {
  if (graph.items.empty() || parts < 2 || graph.size() <= 2 * static_cast<size_t>(parts))
    return in_turn(graph.size(), static_cast<size_t>(parts));
  return run(graph, [&](idx_t* count, idx_t* first, idx_t* others, idx_t* options, idx_t* result) {
    idx_t constraints = 1;
    idx_t wanted = parts;
    idx_t cut = 0;
    options[METIS_OPTION_UFACTOR] = 100;  // parts may be a tenth too large, for a smaller cut
    return METIS_PartGraphRecursive(count, &constraints, first, others, nullptr, nullptr, nullptr,
                                    &wanted, nullptr, nullptr, options, &cut, result);
  });
}

}  // namespace roadknn::metis

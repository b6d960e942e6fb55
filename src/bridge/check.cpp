// roadknn_check.
#include "core/check/check.h"

#include "bridge/objects.h"

using namespace roadknn;
using namespace roadknn::bridge;

namespace {

static_assert(Finding::most_examples == RK_MOST_EXAMPLES);

void append(const Findings& findings, RkFindings* out) {
  for (const Finding& finding : findings) {
    if (finding.count == 0) continue;
    RkFinding& row = out->all[out->count++];
    row = {.severity = finding.problem->severity,
           .problem = finding.problem->name,
           .hint = finding.problem->hint,
           .count = finding.count,
           .examples = {},
           .example_count = static_cast<int>(finding.examples.size()),
           .has_point = !std::isnan(finding.where.x),
           .point = {finding.where.x, finding.where.y}};
    std::ranges::copy(finding.examples, row.examples);
  }
}

}  // namespace

bool rk_check(RkNetwork* handle, const RkCheck* check, RkFindings* findings) noexcept {
  return guard([&] {
    Network& network = *handle->network;
    const BuildStatus phase("checking", "network");
    if (check->costs) append(check_costs(network), findings);
    if (check->turns) append(check_turns(network), findings);
    if (check->line_ends) append(check_line_ends(network), findings);
    if (!check->connections && check->pois == nullptr) return;

    const Mainland mainland(network);
    if (check->connections)
      append(check_connections(network, mainland, check->one_way_rows), findings);
    if (check->pois != nullptr)
      append(check_pois(network, mainland, check->pois->version->base()->rows(),
                        check->swapped_pois->version->base()->rows()),
             findings);
  });
}

bool rk_network_mainland(RkNetwork* network, uint64_t* joined, uint64_t* reachable) noexcept {
  return guard([&] {
    const Mainland mainland(*network->network);
    *joined = mainland.joined;
    *reachable = mainland.reachable;
  });
}

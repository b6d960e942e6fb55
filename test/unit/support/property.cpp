#include "test/unit/support/property.h"

#include <gtest/gtest-spi.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cstdlib>
#include <sstream>

namespace roadknn::test {

void for_all_worlds(int runs, int largest, const std::function<void(World&, Random&)>& property) {
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  if (std::getenv("RC_PARAMS") == nullptr) {
    params.seed = 1;
    params.maxSuccess = runs;
  }

  const auto trial = [&] {
    const int size = *rc::gen::inRange(0, largest + 1).as("size");
    Random random(
        *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<uint32_t>())).as("seed"));
    World world = random_world(random, size);
    testing::TestPartResultArray failures;
    {
      const testing::ScopedFakeTestPartResultReporter collect(&failures);
      property(world, random);
    }
    if (failures.size() == 0) return;
    std::ostringstream report;
    report << failures.GetTestPartResult(0) << (size <= 30 ? world : World());
    RC_FAIL(report.str());
  };

  const rc::detail::TestResult result =
      rc::detail::checkTestable(trial, rc::detail::TestMetadata(), params);
  if (result.is<rc::detail::SuccessResult>()) return;
  std::ostringstream report;
  rc::detail::printResultMessage(result, report);
  ADD_FAILURE() << report.str();
}

void with_and_without_rules(int runs, int largest,
                            const std::function<void(World&, Random&)>& property) {
  for_all_worlds(runs, largest, property);
  for_all_worlds(runs / 2, 45, [&](World& world, Random& random) {
    add_random_rules(random, world);
    property(world, random);
  });
}

}  // namespace roadknn::test

#pragma once

#include <functional>

#include "test/unit/support/world.h"

namespace roadknn::test {

// Has RapidCheck run `property` on `runs` random worlds of up to `largest` vertices, and shrink the
// first in which a GoogleTest assertion fails. The seed is fixed unless RC_PARAMS gives one.
void for_all_worlds(int runs, int largest,
                    const std::function<void(World& world, Random& random)>& property);

// The same, and then on half as many small worlds that have rules of the road.
void with_and_without_rules(int runs, int largest,
                            const std::function<void(World& world, Random& random)>& property);

}  // namespace roadknn::test

#!/usr/bin/env bash
# network_best_sites on problems whose optima are published. scripts/bench sites runs all twenty.

# shellcheck source=scripts/lib/tap.sh
source "$(dirname "$0")/../../scripts/lib/tap.sh"
# shellcheck source=bench/pmed.sh
source "$ROOT/bench/pmed.sh"

for number in 1 5 9 13 15; do
  have_data "pmed/pmed$number.txt.gz" || continue
  read -r sum least_sum worst least_worst < <(solve_pmed "$number")
  check "pmed$number: the sum is within 0.3% of the least" \
    test "$sum" -ge "$least_sum" -a $((1000 * sum)) -le $((1003 * least_sum))
  is "pmed$number: the worst cost is the least" "$worst" "$least_worst"
done
done_testing

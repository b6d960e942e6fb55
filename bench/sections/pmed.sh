# shellcheck shell=bash
# How near network_best_sites comes to the published optima of twenty p-median problems.

# shellcheck source=bench/pmed.sh
source "$ROOT/bench/pmed.sh"
[[ -d $ROADKNN_DATA/pmed ]] || { echo "skipped, because pmed is not in $ROADKNN_DATA" && return; }

results=$(for number in $(printf '%s\n' "${!PMED_OPTIMA[@]}" | sort -n); do
  echo "$number $(solve_pmed "$number")"
done)
awk '$2 != $3 || $4 != $5 { printf "  pmed%d: sum %d for %d, worst %d for %d\n", $1, $2, $3, $4, $5 }' <<<"$results"
report "'sum', on its worst problem" "$(awk '{ print 100 * $2 / $3 }' <<<"$results" | sort -g | tail -n 1)" % \
  optimum 100 at_most 1.003
report "'max', on average" "$(awk '{ sum += 100 * $4 / $5 } END { print sum / NR }' <<<"$results")" % \
  optimum 100 at_most 1.03

# shellcheck shell=bash
# The p-median problems of J. E. Beasley's OR-Library, in which every vertex is a candidate and a
# demand point. For each, the least sum and the least worst cost; the latter are from W. Pullan.

declare -gA PMED_OPTIMA=(
  [1]="5819 127" [3]="4250 93" [5]="1355 48" [7]="5631 64" [9]="2734 37"
  [11]="7696 59" [13]="4374 36" [15]="1729 18" [17]="6999 39" [19]="2845 18"
  [21]="9138 40" [23]="4619 22" [25]="1828 11" [27]="8307 32" [29]="3033 13"
  [31]="10086 30" [33]="4700 15" [35]="10400 30" [37]="5057 15" [39]="9423 23")

# solve_pmed NUMBER: prints our sum, the least, our worst cost, and the least.
# Of an edge that the file gives twice, the last counts.
solve_pmed() {
  local file=$ROADKNN_DATA/pmed/pmed$1.txt.gz vertices k least_sum least_worst
  read -r vertices _ k < <(zcat "$file" | tr -d '\r')
  read -r least_sum least_worst <<<"${PMED_OPTIMA[$1]}"
  local points="SELECT id, id AS vertex_id FROM generate_series(1, $vertices) id"
  zcat "$file" |
    awk 'NR > 1 && NF >= 3 { cost[$1 < $2 ? $1 " " $2 : $2 " " $1] = $3 + 0 }
         END { for (ends in cost) print ends, cost[ends], cost[ends] }' |
    sql --no-align --tuples-only --field-separator=' ' \
      -c 'CREATE TEMP TABLE pmed (source int, target int, cost float8, reverse_cost float8)' \
      -c "COPY pmed FROM STDIN (DELIMITER ' ')" \
      -c "SELECT (SELECT sum(cost) FROM network_best_sites('pmed', '$points', '$points', $k)), $least_sum,
                 (SELECT max(cost) FROM network_best_sites('pmed', '$points', '$points', $k, 'max')), $least_worst"
}

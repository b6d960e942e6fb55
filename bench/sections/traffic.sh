# shellcheck shell=bash
# The first answer after the costs of 1,000 edges change. Each second round undoes the first.

ensure_warm
first_answer="SELECT knn_network('roads', 'places', vertex_id, k => 10) FROM origins WHERE ctid = '(0,1)'"
statements=("$first_answer")
for round in 1 2 3; do
  ids=$(value "SELECT string_agg(id::text, ',')
               FROM (SELECT id FROM edges ORDER BY uniform(id, $round) LIMIT 1000) drawn")
  for factor in 2 0.5; do
    statements+=("UPDATE edges SET cost = cost * $factor, reverse_cost = reverse_cost * $factor
                  WHERE id IN ($ids)" "$first_answer")
  done
done
report "First answer after 1,000 costs change" \
  "$(each_ms "${statements[@]}" | awk 'NR > 1 && NR % 2' | median)" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 0.05

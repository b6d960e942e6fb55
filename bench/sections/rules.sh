# shellcheck shell=bash
# The network with 2% of its turns banned and U-turns forbidden, against the same without rules.
# The two take turns, and the best turn of each counts.

forget
ban_turns
register_rules="SELECT roadknn_register_network('edges', name => 'legal', turns => 'turns')"
register_pois="SELECT roadknn_register_pois('pois', name => 'places')"
warm_rules=${WARM/roads/legal}

read -r ours plain < <(for _ in 1 2 3; do
  forget && total_ms "$register_rules" "$register_pois" "$warm_rules"
  forget && total_ms "$REGISTER" "$WARM"
done | best_of_turns)
report "Register and warm, with rules" "$ours" ms "without" "$plain" at_most 4

sql --output=/dev/null -c "$register_rules" -c "$warm_rules"
report "Cache, with rules" "$(cache_total bytes "network IS DISTINCT FROM 'roads'")" bytes \
  "without" "$(cache_total bytes "network IS DISTINCT FROM 'legal'")" at_most 3

read -r ours plain < <(race_ms "${JOIN_POINTS/roads/legal}" "$JOIN_POINTS")
report "Join from points, with rules" "$(calc "$ours / 100")" us \
  "without" "$(calc "$plain / 100")" at_most 1.5

first_answer="SELECT knn_network('legal', 'places', geom, k => 10) FROM origins WHERE ctid = '(0,1)'"
statements=("$first_answer")
for _ in 1 2 3 4 5; do
  statements+=("DELETE FROM turns WHERE ctid = (SELECT min(ctid) FROM turns)" "$first_answer")
done
report "First answer after one rule changes" \
  "$(each_ms "${statements[@]}" | awk 'NR > 1 && NR % 2' | median)" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 0.5

# Two streets are bent, and then straightened again.
statements=("$first_answer")
for change in 'ST_AddPoint(geom, ST_Centroid(geom), 1)' 'ST_RemovePoint(geom, 1)'; do
  for id in 1 2; do
    statements+=("UPDATE edges SET geom = $change WHERE id = (SELECT min(id) + 100 * $id FROM edges)" "$first_answer")
  done
done
report "First answer after a street is redrawn" \
  "$(each_ms "${statements[@]}" | awk 'NR > 1 && NR % 2' | median)" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most
forget

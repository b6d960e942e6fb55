# shellcheck shell=bash
# The first answer after a street is removed, added or redrawn, and the join right after that.

ensure_warm
first_answer="SELECT knn_network('roads', 'places', geom, k => 10) FROM origins WHERE ctid = '(0,1)'"
sql -c 'DROP TABLE IF EXISTS edited' -c 'CREATE TABLE edited AS
  SELECT row_number() OVER (ORDER BY uniform(id, 31)) AS turn, *
  FROM (SELECT DISTINCT ON (e.id) e.*, next.target AS beyond, ST_EndPoint(next.geom) AS beyond_geom,
               0.9 * (e.cost + next.cost) AS short_cut
        FROM (SELECT * FROM edges ORDER BY uniform(id, 31) LIMIT 400) e
        JOIN edges next ON next.source = e.target ORDER BY e.id, next.id) drawn'

# edit TURN: the statement that removes a street, adds a short cut past its end, or bends it.
edit() {
  local street="FROM edited e WHERE e.turn = $1"
  case $(($1 % 3)) in
    0) echo "DELETE FROM edges WHERE id = (SELECT id $street)" ;;
    1) echo "INSERT INTO edges (id, source, target, cost, reverse_cost, geom)
             SELECT -id, source, beyond, short_cut, short_cut, ST_MakeLine(ST_StartPoint(geom), beyond_geom) $street" ;;
    2) echo "UPDATE edges SET geom = ST_AddPoint(e.geom, ST_Translate(ST_Centroid(e.geom), 1e-4, 1e-4), 1),
               cost = 1.25 * e.cost, reverse_cost = 1.25 * e.reverse_cost $street AND edges.id = e.id" ;;
  esac
}

# Each of nine edits is followed by the first answer, a join, and that join twice more.
statements=("$JOIN_POINTS")
for turn in {1..9}; do statements+=("$(edit "$turn")" "$first_answer" "$JOIN_POINTS" "$JOIN_POINTS" "$JOIN_POINTS"); done
times=$(each_ms "${statements[@]}" | tail -n +2)
report "First answer after a street is edited" "$(awk 'NR % 5 == 2' <<<"$times" | median)" ms \
  "one pgRouting call" "$(pgrouting_ms)" at_most 0.15
report "The join right after that" "$(awk 'NR % 5 == 3' <<<"$times" | median)" ms \
  "the warm join" "$(awk 'NR % 5 == 0' <<<"$times" | median)" at_most 1.5

statements=("$first_answer")
for turn in {10..109}; do statements+=("$(edit "$turn")" "$first_answer"); done
times=$(each_ms "${statements[@]}" "$JOIN_POINTS" "$JOIN_POINTS" "$JOIN_POINTS" | tail -n +2)
answers=$(awk 'NR <= 200 && NR % 2 == 0' <<<"$times")
report "The same over 100 edits in a row" "$(median <<<"$answers")" ms "one pgRouting call" "$(pgrouting_ms)" at_most 0.15
report "The slowest of those" "$(sort -g <<<"$answers" | tail -n 1)" ms "one pgRouting call" "$(pgrouting_ms)" at_most
report "The join right after all of them" "$(sed -n 201p <<<"$times")" ms "the warm join" "$(tail -n 1 <<<"$times")" at_most

sql -c 'DELETE FROM edges WHERE id < 0 OR id IN (SELECT id FROM edited)' \
  -c 'INSERT INTO edges (id, source, target, cost, reverse_cost, geom)
      SELECT id, source, target, cost, reverse_cost, geom FROM edited' -c 'DROP TABLE edited' -c 'VACUUM edges'

# shellcheck shell=bash
# The ten drivers who can reach a rider soonest, among 20,000 who make 1,000 moves a second.

ensure_warm
make_drivers
value "SELECT roadknn_register_pois('drivers'), roadknn_warm('roads', 'drivers')" >/dev/null

rider="ST_Point(\$1, \$2, 4326), k => 10, direction => 'inbound'"
find="SELECT * FROM knn_network('roads', 'drivers', $rider)"
# The same statement also searches the table as it stands, with no cache of it and no hierarchy.
verify="SELECT coalesce(bool_and(coalesce(abs(a.cost - b.cost) <= 1e-9 * b.cost, false)), true)
        FROM knn_network('roads', 'drivers', $rider) a
        FULL JOIN knn_network('roads', 'TABLE drivers', $rider, algorithm => 'ine') b USING (rank)"

read -r still _ < <(client 1 0 "$find" "$POINTS")
read -r -d '' moving _ _ _ _ rate _ < <(client 3 0 "$find" "$POINTS" 1000 "$MOVE_DRIVER" "$MOVES") || true
report "Median call while drivers move" "$moving" us "no moves" "$still" at_most 2
report "Moves committed meanwhile" "$rate" /s "asked for" 1000 at_least 0.98

read -r _ _ checked wrong < <(client 3 0 "$verify" "$POINTS" 1000 "$MOVE_DRIVER" "$MOVES")
echo "$wrong of $checked answers checked during moves were wrong"
((wrong == 0))

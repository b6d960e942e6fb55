# shellcheck shell=bash
# roadknn-import on ten copies of a map, side by side, against one.

map=$ROADKNN_DATA/${DATASET_FILE[$SECTION_DATASET]}
[[ $map == *.pbf ]] || die "name a dataset from OpenStreetMap, as in import_scale:porto"
tenfold=$SERVER_DIR/$SECTION_DATASET-tenfold.osm.pbf

# Each copy has ids of its own, and lies half a degree east of the last.
make_tenfold() {
  local copy
  for copy in {0..9}; do
    osmium renumber "$map" --start-id=$((copy * 100000000 + 1)) --output-format=opl,add_metadata=false |
      awk -v east="$copy" '/^n/ { $3 = sprintf("x%.7f", substr($3, 2) + east / 2) } 1' |
      osmium cat --input-format=opl --overwrite --output="$SERVER_DIR/copy$copy.osm.pbf"
  done
  osmium merge "$SERVER_DIR"/copy?.osm.pbf --output="$tenfold"
  rm "$SERVER_DIR"/copy?.osm.pbf
}

# import_costs FILE: seconds, and the bytes of the program, of the cache and of the tables.
import_costs() {
  local seconds kb
  read -r seconds kb < <(seconds_and_kb roadknn-import osm "$1" --schema imported)
  echo "$seconds $((kb * 1024)) $(cache_total bytes) $(value "SELECT pg_total_relation_size('imported.car')")"
  forget
  sql -c 'DROP SCHEMA imported CASCADE'
}

[[ -f $tenfold ]] || make_tenfold
forget
sql -c 'DROP SCHEMA IF EXISTS imported CASCADE'
read -r -a one <<<"$(import_costs "$map")"
read -r -a ten <<<"$(import_costs "$tenfold")"
nodes=$(osmium fileinfo --extended --get data.count.nodes "$tenfold")

report "Ten times the input: time" "${ten[0]}" s "one copy" "${one[0]}" at_most 12
figure=1
for part in "the program's memory" "the cache" "the table"; do
  report "Ten times the input: $part" "$(calc "${ten[figure]} / 1e6")" MB \
    "one copy" "$(calc "${one[figure]} / 1e6")" at_most 12
  echo "  $((ten[figure++] / nodes)) bytes for each of $nodes nodes"
done

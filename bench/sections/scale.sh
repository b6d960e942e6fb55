# shellcheck shell=bash
# A large network against the standard one: build time and memory per vertex, and a query.

# build DATASET: registers it beside what is there, and prints microseconds and bytes per vertex.
build() {
  local vertices before ms
  use_dataset "$1"
  vertices=$(vertex_count)
  before=$(cache_total bytes)
  ms=$(total_ms "$REGISTER" "$WARM")
  echo "$(calc "1000 * $ms / $vertices") $(calc "($(cache_total bytes) - ${before:-0}) / $vertices")"
}

# on DATASET STATEMENT: the statement with that schema's origins, network and POIs.
on() { sed -E "s/(origins|roads|places)/$1.\1/g" <<<"$2"; }

# Each runs twice in a row, so that the second finds the processor's cache as the first left it.
race_joins() {
  local large small runs=()
  large=$(on "$SECTION_DATASET" "$2") small=$(on "$STANDARD" "$2")
  while ((${#runs[@]} < 36)); do runs+=("$large" "$large" "$small" "$small"); done
  read -r large small < <(each_ms "${runs[@]}" | awk 'NR % 2 == 0' | best_of_turns)
  report "$1" "$(calc "$large / 100")" us "$STANDARD" "$(calc "$small / 100")" at_most 1.5
}

[[ $SECTION_DATASET != "$STANDARD" ]] || die "name a larger dataset, as in scale:stitched"
forget
read -r small_us small_bytes < <(build "$STANDARD")
read -r large_us large_bytes < <(build "$SECTION_DATASET")
echo "$(vertex_count) vertices; the largest cached part has $(value \
  'SELECT pg_size_pretty(max(bytes)) FROM roadknn_cache')"

report "Register and warm, per vertex" "$large_us" us "$STANDARD" "$small_us" at_most 2
report "Whole cache, per vertex" "$large_bytes" bytes "$STANDARD" "$small_bytes" at_most 2
race_joins "Join from vertex ids" "$JOIN_VERTICES"
[[ $(value 'SELECT count(geom) FROM origins') == 0 ]] || race_joins "Join from points" "$JOIN_POINTS"

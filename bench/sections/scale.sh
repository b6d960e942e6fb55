# shellcheck shell=bash
# A large network against the standard one: build time and memory per vertex, and a query.

# Prints microseconds and bytes per vertex, then microseconds per join from vertex ids and points.
profile() {
  local vertices ms points=
  use_dataset "$1"
  vertices=$(vertex_count)
  forget
  ms=$(total_ms "$REGISTER" "$WARM")
  if [[ $(value 'SELECT count(geom) FROM origins') != 0 ]]; then points=$(per_origin_us "$JOIN_POINTS"); fi
  echo "$(calc "1000 * $ms / $vertices") $(calc "$(cache_total bytes) / $vertices")" \
    "$(per_origin_us "$JOIN_VERTICES") $points"
}

read -ra small <<<"$(profile "$STANDARD")"
read -ra large <<<"$(profile "$SECTION_DATASET")"
echo "$(vertex_count) vertices; the largest cached part has $(value \
  'SELECT pg_size_pretty(max(bytes)) FROM roadknn_cache')"

report "Register and warm, per vertex" "${large[0]}" us "$STANDARD" "${small[0]}" at_most 2
report "Whole cache, per vertex" "${large[1]}" bytes "$STANDARD" "${small[1]}" at_most 2
report "Join from vertex ids" "${large[2]}" us "$STANDARD" "${small[2]}" at_most 1.5
[[ ! -v large[3] ]] || report "Join from points" "${large[3]}" us "$STANDARD" "${small[3]}" at_most 1.5

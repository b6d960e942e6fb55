# shellcheck shell=bash
# network_best_sites: 20 of 1,000 candidates for all 100,000 origins, with weights.

ensure_warm
for objective in "'sum'" "'max'" "'coverage', max_cost => 200000"; do
  read -r ms kb < <(ms_and_peak_kb "
    SELECT sum(cost) FROM network_best_sites('roads',
      'SELECT id, geom FROM vertices ORDER BY uniform(id, 41) LIMIT 1000',
      'SELECT id, geom, 1 + id % 5 AS people FROM origins', 20, $objective, weight => 'people')")
  report "20 of 1,000 sites, ${objective%%,*}" "$ms" ms "one pgRouting call" "$(pgrouting_ms)" at_most 30
  report "  peak memory" "$(calc "$kb / 1024")" MB limit 1024 at_most 1
done

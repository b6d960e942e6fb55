# Prints one line of the benchmark, and appends to the file `figures` these tab-separated fields:
# dataset, measure, ours, unit, peer, the peer's figure, ratio, rule, target, margin.
# The margin is the factor by which the target is beaten; below 1 it is missed.

function figure(x) { return sprintf(x >= 100 ? "%.0f" : x >= 10 ? "%.1f" : x >= 1 ? "%.2f" : "%.2g", x) }

BEGIN {
  if (!(ours + 0 > 0 && theirs + 0 > 0)) {
    printf "%s: no figure (ours \"%s\", the peer's \"%s\")\n", measure, ours, theirs > "/dev/stderr"
    exit 1
  }
  ratio = rule == "faster" ? theirs / ours : ours / theirs
  if (target != "") {
    margin = rule == "at_most" ? target / ratio : ratio / target
    verdict = sprintf("target %s %-5s %s", rule == "at_most" ? "<=" : ">=", target,
                      margin >= 1 ? "met" : "MISSED")
  }
  printf "%-44s %8s %-5s | %-26s %8s | %7s %-8s %s\n", measure, figure(ours + 0), unit, peer,
         figure(theirs + 0), figure(ratio), rule == "faster" ? "x faster" : "x", verdict
  OFS = "\t"
  print dataset, measure, ours, unit, peer, theirs, ratio, rule, target, margin >> figures
}

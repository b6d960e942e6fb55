# Draws figures.tsv (see report.awk) and study.tsv. `standard` names the standard dataset.

set datafile separator "\t"
set border 1 linecolor "#888888"
set xtics nomirror textcolor "#222222"
set ytics scale 0 textcolor "#222222"
set grid xtics linecolor "#dddddd" linetype 1
set logscale x
set style fill solid noborder
unset key
blue = 0x0b63b6; orange = 0xe8803a; grey = 0x999999
canvas(height) = sprintf("set terminal svg size 900,%d font 'sans-serif,12' background 'white' noenhanced", height)
rows(pipe) = int(system(pipe[2:] . " | wc -l"))

# Every target, as the factor by which it is beaten.
targets = "< awk -F '\t' '$10 != \"\"' figures.tsv"
if (rows(targets) > 0) {
  eval canvas(90 + 20 * rows(targets))
  set output "targets.svg"
  set xlabel "How many times better than the target"
  set xrange [0.1:100]
  set xtics (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)
  set yrange [rows(targets) - 0.4:-0.6]
  set lmargin at screen 0.55
  plot targets using 10:0:(1):10:($0 - 0.35):($0 + 0.35):($10 >= 1 ? blue : orange) \
       :ytic(sprintf("%s / %s (%s)", strcol(2), strcol(5), strcol(1))) with boxxyerror linecolor rgb variable
}

# The ten nearest POIs on the standard workload, ours above each peer.
times = "< awk -F '\t' -v OFS='\t' '$1 == \"" . standard . "\" && $2 ~ /^(LATERAL|One prepared)/ && $8 == \"faster\" \
  { if (!seen[$2]++) print $2 \": roadknn\", $3, 1; print $2 \": \" $5, $6, 0 }' figures.tsv"
if (rows(times) > 0) {
  eval canvas(90 + 34 * rows(times))
  set output "nearest.svg"
  set xlabel "Microseconds for the ten nearest POIs"
  set xrange [1:1e7]
  set xtics ("1" 1, "10" 10, "100" 100, "1,000" 1e3, "10,000" 1e4, "100,000" 1e5, "1,000,000" 1e6)
  set yrange [rows(times) - 0.4:-0.6]
  set lmargin at screen 0.42
  plot times using 2:0:(1):2:($0 - 0.35):($0 + 0.35):($3 > 0 ? blue : grey):ytic(1) with boxxyerror linecolor rgb variable, \
       times using 2:0:(sprintf($2 < 100 ? "%.1f" : "%.0f", $2)) with labels left offset 0.5, 0
}

# The in-memory study's methods on uniform POIs, as a line for each algorithm.
methods = "ine road gtree ier_gtree ier_labels hierarchy"
cells(name) = "< awk -F '\t' '$1 ~ /by distance|generated/ && $2 == \"uniform\" && $4 == 10 && $5 == \"" \
  . name . "\"' study.tsv 2>/dev/null | sort -t '\t' -g -k3"
if (rows(cells("ine")) > 0) {
  eval canvas(460)
  set output "density.svg"
  set border 3
  set lmargin 12
  set xrange [0.00008:1.25]
  set format x "%g"
  set yrange [0.1:100000] noreverse
  set logscale y
  set xtics autofreq
  set grid ytics
  set key outside right
  set xlabel "POIs for each vertex"
  set ylabel "Microseconds for the ten nearest"
  plot for [name in methods] cells(name) using 3:6 with linespoints linewidth 2 title name, \
       cells("hierarchy with tables") using 3:6 with linespoints linewidth 2 title "answer table"
}

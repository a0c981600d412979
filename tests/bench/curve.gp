# gnuplot -c curve.gp DATA IMAGE, where DATA is the output of `bench curve`.
set terminal svg size 980,440 font "sans,13" background "white"
set output ARG2
set multiplot layout 1,2 title "Triangular solves in double precision, on one thread"
set xlabel "order"
set ylabel "GFLOP/s"
set logscale x 4
set xrange [4:4096]
set yrange [0:*]
set offsets 0, 0, graph 0.1, 0
set key top left reverse Left
set grid linecolor "#dddddd"
set style data linespoints
set style line 1 linewidth 3 pointtype 7 pointsize 0.6 linecolor "#0072b2"
set style line 2 linewidth 1.5 pointtype 5 pointsize 0.5 linecolor "#e69f00"
set style line 3 linewidth 1.5 pointtype 9 pointsize 0.6 linecolor "#009e73"
set style line 4 linewidth 1.5 pointtype 13 pointsize 0.6 linecolor "#d55e00"
set style line 5 linewidth 1.5 pointtype 11 pointsize 0.6 linecolor "#cc79a7"
figures = "< grep -E '^([0-9]|order )' " . ARG1
# A peer that was not loaded has a dash for its name.
present = system("awk '/^order / { gsub(/\"[^\"]*\"/, \"name\"); for (i = 2; i <= 6; i++) if ($i != \"-\") printf \"%d \", i - 1 }' " . ARG1)

set title "As many columns as rows, up to 256"
plot for [i in present] figures using 1:(column(1 + i)) title columnheader(1 + i) linestyle int(i)
set title "8 columns"
unset ylabel
plot for [i in present] figures using 1:(column(6 + i)) title columnheader(6 + i) linestyle int(i)
unset multiplot

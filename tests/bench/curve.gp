# gnuplot -c curve.gp DATA IMAGE, where DATA is the output of `bench curve`.
set terminal svg size 980,440 font "sans,13" background "white"
set output ARG2
set multiplot layout 1,2 title "Triangular solves of order 4000, double precision, two threads"
set title "A random triangle"
set xlabel "right-hand sides"
set ylabel "GFLOP/s, counting a dense solve"
set logscale x 4
set yrange [0:*]
set offsets 0, 0, graph 0.25, 0
set key top left reverse Left
set grid linecolor "#dddddd"
set style data linespoints
figures = "< grep '^[0-9]' " . ARG1
plot figures using 1:2 title "blatrs (safe)" linewidth 3 pointtype 7 pointsize 0.6 linecolor "#0072b2", \
     figures using 1:3 title "OpenBLAS dtrsm" linewidth 1.5 pointtype 5 pointsize 0.5 linecolor "#e69f00", \
     figures using 1:4 title "BLIS dtrsm" linewidth 1.5 pointtype 9 pointsize 0.6 linecolor "#009e73", \
     figures using 1:5 title "LAPACK dlatrs3 (safe)" linewidth 1.5 pointtype 13 pointsize 0.6 linecolor "#d55e00"

# Skipped zeros count as work, so this is the rate that a dense solve would need to keep up.
set title "A Gaussian process, and unit vectors"
unset ylabel
plot figures using 1:6 title "blatrs (safe)" linewidth 3 pointtype 7 pointsize 0.6 linecolor "#0072b2", \
     figures using 1:7 title "OpenBLAS dtrsm" linewidth 1.5 pointtype 5 pointsize 0.5 linecolor "#e69f00"
unset multiplot

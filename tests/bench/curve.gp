# gnuplot -c curve.gp DATA IMAGE, where DATA is the output of `bench curve`.
set terminal svg size 760,440 font "sans,13" background "white"
set output ARG2
set title "Triangular solve of order 4000, double precision, two threads"
set xlabel "right-hand sides"
set ylabel "GFLOP/s"
set logscale x 2
set yrange [0:*]
set key top left reverse Left
set grid linecolor "#dddddd"
set style data linespoints
figures = "< grep '^[0-9]' " . ARG1
plot figures using 1:2 title "blatrs (safe)" linewidth 3 pointtype 7 pointsize 0.6 linecolor "#0072b2", \
     figures using 1:3 title "OpenBLAS dtrsm" linewidth 1.5 pointtype 5 pointsize 0.5 linecolor "#e69f00", \
     figures using 1:4 title "BLIS dtrsm" linewidth 1.5 pointtype 9 pointsize 0.6 linecolor "#009e73", \
     figures using 1:5 title "LAPACK dlatrs3 (safe)" linewidth 1.5 pointtype 13 pointsize 0.6 linecolor "#d55e00"

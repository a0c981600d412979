# gnuplot -c cores.gp DATA IMAGE, where DATA is written by `cores`.
set terminal svg size 980,380 font "sans,13" background "white"
set output ARG2
set multiplot layout 1,3 title "dtrsm: speed over that of blatrs on one core"
set xlabel "cores"
set logscale xy 2
set xrange [1:64]
set yrange [0.25:64]
set xtics 4
set key top left reverse Left
set grid linecolor "#dddddd"
set style data linespoints
set linetype 1 linewidth 3 pointtype 7 pointsize 0.6 linecolor "#0072b2"
set linetype 2 linewidth 1.5 pointtype 5 pointsize 0.5 linecolor "#e69f00"
set linetype 3 linewidth 1.5 pointtype 11 pointsize 0.6 linecolor "#d55e00"
do for [shape = 0:2] {
    set title system(sprintf("awk -F'\"' 'NF > 1 && seen++ == %d { print $2 }' %s", shape, ARG1))
    plot for [i = 2:*] ARG1 index shape using 1:i title columnheader(i)
}
unset multiplot

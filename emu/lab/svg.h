/* Draws a plot. */
#ifndef EMU_LAB_SVG_H
#define EMU_LAB_SVG_H

#include "emu/lab/report.h"

/* One <svg> element, which serves as a file and inside a page. */
void plot_write_svg(const LabPlot *plot, FILE *out);

/* Writes text so that XML and HTML show it and do not obey it. */
void write_escaped(const char *text, FILE *out);

#endif

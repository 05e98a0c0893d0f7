#include "emu/lab/folder.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "emu/host/path.h"
#include "emu/lab/allocate.h"
#include "emu/lab/svg.h"

static const char page_head[] =
    "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta name=\"generator\" content=\"" PACKAGE_STRING "\">\n"
    "<title>starvax lab</title>\n<style>\n"
    "body { font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 1480px;\n"
    "       margin: 2em auto; padding: 0 1em }\n"
    "h2 { border-top: 1px solid #ccc; padding-top: 1em; margin-top: 1.5em }\n"
    "p { max-width: 50em }\n"
    "svg { max-width: 100%; height: auto; vertical-align: top; margin: .5em 0 }\n"
    "pre { background: #f5f5f5; padding: .8em; overflow-x: auto }\n"
    "table { display: block; overflow-x: auto; border-collapse: collapse }\n"
    "th, td { padding: .1em .7em; text-align: left; white-space: nowrap }\n"
    "th { border-bottom: 1px solid #555 }\n"
    "tr:nth-child(even) { background: #f5f5f5 }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums }\n"
    "</style></head><body>\n<h1>starvax lab</h1>\n";

bool folder_prepare(const char *folder, Error *error)
{
    char *path = format_text("%s/", folder);
    const bool made = host_make_folders(folder, 0777) && host_path_is_writable(path);
    if (!made) {
        fail(error, "--output %s: %s; name a folder that can be written", folder, strerror(errno));
    }
    free(path);
    return made;
}

static void write_element(const char *tag, const char *attributes, const char *text, FILE *out)
{
    fprintf(out, "<%s%s>", tag, attributes);
    write_escaped(text, out);
    fprintf(out, "</%s>", tag);
}

static void write_rows(const Texts *cells, const char *tag, const bool *is_numeric, size_t width,
                       FILE *out)
{
    for (size_t i = 0; i < cells->count; i++) {
        fputs(i % width == 0 ? "\n<tr>" : "", out);
        write_element(tag, is_numeric[i % width] ? " class=\"number\"" : "", cells->items[i], out);
    }
}

static void write_table(const Section *section, FILE *out)
{
    const size_t width = section->columns.count;
    bool *is_numeric = allocate(width, sizeof *is_numeric);
    for (size_t column = 0; column < width; column++) {
        is_numeric[column] = is_numeric_column(section, column);
    }
    fputs("<table>", out);
    write_rows(&section->columns, "th", is_numeric, width, out);
    write_rows(&section->cells, "td", is_numeric, width, out);
    fputs("</table>\n", out);
    free(is_numeric);
}

/* The link carries the table itself, so that the page can travel alone. */
static void write_download(const Section *section, FILE *out)
{
    char *csv = NULL;
    size_t size = 0;
    FILE *memory = open_memstream(&csv, &size);
    if (memory == NULL) {
        return;
    }
    section_write_csv(section, memory);
    fclose(memory);
    fprintf(out, "<p><a download=\"%s.csv\" href=\"data:text/csv;charset=utf-8,", section->name);
    for (size_t i = 0; i < size; i++) {
        const unsigned char byte = (unsigned char)csv[i];
        fprintf(out, isalnum(byte) || byte == ',' || byte == '.' ? "%c" : "%%%02X", byte);
    }
    fprintf(out, "\">%s.csv</a>: ", section->name);
    write_escaped(section->is_file_only ? section->title : "this table", out);
    fputs("</p>\n", out);
    free(csv);
}

static void write_section(const Section *section, FILE *out)
{
    write_element("h2", "", section->title, out);
    for (size_t i = 0; i < section->notes.count; i++) {
        write_element("p", "", section->notes.items[i], out);
    }
    for (size_t i = 0; i < section->plot_count; i++) {
        plot_write_svg(&section->plots[i], out);
    }
    if (section->columns.count != 0) {
        write_table(section, out);
    }
    if (section->verbatim != NULL) {
        write_element("pre", "", section->verbatim, out);
    }
}

static void write_page(const void *subject, FILE *out)
{
    const LabReport *report = subject;
    fputs(page_head, out);
    write_element("pre", "", report->invocation, out);
    for (size_t i = 0; i < report->section_count; i++) {
        const Section *section = &report->sections[i];
        if (!section->is_file_only) {
            write_section(section, out);
        }
        if (section->name != NULL) {
            write_download(section, out);
        }
    }
    fputs("</body></html>\n", out);
}

static void write_csv(const void *section, FILE *out)
{
    section_write_csv(section, out);
}

static void write_svg(const void *plot, FILE *out)
{
    plot_write_svg(plot, out);
}

typedef struct ReportFile {
    char *path;
    void (*write)(const void *subject, FILE *out);
    const void *subject;
} ReportFile;

/* For free(), like each path. */
static ReportFile *list_files(const char *folder, const LabReport *report, size_t *count)
{
    ReportFile *files = NULL;
    ReportFile file = {format_text("%s/report.html", folder), write_page, report};
    APPEND(files, *count, file);
    for (size_t i = 0; i < report->section_count; i++) {
        const Section *section = &report->sections[i];
        if (section->name != NULL) {
            file =
                (ReportFile){format_text("%s/%s.csv", folder, section->name), write_csv, section};
            APPEND(files, *count, file);
        }
        for (size_t j = 0; j < section->plot_count; j++) {
            const LabPlot *plot = &section->plots[j];
            file = (ReportFile){format_text("%s/%s.svg", folder, plot->name), write_svg, plot};
            APPEND(files, *count, file);
        }
    }
    return files;
}

static bool write_file(OutputDoor *door, const ReportFile *file, Error *error)
{
    Output *output = output_open(door, file->path, NULL, error);
    if (output == NULL) {
        return false;
    }
    file->write(file->subject, output_stream(output));
    return output_commit(output, error);
}

bool folder_write(OutputDoor *door, const char *folder, const LabReport *report, Error *error)
{
    size_t count = 0;
    ReportFile *files = list_files(folder, report, &count);
    bool written = true;
    for (size_t i = 0; written && i < count; i++) {
        written = door_allows(door, files[i].path, NULL, error);
    }
    for (size_t i = 0; i < count; i++) {
        written = written && write_file(door, &files[i], error);
        free(files[i].path);
    }
    free(files);
    return written;
}

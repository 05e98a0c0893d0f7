/* A command line as the page passes it: words that are each ended by a NUL. */
#ifndef EMU_WEB_WORDS_H
#define EMU_WEB_WORDS_H

/* An argv that points into `words`, for the caller to free. NULL if there is no room. */
char **split_words(char *words, int count);

#endif

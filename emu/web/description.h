/* What the display shows, as plain lines for a screen reader. */
#ifndef EMU_WEB_DESCRIPTION_H
#define EMU_WEB_DESCRIPTION_H

#include "emu/web/page.h"

/* Prints the view's name, the latest notice, and the lesson's step with its caption and question.
 */
FOR_PAGE void describe_captions(WebPage *page);

/* Prints what is selected, and its story. */
FOR_PAGE void describe_story(WebPage *page);

#endif

/* The block of a summary that advises a cut at a stated risk of chatter. */
#ifndef MILL_CLI_RISK_PAGE_H
#define MILL_CLI_RISK_PAGE_H

#include "cli/page.h"

/* Shows nothing where no risk was asked for. */
void mill_page_risk(struct mill_page *page);

#endif

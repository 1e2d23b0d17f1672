/* Narrows rank intervals by the pairs whose order is beyond doubt. */
#ifndef RS_SURE_LEADS_H
#define RS_SURE_LEADS_H

#include "core/base/keyed_sort.h"
#include "core/joint/joint_problem.h"

/* `order` holds the items, best first. Borrows four bytes for each row and item. */
extern void rs_heed_sure_leads(const RsJointProblem *problem, const RsKeyed *order,
                               RsJointFit *fit);

#endif

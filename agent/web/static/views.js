// The page's views, in the order of their tabs. shell/navigation.js says what a view is.

import { addView } from "./desk/add/view.js";
import { correctView } from "./desk/correct/view.js";
import { loadingListView } from "./desk/plan/loading-list.js";
import { planView } from "./desk/plan/view.js";
import { historyView } from "./history/view.js";
import { lineView } from "./line/view.js";

export const VIEWS = [lineView, planView, loadingListView, addView, correctView, historyView];

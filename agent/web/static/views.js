// The page's views, in the order of their tabs. shell/navigation.js says what a view is.

import { lineView } from "./line/view.js";

export const VIEWS = [lineView];
